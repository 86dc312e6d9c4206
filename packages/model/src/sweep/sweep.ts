import { InputError, unknownName } from '@partita/diagnostics';
import type { Formula } from '@partita/formula';
import { csvRow, drawContactSheet, encodePng, joinPath, makeFolder, writeAtomically } from '@partita/io';
import { defaultThreads, withTaskPool } from '@partita/parallel';
import { sourceOf, sources } from '../input/source.ts';
import type { Model } from '../model.ts';
import { historyColumns } from '../output/history.ts';
import { modelOf, withSession } from '../running.ts';
import type { Summary } from '../summary.ts';
import type { CaseOrder, CaseOutcome } from './case.ts';
import { gridOf, type Variations } from './grid.ts';

/** One combination of values in a sweep, and what came of it. */
export interface SweepCase {
  /** The value of each varied entry. */
  values: Record<string, Formula>;
  status: 'finished' | 'failed';
  /** Of a finished case. */
  summary?: Summary;
  /** Of a failed one. */
  error?: string;
}

/** The options of `sweep`. */
export interface SweepOptions {
  /** What to vary: parameters by name, or other entries by path. */
  vary: Variations;
  /** The folder for `sweep.png` and `sweep.csv`. Without it, nothing is written. */
  out?: string;
  /** The field on the contact sheet; by default the first. */
  field?: string;
  /** How many cases run at once. */
  threads?: number;
  signal?: AbortSignal;
  /** Called as each case ends, with the number of all cases. */
  onCase?: (ended: SweepCase, total: number) => void;
}

export function describeCase({ values }: Pick<SweepCase, 'values'>): string {
  return Object.entries(values)
    .map(([name, value]) => `${name} = ${value}`)
    .join(', ');
}

function tableOf(cases: readonly SweepCase[]): string {
  const rows = cases.map(({ summary }) => new Map(summary ? historyColumns(summary) : []));
  const names = [...new Set(rows.flatMap((row) => [...row.keys()]))];
  const lines = cases.map(({ values, status, summary, error }, i) => [
    ...Object.values(values),
    status,
    ...names.map((name) => rows[i].get(name)),
    error ?? summary?.warnings.join(' '),
  ]);
  return [[...Object.keys(cases[0].values), 'status', ...names, 'message'], ...lines].map(csvRow).join('');
}

/** Sets up the first case that can be, so that a mistake in the model itself is told at once and with its place. */
async function fieldNames(models: readonly Model[]): Promise<string[]> {
  const errors: unknown[] = [];
  for (const model of models) {
    try {
      return await withSession(model, { threads: 1 }, (session) => session.frame().fields.map(({ name }) => name));
    } catch (error) {
      errors.push(error);
    }
  }
  throw errors[0];
}

/** Runs a model for every combination of some values, each case on one thread. A case that fails does not stop the rest. */
export async function sweep(given: Model | string, options: SweepOptions): Promise<SweepCase[]> {
  const { vary, out, threads = defaultThreads(), signal, onCase } = options;
  const model = modelOf(given);
  const source = sourceOf(model);
  const { points, columns } = gridOf(model, vary);
  for (const point of points) sources.set(point.model, source);
  const names = await fieldNames(points.map((point) => point.model));
  const { field = names[0] } = options;
  if (!names.includes(field)) throw new InputError(unknownName('field', field, names));
  if (out !== undefined) makeFolder(out);

  const ended = await withTaskPool(
    'runCase',
    Math.min(threads, points.length),
    signal,
    (run: (order: CaseOrder) => Promise<CaseOutcome>) =>
      Promise.all(
        points.map(async ({ values, model: varied }) => {
          const order = { model: varied, folder: source.folder, field: out === undefined ? undefined : field };
          const { picture, ...outcome } = await run(order).catch((error: Error): CaseOutcome => {
            signal?.throwIfAborted();
            return { error: `its thread died (${error.message})` };
          });
          const result: SweepCase = { values, status: outcome.summary ? 'finished' : 'failed', ...outcome };
          onCase?.(result, points.length);
          return { result, tile: { picture, caption: describeCase(result), note: outcome.error } };
        }),
      ),
  );
  const cases = ended.map(({ result }) => result);
  if (out === undefined) return cases;
  writeAtomically(joinPath(out, 'sweep.csv'), tableOf(cases));
  const tiles = ended.map(({ tile }) => tile);
  writeAtomically(joinPath(out, 'sweep.png'), encodePng(drawContactSheet(tiles, { title: model.title, columns })));
  return cases;
}
