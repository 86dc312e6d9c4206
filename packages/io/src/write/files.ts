import {
  closeSync,
  existsSync,
  fstatSync,
  ftruncateSync,
  mkdirSync,
  openSync,
  renameSync,
  rmSync,
  statSync,
  writeFileSync,
  writeSync,
} from 'node:fs';
import { dirname, join } from 'node:path';
import { OutputError } from '@partita/diagnostics';

const CAUSES: Readonly<Record<string, string>> = {
  ENOSPC: 'the disk is full',
  EDQUOT: 'the disk quota is used up',
  EFBIG: 'the file would be larger than the system allows',
  EACCES: 'there is no permission to write there',
  EPERM: 'there is no permission to write there',
  EROFS: 'the file system is read-only',
  ENOENT: 'the folder above it does not exist',
  ENOTDIR: 'a part of the path is a file, not a folder',
  EEXIST: 'a file of that name is in the way',
  EISDIR: 'a folder of that name is in the way',
  ENAMETOOLONG: 'the name is too long',
  ELOOP: 'its symbolic links form a loop',
};

/** One call to the system writes less than 2 GiB. */
const LARGEST_WRITE = 2 ** 30;
const SHORT_TEXT = 2 ** 17;

/** Runs `action`, and turns any failure into an `OutputError` that names `path` and the cause. */
export function writing<Result>(path: string, action: () => Result): Result {
  try {
    return action();
  } catch (error) {
    if (error instanceof OutputError) throw error;
    const { code = '', message } = error as NodeJS.ErrnoException;
    throw new OutputError(`cannot write ${path}: ${CAUSES[code] ?? message}`, { cause: error });
  }
}

function withFile(path: string, flags: string, use: (file: number) => void): void {
  const file = openSync(path, flags);
  try {
    use(file);
  } finally {
    closeSync(file);
  }
}

/** Replaces a file in one step: a reader, or a run that is killed, finds either the old content or the new. */
export function writeAtomically(path: string, content: Uint8Array | string | Iterable<Uint8Array | string>): void {
  const pieces = typeof content === 'string' || content instanceof Uint8Array ? [content] : content;
  // The name is short whatever the target's length, and no other process or thread picks the same.
  const draft = join(dirname(path), `.${process.pid}-${Math.random().toString(36).slice(2)}.partial`);
  writing(path, () =>
    withDraft(draft, path, (file) => {
      for (const piece of pieces) {
        // A short text mostly goes out in one call, with no buffer that would wait for the garbage collector.
        let at = typeof piece === 'string' && piece.length <= SHORT_TEXT ? writeSync(file, piece) : 0;
        if (at === Buffer.byteLength(piece)) continue;
        const bytes = typeof piece === 'string' ? Buffer.from(piece) : piece;
        while (at < bytes.length) at += writeSync(file, bytes, at, Math.min(bytes.length - at, LARGEST_WRITE));
      }
    }),
  );
}

function withDraft(draft: string, path: string, fill: (file: number) => void): void {
  try {
    withFile(draft, 'wx', fill);
    renameSync(draft, path);
  } catch (error) {
    try {
      rmSync(draft, { force: true });
    } catch {
      // The first failure is the one to report.
    }
    throw error;
  }
}

/** Adds to the end of a file, which it creates if need be. A failure leaves no part of `text` behind. */
export function appendText(path: string, text: string): void {
  writing(path, () =>
    withFile(path, 'a', (file) => {
      const before = fstatSync(file);
      try {
        writeFileSync(file, text);
      } catch (error) {
        if (before.isFile()) ftruncateSync(file, before.size);
        throw error;
      }
    }),
  );
}

/** Node's recursive `mkdir` never returns where a folder exists but takes no entries, as in a removed working folder. */
function makeLevels(path: string): void {
  const parent = dirname(path);
  if (parent !== path && !existsSync(parent)) makeLevels(parent);
  try {
    mkdirSync(path);
  } catch (error) {
    if (!statSync(path, { throwIfNoEntry: false })?.isDirectory()) throw error;
  }
}

/** Makes a folder and those above it. It may exist already. */
export function makeFolder(path: string): void {
  writing(path, () => makeLevels(path));
}

export function joinPath(...parts: string[]): string {
  return join(...parts);
}
