// Which folder a run gets.
import { OutputError } from '@partita/diagnostics';
import { FolderLock, joinPath, listFolder } from '@partita/io';
import { holdsResults, readRecord } from './contents.ts';
import { differencesBesidesEnd, type Identity } from './identity.ts';

/** What to do if the folder holds other results. By default the run is refused. */
export interface Keeping {
  /** Replaces them. */
  overwrite?: boolean;
  /** Goes on from the latest checkpoint. Of the model, only `time.end` may have changed. */
  resume?: boolean;
  /** Takes the first free one of OUT, OUT-2, OUT-3 and so on; with `resume`, the last that holds a run of this model. */
  numbered?: boolean;
}

function numberedFolder(out: string, number: number): string {
  return number === 1 ? out : `${joinPath(out, '.').replace(/[\\/]$/, '')}-${number}`;
}

/** Locks `out`, or with `numbered` the first of its series that is free. `accepts` looks into a locked folder. */
export async function claimFolder(
  out: string,
  numbered: boolean,
  accepts: (folder: string) => boolean,
  advice: string,
): Promise<FolderLock> {
  for (let number = 1; ; number++) {
    const folder = numberedFolder(out, number);
    // Looking first passes over old results that are read-only.
    const lock = accepts(folder) ? await FolderLock.take(folder) : undefined;
    if (lock instanceof FolderLock) {
      if (accepts(folder)) return lock;
      lock.release();
    }
    if (numbered) continue;
    throw lock instanceof OutputError ? lock : new OutputError(`${folder} holds other results; ${advice}`);
  }
}

/** The last folder in the series of `out` with a run of this model, or else the last of all. */
export function folderToResume(out: string, identity: Identity): string {
  const numbers = listFolder(joinPath(out, '..')).map((name) => Number(/-(\d+)$/.exec(name)?.[1] ?? 1));
  const folders = [...new Set([1, ...numbers])]
    .sort((a, b) => b - a)
    .map((number) => numberedFolder(out, number))
    .filter((folder) => listFolder(folder).length > 0);
  const matches = (folder: string): boolean => {
    const record = readRecord(folder);
    return record ? differencesBesidesEnd(record, identity).length === 0 : !holdsResults(folder, () => []);
  };
  return folders.find(matches) ?? folders[0] ?? out;
}
