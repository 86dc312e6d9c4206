import { InputError } from '@partita/diagnostics';
import { defaultThreads, MOST_THREADS, Team } from '@partita/parallel';
import type { Frame } from '@partita/physics';
import { loadModel } from './input/load.ts';
import { sourceOf } from './input/source.ts';
import { validate } from './input/validate.ts';
import { march, type Observers } from './march.ts';
import type { Model } from './model.ts';
import { ResultsFolder } from './output/results-folder.ts';
import { Session } from './session.ts';
import type { Summary } from './summary.ts';

export interface SessionOptions {
  /** How many threads work on the model; by default one for each core, up to 8. The results do not depend on it. */
  threads?: number;
  /** Where the files that the model names are looked for: by default beside a model file, or else the working folder. */
  folder?: string;
  /** Called with each warning as it arises. */
  onWarning?: (message: string) => void;
}

export interface SimulateOptions extends SessionOptions, Observers {
  /** The folder for pictures, frames, the history and the summary. Without it, nothing is written. */
  out?: string;
}

/** What a finished run gives. */
export interface Result extends Summary {
  /** The final fields on the mesh. It is not enumerable, so a result turns into JSON as its summary does. */
  readonly solution: Frame;
}

/** A valid model, from an object or the path of a file. */
export function modelOf(given: Model | string): Model {
  if (typeof given === 'string') return loadModel(given);
  try {
    validate(given);
    return given;
  } catch (error) {
    throw sourceOf(given).locate(error);
  }
}

/** Sets a model up for `use`, and frees its threads afterwards. Errors about the model get their file and line. */
export async function withSession<Value>(
  given: Model | string,
  { threads = defaultThreads(), folder, onWarning }: SessionOptions,
  use: (session: Session) => Value | Promise<Value>,
): Promise<Value> {
  if (!Number.isInteger(threads) || threads < 1 || threads > MOST_THREADS) {
    throw new InputError(`the number of threads must be a whole number from 1 to ${MOST_THREADS}, not ${threads}`);
  }
  const model = modelOf(given);
  const source = sourceOf(model);
  let team: Team | undefined;
  try {
    team = await Team.launch(threads);
    return await use(await Session.open(model, folder ?? source.folder, team, onWarning));
  } catch (error) {
    throw source.locate(error);
  } finally {
    await team?.close();
  }
}

/**
 * Runs a model, given as an object or as the path of its file. It fails with an `InputError` if the model is wrong, a
 * `NumericalError` if the computation breaks down, and an `OutputError` if results cannot be written.
 */
export async function simulate(model: Model | string, options: SimulateOptions = {}): Promise<Result> {
  const began = performance.now();
  const { out, signal } = options;
  signal?.throwIfAborted();
  return withSession(model, options, async (session) => {
    const seconds = { setup: (performance.now() - began) / 1000, solve: 0, output: 0 };
    const results = out === undefined ? undefined : new ResultsFolder(out, session.pictures);
    results?.writeSummary(session.summarize('running', seconds));
    try {
      const reading = await march(session, results, seconds, options);
      const solution = session.frame();
      const summary = session.summarize('finished', seconds, reading);
      results?.writeSummary(summary);
      return Object.defineProperty(summary, 'solution', { value: solution }) as Result;
    } catch (error) {
      const status = signal?.aborted && error === signal.reason ? 'interrupted' : 'failed';
      const { message } = sourceOf(session.model).locate(error) as Partial<Error>;
      try {
        results?.writeSummary({ ...session.summarize(status, seconds), error: message });
      } catch {
        // The summary on disk still says `running`, and the first error is the one to report.
      }
      throw error;
    }
  });
}
