import { PartitaError } from '@partita/diagnostics';
import {
  COSTS,
  type Cost,
  type Entry,
  type Experiment,
  type Findings,
  meets,
  type Reference,
  type Table,
  type Tolerance,
  type Value,
} from './tables.ts';

/** What an experiment found, or why it broke down. It is plain data, so another thread can send it. */
export type Outcome = { readonly findings: Findings } | { readonly failure: string };

/** `differs` is for an entry that was not expected to be met; only `missed` is a fault. */
export type Status = 'met' | 'differs' | 'missed' | 'skipped';

export interface EntryReport extends Pick<Entry, 'labels' | 'published' | 'tolerance'> {
  readonly computed?: Value;
  readonly status: Status;
  /** Why the entry differs, or why its computation failed. */
  readonly note?: string;
}

export interface TableReport extends Omit<Table, 'entries'> {
  readonly entries: readonly EntryReport[];
}

export interface Report {
  readonly citation: string;
  readonly counts: Readonly<Record<Status, number>>;
  readonly tables: readonly TableReport[];
}

export interface VerifyOptions {
  /** The dearest class of entries to compute; `full` by default. */
  readonly upTo?: Cost;
  /** Performs the experiment of this index in `experimentsOf`, for example on another thread. */
  readonly delegate?: (index: number) => Promise<Outcome>;
}

/** The distinct experiments, in an order that is the same on every thread. */
export function experimentsOf({ tables }: Reference): Experiment[] {
  return [...new Set(tables.flatMap(({ entries }) => entries.flatMap(({ experiment }) => experiment ?? [])))];
}

export async function perform(experiment: Experiment): Promise<Outcome> {
  try {
    return { findings: await experiment.run() };
  } catch (error) {
    if (error instanceof PartitaError) return { failure: error.message };
    throw error;
  }
}

function judge(entry: Entry, usual: Tolerance, outcome?: Outcome): EntryReport {
  const { labels, published, tolerance, deviation, finding } = entry;
  const known = { labels, published, tolerance };
  if (!outcome) return { ...known, status: 'skipped', note: deviation };
  if ('failure' in outcome) return { ...known, status: 'missed', note: outcome.failure };
  const { findings } = outcome;
  const computed = typeof findings === 'object' ? findings[finding ?? ''] : findings;
  if (computed === undefined) throw new Error(`the experiment of ${JSON.stringify(labels)} has no finding ${finding}`);
  if (meets(computed, published, tolerance ?? usual)) return { ...known, computed, status: 'met' };
  const excused = deviation !== undefined && !Number.isNaN(computed);
  return { ...known, computed, status: excused ? 'differs' : 'missed', note: deviation };
}

/** Recomputes the tables of a paper or benchmark, and compares them with the published ones. */
export async function verify(reference: Reference, { upTo = 'full', delegate }: VerifyOptions = {}): Promise<Report> {
  const rank = ({ cost }: Experiment): number => COSTS.indexOf(cost);
  // The dearest go first, so that threads finish together.
  const wanted = [...experimentsOf(reference).entries()]
    .filter(([, experiment]) => rank(experiment) <= COSTS.indexOf(upTo))
    .sort(([, a], [, b]) => rank(b) - rank(a));
  const outcomes = new Map<Experiment | undefined, Outcome>();
  if (delegate) {
    await Promise.all(wanted.map(async ([index, experiment]) => outcomes.set(experiment, await delegate(index))));
  } else {
    for (const [, experiment] of wanted) outcomes.set(experiment, await perform(experiment));
  }
  const tables = reference.tables.map((table) => ({
    ...table,
    entries: table.entries.map((entry) => judge(entry, table.tolerance, outcomes.get(entry.experiment))),
  }));
  const counts = { met: 0, differs: 0, missed: 0, skipped: 0 };
  for (const { status } of tables.flatMap(({ entries }) => entries)) counts[status]++;
  return { citation: reference.citation, counts, tables };
}
