import { InputError } from '@partita/diagnostics';
import { joinPath, parseHistory, Reel, type RunPacket, readIfThere } from '@partita/io';
import type { Model } from '../model.ts';
import type { Summary } from '../summary.ts';
import { CHECKPOINTS, HISTORY, REEL, readRecord, readSummary, SUMMARY } from './contents.ts';
import { describeRun } from './report.ts';

/** A run that has no report yet, as far as its folder tells of it. */
export function readUnreportedRun(folder: string): { run: RunPacket; reel: Reel } {
  const summary = readSummary(folder);
  if (!summary?.mesh)
    throw new InputError(`this folder holds no ${SUMMARY}, so it is no results folder`, { file: folder });
  const history = parseHistory(readIfThere(joinPath(folder, HISTORY)));
  const run = describeRun(summary as Summary, (readRecord(folder)?.model ?? {}) as Model, history);
  return { run, reel: new Reel(joinPath(folder, CHECKPOINTS, REEL)) };
}
