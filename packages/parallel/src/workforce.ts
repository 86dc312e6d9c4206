import { once } from 'node:events';
import { MessageChannel, type MessagePort, receiveMessageOnPort } from 'node:worker_threads';
import { NumericalError } from '@partita/diagnostics';
import { Heap } from '@partita/kernels';
import { Abandoned, Board } from './board.ts';
import { loadHugePages } from './huge-pages.ts';
import type { Argument } from './job.ts';
import { type Enlistment, HIRE, type Hiring, reviveFailure } from './protocol.ts';
import { type Pool, startWorkers } from './threads.ts';

/** The worker threads of a team. Each gets one Piscina task for its whole life: a task costs 100 times a barrier. */
export class Workforce {
  private static reserved?: Workforce;
  readonly heap = new Heap();
  readonly board: Board;
  /** Resolves when every worker is at its task, or one has died. */
  readonly ready: Promise<unknown>;
  private readonly ports: MessagePort[] = [];
  private readonly workers: Pool['threads'];
  private death?: NumericalError;

  private constructor(private readonly pool: Pool) {
    const { heap } = this;
    const memberCount = pool.maxThreads + 1;
    this.board = new Board(memberCount, heap, undefined, () => this.checkAlive());
    this.workers = this.pool.threads;
    this.pool.on('error', (error: unknown) => this.mourn(error));
    const arrivals: Promise<unknown>[] = [];
    for (let index = 1; index < memberCount; index++) {
      const { port1, port2: port } = new MessageChannel();
      this.ports.push(port1);
      const task: Enlistment = { index, count: memberCount, memory: heap.memory, board: this.board.buffer, port };
      const ended = this.pool.run(task, { transferList: [port] as never }).catch((error: unknown) => this.mourn(error));
      arrivals.push(Promise.race([ended, once(port1, 'message')]));
    }
    loadHugePages();
    // Node reports a stopped thread's idle time as negative only if it was read while the thread ran.
    this.ready = Promise.all(arrivals).then(() =>
      this.workers.map(({ performance }) => performance.eventLoopUtilization()),
    );
  }

  /** Runs `action`, and gives a pool from `startWorkers` to the first team of its size that is launched meanwhile. */
  static async reserving<Value>(pool: Pool, action: () => Promise<Value>): Promise<Value> {
    Workforce.reserved = new Workforce(pool);
    try {
      return await action();
    } finally {
      await Workforce.reserved?.close();
      Workforce.reserved = undefined;
    }
  }

  /** Nothing, if a team of this size has no workers. */
  static take(memberCount: number): Workforce | undefined {
    const { reserved } = Workforce;
    if (reserved?.pool.maxThreads === memberCount - 1) {
      Workforce.reserved = undefined;
      return reserved;
    }
    const pool = startWorkers(memberCount);
    return pool && new Workforce(pool);
  }

  hire(crew: number, hiring: Hiring, ownPart: () => void): void {
    for (const port of this.ports) port.postMessage(hiring);
    this.run(crew, HIRE, [], ownPart);
  }

  /** Gives the workers an order, does the leader's part, and waits for them. Of several errors it throws the first member's. */
  run(crew: number, method: number, values: readonly Argument[], ownPart: () => void): void {
    if (this.death) throw this.death;
    const errors: unknown[] = [];
    this.board.post(crew, method, values);
    try {
      ownPart();
    } catch (error) {
      if (!(error instanceof Abandoned)) errors.push(error);
      this.board.fail();
    }
    if (!this.board.collect()) return;
    for (const port of this.ports) {
      const received = receiveMessageOnPort(port);
      if (received) errors.push(reviveFailure(received.message));
    }
    throw errors[0];
  }

  async close(): Promise<void> {
    this.mourn('the team was closed');
    for (const port of this.ports) port.close();
    await this.pool.destroy();
  }

  private mourn(cause: unknown): void {
    const reason = cause instanceof Error ? cause.message : String(cause);
    this.death ??= new NumericalError(
      `a worker thread died (${reason}); if memory ran out, try fewer threads or a coarser mesh`,
    );
  }

  /** A waiting leader gets no events. A thread's idle time can be read without them, and is negative once it has stopped. */
  private checkAlive(): void {
    if (this.workers.some((worker) => worker.performance.eventLoopUtilization().idle < 0)) this.mourn('it stopped');
    if (this.death) throw this.death;
  }
}
