// This module imports next to nothing, so that a program can start its threads before it loads the rest.
import { createRequire } from 'node:module';
import { availableParallelism } from 'node:os';
import { fileURLToPath } from 'node:url';
import type { Piscina } from 'piscina';

/** Each thread costs memory and start-up time, and most models have no work for more than this. */
const MOST_DEFAULT_THREADS = 8;
export const MOST_THREADS = 256;

/** Workers always run the bundle, also when the tests run this file from source. */
const WORKER_FILE = new URL(
  import.meta.url.endsWith('.ts') ? '../../../dist/worker.cjs' : './worker.cjs',
  import.meta.url,
);

export type Pool = Piscina;

export function defaultThreads(): number {
  return Math.min(availableParallelism(), MOST_DEFAULT_THREADS);
}

/** Threads whose tasks are calls of the worker's export `name`. */
export function startPool(name: string, threads: number): Pool {
  const { Piscina }: typeof import('piscina') = createRequire(import.meta.url)('piscina');
  const filename = fileURLToPath(WORKER_FILE);
  return new Piscina({ filename, name, minThreads: threads, maxThreads: threads, recordTiming: false });
}

/** The workers for a team of this size, if it has any. */
export function startWorkers(size: number): Pool | undefined {
  return size > 1 && size <= MOST_THREADS ? startPool('enlist', size - 1) : undefined;
}
