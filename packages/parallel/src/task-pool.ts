import { startPool } from './threads.ts';

/**
 * For work that needs no shared memory: `use` gets a function that calls the worker's export `name` on the next free
 * thread. A thread that dies fails its own task, and is replaced.
 */
export async function withTaskPool<Task, Outcome, Value>(
  name: string,
  threads: number,
  signal: AbortSignal | undefined,
  use: (run: (task: Task) => Promise<Outcome>) => Promise<Value>,
): Promise<Value> {
  signal?.throwIfAborted();
  const pool = startPool(name, threads);
  const stop = (): void => void pool.destroy();
  signal?.addEventListener('abort', stop);
  try {
    return await use((task) => pool.run(task));
  } finally {
    signal?.removeEventListener('abort', stop);
    await pool.destroy();
  }
}
