import { InputError } from '@partita/diagnostics';
import { defaultThreads, MOST_THREADS, Team } from '@partita/parallel';
import type { Frame } from '@partita/physics';
import { loadModel } from './input/load.ts';
import { sourceOf } from './input/source.ts';
import { validate } from './input/validate.ts';
import { march, type Observers } from './march.ts';
import type { Model } from './model.ts';
import { Keeper, type KeeperOptions } from './output/keeper.ts';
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

/** The options of `simulate`. */
export interface SimulateOptions extends SessionOptions, Observers, KeeperOptions {
  /** The folder for pictures, frames, the history and the summary. Without it, nothing is written. */
  out?: string;
  /**
   * Spreads the run over the processes of an MPI job, each of which must make this call. All get the summary, or the
   * error. Only rank 0 hears of steps and warnings, and gets the whole `solution`; the others get their pieces of it.
   */
  mpi?: boolean;
}

/** What a finished run gives. */
export interface Result extends Summary {
  /** The final fields on the mesh. It is not enumerable, so a result turns into JSON as its summary does. */
  readonly solution: Frame;
  /** The folder that holds the results, if there is one. It is not enumerable either. */
  readonly out?: string;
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

/** Starts threads for `use`, and frees them afterwards. Errors about the model get their file and line. */
export async function withTeam<Value>(
  model: Model,
  { threads = defaultThreads(), folder }: SessionOptions,
  use: (team: Team, folder: string) => Promise<Value>,
): Promise<Value> {
  if (!Number.isInteger(threads) || threads < 1 || threads > MOST_THREADS) {
    throw new InputError(`the number of threads must be a whole number from 1 to ${MOST_THREADS}, not ${threads}`);
  }
  const source = sourceOf(model);
  let team: Team | undefined;
  try {
    team = Team.launch(threads);
    return await use(team, folder ?? source.folder);
  } catch (error) {
    throw source.locate(error);
  } finally {
    await team?.close();
  }
}

/** Sets a model up for `use`. */
export async function withSession<Value>(
  given: Model | string,
  options: SessionOptions,
  use: (session: Session) => Value | Promise<Value>,
): Promise<Value> {
  const model = modelOf(given);
  return withTeam(model, options, async (team, folder) =>
    use(await Session.open(model, folder, team, options.onWarning)),
  );
}

/** Marches to the end, and leaves a summary that tells how that went. */
async function finish(
  session: Session,
  keeper: Keeper | undefined,
  seconds: Summary['seconds'],
  observers: Observers,
): Promise<Summary> {
  const { signal } = observers;
  try {
    const reading = await march(session, keeper, seconds, keeper?.finished ? { signal } : observers);
    // The summary describes the mesh of the latest frame.
    const final = session.frame();
    await keeper?.results?.writeAnimations(final);
    const summary = keeper?.finished ?? session.summarize('finished', seconds, reading);
    keeper?.results?.writeSummary(summary);
    return summary;
  } catch (error) {
    const status = signal?.aborted && error === signal.reason ? 'interrupted' : 'failed';
    const { message } = sourceOf(session.model).locate(error) as Partial<Error>;
    try {
      keeper?.results?.writeSummary({ ...session.summarize(status, seconds), error: message });
    } catch {
      // The summary on disk still says `running`, and the first error is the one to report.
    }
    throw error;
  }
}

/** Runs a session that has not advanced yet, and whose set-up `began` at this `performance.now()`. */
export async function runSession(session: Session, options: SimulateOptions, began: number): Promise<Result> {
  const { out, signal } = options;
  // A Ctrl-C during the set-up is heard only once the event loop has made a whole turn.
  if (signal) await new Promise((resolve) => setImmediate(() => setImmediate(resolve)));
  signal?.throwIfAborted();
  const keeper = out === undefined ? undefined : await Keeper.open(out, session, options);
  try {
    const seconds = { setup: (performance.now() - began) / 1000, solve: 0, output: 0 };
    const summary = await finish(session, keeper, seconds, options);
    return Object.defineProperties(summary, {
      solution: { value: session.frame() },
      out: { value: keeper?.path },
    }) as Result;
  } finally {
    keeper?.release();
  }
}
