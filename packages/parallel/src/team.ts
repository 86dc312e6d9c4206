import { freshMemory, Heap } from '@partita/kernels';
import { preferHugePages } from './huge-pages.ts';
import type { Argument, Job, Member } from './job.ts';
import { type Crew, DISMISS } from './protocol.ts';
import type { Pool } from './threads.ts';
import { Workforce } from './workforce.ts';

freshMemory.prepare = preferHugePages;

/**
 * Threads that work in fork-join fashion on one shared heap. The calling thread is member 0 and leads: algorithms stay
 * ordinary sequential code, and each call of a crew's method runs on all members and returns when all have finished.
 * `new Team()` is a team of one, which needs no closing.
 */
export class Team {
  private readonly leader: Member;
  private hired = 0;

  constructor(
    readonly heap = new Heap(),
    readonly size = 1,
    private readonly workforce?: Workforce,
  ) {
    this.leader = { index: 0, count: size, heap, barrier: () => workforce?.board.barrier() };
  }

  /** A team of `size` threads, the calling one included. */
  static async start(size: number): Promise<Team> {
    const team = Team.launch(size);
    await team.ready;
    return team;
  }

  /** Like `start`, but the caller can do other work while the threads boot. It must await `ready` before it hires. */
  static launch(size: number): Team {
    const workforce = Workforce.take(size);
    return workforce ? new Team(workforce.heap, size, workforce) : new Team();
  }

  /** Runs `action`, whose first team takes over `workers` that have been booting since before this module was loaded. */
  static reserving<Value>(workers: Pool | undefined, action: () => Promise<Value>): Promise<Value> {
    return workers ? Workforce.reserving(workers, action) : action();
  }

  get ready(): Promise<unknown> {
    return this.workforce?.ready ?? Promise.resolve();
  }

  /** Sets `job` up on every member. An error on any member is thrown here, as it is from the crew's methods. */
  hire<Input, Methods extends object>(job: Job<Input, Methods>, input: Input): Methods {
    const { workforce } = this;
    if (!workforce) return job.create(input, this.leader);
    const id = this.hired++;
    const crew: Crew = {};
    workforce.hire(id, { job: job.name, input }, () => {
      Object.entries(job.create(input, this.leader) as Crew).forEach(([name, method], index) => {
        const order = name === 'release' ? DISMISS : index;
        crew[name] = (...values: Argument[]) => workforce.run(id, order, values, () => method(...values));
      });
    });
    return crew as Methods;
  }

  async close(): Promise<void> {
    await this.workforce?.close();
  }
}
