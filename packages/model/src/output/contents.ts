// What Partita has put into a folder of results.
import { InputError } from '@partita/diagnostics';
import { CheckpointStore, joinPath, listFolder, Reel, readIfThere, removeFile, writeAtomically } from '@partita/io';
import type { Summary } from '../summary.ts';
import type { Identity } from './identity.ts';

export const SUMMARY = 'summary.json';
export const HISTORY = 'history.csv';
export const SERIES = 'fields.pvd';
export const FRAMES = 'frames';
export const CHECKPOINTS = 'checkpoints';
export const REPORT = 'report.html';
/** The folder among the checkpoints that holds the report's frames. */
export const REEL = 'report';
const RECORD = 'run.json';
/** The files that need no entry in the record. */
export const USUAL_FILES = [SUMMARY, HISTORY, SERIES, REPORT];

/** This is also the version of the folder's layout and of `history.csv`, which has no room for one. */
const RECORD_VERSION = 1;

/** The content of `checkpoints/run.json`, which is written before any result. */
export interface RunRecord extends Identity {
  /** The other files, such as pictures, that the run has written at the top of the folder. */
  readonly files: readonly string[];
}

function readJson<Content>(path: string): Partial<Content> | undefined {
  const text = readIfThere(path)?.toString();
  try {
    return JSON.parse(text ?? 'null') ?? undefined;
  } catch {
    return undefined;
  }
}

export function readRecord(folder: string): RunRecord | undefined {
  const file = joinPath(folder, CHECKPOINTS, RECORD);
  const { version = 0, model, inputs, files } = readJson<RunRecord & { version: number }>(file) ?? {};
  if (version > RECORD_VERSION)
    throw new InputError(`this has version ${version}, which needs a later Partita`, { file });
  return model && inputs && Array.isArray(files) ? { model, inputs, files } : undefined;
}

export function writeRecord(folder: string, record: RunRecord): void {
  writeAtomically(joinPath(folder, CHECKPOINTS, RECORD), `${JSON.stringify({ version: RECORD_VERSION, ...record })}\n`);
}

export function readSummary(folder: string): Partial<Summary> | undefined {
  return readJson<Summary>(joinPath(folder, SUMMARY));
}

/** The summary in a folder, if its run has finished. */
export function finishedSummary(folder: string): Summary | undefined {
  const summary = readSummary(folder);
  return summary?.status === 'finished' ? (summary as Summary) : undefined;
}

export function holdsCheckpoints(folder: string): boolean {
  return listFolder(joinPath(folder, CHECKPOINTS)).some((name) => name.endsWith('.checkpoint'));
}

/** Whether a run would replace anything in a folder. `pictures` names those that it would draw. */
export function holdsResults(folder: string, pictures: () => string[]): boolean {
  const names = listFolder(folder);
  const stems = names.flatMap((name) => /^(.*)\.(?:png|gif)$/.exec(name)?.[1] ?? []);
  return (
    names.some((name) => USUAL_FILES.includes(name)) ||
    listFolder(joinPath(folder, FRAMES)).some((name) => /-\d{4,}\.(p?vtu|png)$/.test(name)) ||
    holdsCheckpoints(folder) ||
    (stems.length > 0 && pictures().some((name) => stems.includes(name)))
  );
}

/** Removes the frames from number `first` on, and the pictures of the final state, but nothing that a user put there. */
export function removeFramesFrom(folder: string, first: number, files: readonly string[]): void {
  for (const name of listFolder(joinPath(folder, FRAMES))) {
    const [, stem, number, kind] = /^(.+)-(\d{4,})\.(p?vtu|png)$/.exec(name) ?? [];
    const isOwn = kind === 'png' ? files.includes(`${stem}.png`) : /^fields(-part\d+)?$/.test(stem);
    if (isOwn && Number(number) >= first) removeFile(joinPath(folder, FRAMES, name));
  }
  for (const name of listFolder(folder)) if (files.includes(name)) removeFile(joinPath(folder, name));
}

/** Removes the results of an earlier run. The summary goes first, so that the rest never looks finished. */
export function removeResults(folder: string): void {
  removeFile(joinPath(folder, SUMMARY));
  new CheckpointStore(joinPath(folder, CHECKPOINTS)).clear();
  new Reel(joinPath(folder, CHECKPOINTS, REEL)).cut(0);
  for (const name of USUAL_FILES) removeFile(joinPath(folder, name));
  removeFramesFrom(folder, 0, readRecord(folder)?.files ?? []);
}
