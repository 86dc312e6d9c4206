import { InputError } from '@partita/diagnostics';
import type { Model } from './model.ts';
import { type Result, runSession, type SimulateOptions, withSession } from './running.ts';

/**
 * Runs a model, given as an object or as the path of its file. It fails with an `InputError` if the model is wrong, a
 * `NumericalError` if the computation breaks down, and an `OutputError` if results cannot be written.
 */
export async function simulate(model: Model | string, options: SimulateOptions = {}): Promise<Result> {
  const began = performance.now();
  const { out, signal, resume, overwrite } = options;
  if (resume && out === undefined) throw new InputError("'resume' needs 'out', the folder of the run");
  if (resume && overwrite) throw new InputError('a run can be resumed or overwritten, but not both');
  signal?.throwIfAborted();
  if (options.mpi) return (await import('./ranks/simulate.ts')).simulateOnRanks(model, options, began);
  return withSession(model, options, (session) => runSession(session, options, began));
}
