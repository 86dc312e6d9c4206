/** Workers always run the bundle, also when the tests run this file from source. */
export const WORKER_FILE = new URL(
  import.meta.url.endsWith('.ts') ? '../../../dist/worker.js' : './worker.js',
  import.meta.url,
);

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
  const { Piscina } = await import('piscina');
  const pool = new Piscina({ filename: WORKER_FILE.href, name, minThreads: threads, maxThreads: threads });
  const stop = (): void => void pool.destroy();
  signal?.addEventListener('abort', stop);
  try {
    return await use((task) => pool.run(task));
  } finally {
    signal?.removeEventListener('abort', stop);
    await pool.destroy();
  }
}
