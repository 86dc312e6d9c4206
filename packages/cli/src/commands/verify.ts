import { availableParallelism } from 'node:os';
import { InputError, NumericalError } from '@partita/diagnostics';
import { withTaskPool } from '@partita/parallel';
import {
  experimentsOf,
  formatCounts,
  formatReport,
  loadReference,
  type Outcome,
  perform,
  REFERENCE_NAMES,
  type Report,
  verify,
} from '@partita/verification';
import { printJson } from '../text.ts';

export interface VerifyFlags {
  /** Only the entries that take milliseconds. */
  coarse?: boolean;
  /** Also the entries that take minutes. */
  long?: boolean;
  json?: boolean;
  threads?: number;
}

export interface Experiment {
  readonly name: string;
  readonly index: number;
}

/** The task of the threads among which `partita verify` shares its work. */
export async function performExperiment({ name, index }: Experiment): Promise<Outcome> {
  return perform(experimentsOf(await loadReference(name))[index]);
}

/** `partita verify`: recomputes the tables of the given papers, or of all, and fails if an entry is missed. */
export async function verifyCommand(
  papers: readonly string[],
  flags: VerifyFlags,
  load = loadReference,
): Promise<void> {
  const { coarse, long, json, threads = coarse ? 1 : availableParallelism() } = flags;
  if (coarse && long) throw new InputError('give either --coarse or --long');
  const upTo = coarse ? 'coarse' : long ? 'long' : 'full';
  const names = papers.length > 0 ? [...new Set(papers)] : REFERENCE_NAMES;
  const references = await Promise.all(names.map(load));
  const reports: Record<string, Report> = {};
  const verifyAll = async (run?: typeof performExperiment): Promise<void> => {
    for (const [i, name] of names.entries()) {
      if (process.stderr.isTTY) process.stderr.write(`computing ${name}\n`);
      reports[name] = await verify(references[i], { upTo, delegate: run && ((index) => run({ name, index })) });
      if (!json) console.log(`${formatReport(reports[name])}\n`);
    }
  };
  await (threads > 1 ? withTaskPool('performExperiment', threads, undefined, verifyAll) : verifyAll());
  const missed = names.reduce((total, name) => total + reports[name].counts.missed, 0);
  if (json) printJson({ status: missed > 0 ? 'missed' : 'met', papers: reports });
  else for (const name of names) console.log(`${name}: ${formatCounts(reports[name].counts)}`);
  if (missed > 0) throw new NumericalError(`missed ${missed} of the published values`);
}
