import { type FolderLock, listFolder } from '@partita/io';
import { claimFolder } from '@partita/model';
import type { RunFlags } from './commands/run.ts';
import { defaultFolder } from './text.ts';

/** Locks the folder for a study's `KIND.csv` and `KIND.png`. One that has them is taken only if `mayReplace` says so. */
export function claimStudyFolder(
  kind: 'convergence' | 'sweep',
  modelFile: string,
  { out, overwrite }: RunFlags,
  mayReplace?: (folder: string) => boolean,
): Promise<FolderLock> {
  const isFree = (folder: string): boolean =>
    !listFolder(folder).some((name) => name === `${kind}.csv` || name === `${kind}.png`);
  return claimFolder(
    out ?? defaultFolder(modelFile, `-${kind}`),
    out === undefined && !overwrite,
    (folder) => !!overwrite || isFree(folder) || !!mayReplace?.(folder),
    'replace them with --overwrite, or choose another folder with --out',
  );
}
