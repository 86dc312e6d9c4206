// The process as one of those that a launcher has started.
import { cpus, hostname } from 'node:os';
import { InputError } from '@partita/diagnostics';
import type { Ranks } from '../ranks/ranks.ts';
import { defaultThreads } from '../threads.ts';
import { IN_FLIGHT, nap } from './alarm.ts';
import { Communicator } from './communicator.ts';
import { launchedProcesses } from './launch.ts';
import { LIBRARY_VARIABLE, type Library, loadLibrary } from './library.ts';

/** Only the thread that leads a team calls the library. */
const THREAD_FUNNELED = 1;
/** The leader has this long to report a failure, before another rank ends the job. */
const GRACE_MILLISECONDS = 5000;
/** The launcher needs a moment to pass that report on. */
const FORWARDING_MILLISECONDS = 50;

interface World {
  readonly mpi: Library;
  readonly index: number;
  readonly count: number;
}

let world: Promise<World> | undefined;
let running: Communicator | undefined;

async function join(): Promise<World> {
  const mpi = await loadLibrary();
  const answer = new Int32Array(new ArrayBuffer(4));
  const ask = (call: Library['Comm_rank']): number => {
    call(mpi.world, answer);
    return answer[0];
  };
  mpi.Init_thread(null, null, THREAD_FUNNELED, answer);
  const [index, count] = [ask(mpi.Comm_rank), ask(mpi.Comm_size)];
  process.once('exit', (code) => {
    if (code === 0 || count === 1) return mpi.Finalize();
    nap(index > 0 ? GRACE_MILLISECONDS : FORWARDING_MILLISECONDS);
    return mpi.Abort(mpi.world, code);
  });
  const launched = launchedProcesses();
  if (count === 1 && launched > 1) {
    throw new InputError(
      `${launched} processes were launched, but the MPI library sees only one, so it does not belong to this ` +
        `launcher; use its own mpirun, or srun --mpi=pmix, or set ${LIBRARY_VARIABLE}`,
    );
  }
  return { mpi, index, count };
}

/**
 * Runs `action` on all processes of the job. If it fails on any, it fails on all, with the same error. Should the
 * program then end with a code other than 0, that is the code of the job.
 */
export async function withRanks<Value>(action: (ranks: Ranks) => Promise<Value>): Promise<Value> {
  if (running) return action(running);
  world ??= join();
  const { mpi, index, count } = await world;
  const ranks = new Communicator(mpi, index, count);
  running = ranks;
  try {
    const value = await action(ranks);
    ranks.agree();
    ranks.alarm.close();
    return value;
  } catch (error) {
    IN_FLIGHT.push(ranks);
    throw ranks.alarm.raise(error);
  } finally {
    running = undefined;
  }
}

/** The cores that this rank may use, but no more than its share of its machine. */
export function defaultThreadsOn(ranks: Ranks): number {
  const machines = ranks.broadcast(ranks.gather(hostname()));
  const neighbours = machines.filter((name) => name === hostname()).length;
  return Math.max(1, Math.min(defaultThreads(), Math.floor(cpus().length / neighbours)));
}
