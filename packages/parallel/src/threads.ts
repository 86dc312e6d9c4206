// This module imports next to nothing, so that a program can load it first.
import { availableParallelism } from 'node:os';

/** Each thread costs memory and start-up time, and most models have no work for more than this. */
const MOST_DEFAULT_THREADS = 8;
export const MOST_THREADS = 256;

export function defaultThreads(): number {
  return Math.min(availableParallelism(), MOST_DEFAULT_THREADS);
}

/**
 * Runs `action` while threads boot for the first team of this size that it launches. A thread takes as long to load as
 * the program does, so a command saves that time by starting here.
 */
export async function withThreadsBooting<Value>(size: number, action: () => Promise<Value>): Promise<Value> {
  if (size <= 1 || size > MOST_THREADS) return action();
  const { Workforce } = await import('./workforce.ts');
  Workforce.reserve(size);
  try {
    return await action();
  } finally {
    await Workforce.dismissReserve();
  }
}
