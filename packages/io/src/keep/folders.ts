// Looking into a folder of results, and tidying it. Every failure is an `OutputError`.
import {
  closeSync,
  existsSync,
  fstatSync,
  openSync,
  readdirSync,
  readSync,
  statSync,
  truncateSync,
  unlinkSync,
} from 'node:fs';
import { join } from 'node:path';
import { checkConfinement } from '../read/confinement.ts';
import { writing } from '../write/files.ts';

const DRAFT = /^\.\d+-\w*\.partial$/;
/** One call to the system reads less than 2 GiB. */
const LARGEST_READ = 2 ** 30;

function ifThere<Result>(path: string, action: () => Result): Result | undefined {
  // Most of what a run looks for is absent, and an error costs a hundred times as much as this.
  if (!existsSync(path)) return undefined;
  return writing(path, () => {
    try {
      return action();
    } catch (error) {
      if (['ENOENT', 'ENOTDIR'].includes((error as NodeJS.ErrnoException).code ?? '')) return undefined;
      throw error;
    }
  });
}

/** The names in a folder; none if there is no such folder. */
export function listFolder(path: string): string[] {
  return ifThere(path, () => readdirSync(path)) ?? [];
}

/** The content of a file, at the start of a buffer of its own. */
export function readIfThere(path: string): Buffer | undefined {
  checkConfinement(path);
  return ifThere(path, () => {
    const file = openSync(path, 'r');
    try {
      const bytes = Buffer.allocUnsafeSlow(fstatSync(file).size);
      for (let at = 0; at < bytes.length; ) {
        const count = readSync(file, bytes, at, Math.min(bytes.length - at, LARGEST_READ), at);
        if (count === 0) return bytes.subarray(0, at);
        at += count;
      }
      return bytes;
    } finally {
      closeSync(file);
    }
  });
}

export function removeFile(path: string): void {
  ifThere(path, () => unlinkSync(path));
}

export function cutFile(path: string, bytes: number): void {
  writing(path, () => truncateSync(path, bytes));
}

/** Removes what `writeAtomically` left in a folder when its process was killed. */
export function removeDrafts(folder: string): void {
  for (const name of listFolder(folder)) if (DRAFT.test(name)) removeFile(join(folder, name));
}

/** When a file was last changed, in milliseconds since 1970. */
export function modifiedAt(path: string): number | undefined {
  return ifThere(path, () => statSync(path).mtimeMs);
}
