import { readFileSync, statSync } from 'node:fs';
import { homedir } from 'node:os';
import { isAbsolute, join } from 'node:path';
import { InputError, locating } from '@partita/diagnostics';
import { checkConfinement } from './confinement.ts';
import { decodeText } from './encoding.ts';
import { checkSize, LIMITS } from './limits.ts';

const CAUSES: Readonly<Record<string, string>> = {
  ENOENT: 'there is no such file',
  ENOTDIR: 'there is no such file',
  EACCES: 'there is no permission to read this file',
  EPERM: 'there is no permission to read this file',
  ENAMETOOLONG: 'the name is too long for a file',
  ELOOP: 'its symbolic links form a loop',
};

/** The file that a model in `folder` means by `path`. Backslashes separate folders on every system, and `~` is home. */
export function resolvePath(folder: string, path: string): string {
  const portable = path.replaceAll('\\', '/');
  if (portable.startsWith('~/')) return join(homedir(), portable.slice(2));
  return isAbsolute(portable) ? portable : join(folder, portable);
}

/** The content of a file of at most `limit` bytes. Every failure is an `InputError` that names the file. */
export function readBytes(path: string, limit: number): Buffer {
  return locating({ file: path }, () => {
    try {
      checkConfinement(path);
      const status = statSync(path);
      if (status.isDirectory()) throw new InputError('this is a folder, not a file');
      if (!status.isFile()) throw new InputError('this is a pipe or a device, not a file');
      checkSize(status.size, limit);
      return readFileSync(path);
    } catch (error) {
      if (error instanceof InputError) throw error;
      const { code = '', message } = error as NodeJS.ErrnoException;
      throw new InputError(CAUSES[code] ?? `the file cannot be read (${message})`);
    }
  });
}

/** The text of a file, however it was saved: see `decodeText`. */
export function readText(path: string, limit = LIMITS.textBytes): string {
  const text = locating({ file: path }, () => decodeText(readBytes(path, limit)));
  if (text.includes('\0')) throw new InputError('this is a binary file, not text', { file: path });
  return text;
}
