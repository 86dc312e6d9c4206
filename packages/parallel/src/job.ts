import type { Heap } from '@partita/kernels';

/** One thread of a team, as a job sees it. */
export interface Member {
  /** From 0, the thread that leads the team, to `count - 1`. */
  readonly index: number;
  readonly count: number;
  /** This thread's handle on the memory that the whole team shares. */
  readonly heap: Heap;
  /** Waits for all members. Each must call it equally often within one method. */
  barrier(): void;
}

/** What a job's methods take: numbers, and vectors on the team's heap. */
export type Argument = number | Float64Array;

/** Methods answer by writing to the team's heap. After one named `release`, the workers forget the crew. */
export type Methods<Self> = {
  [Name in keyof Self]: Self[Name] extends (...parameters: infer Parameters) => void
    ? Parameters extends Argument[]
      ? Self[Name]
      : never
    : never;
};

/** Work that a team shares. Each member builds its own object of methods from the same input. */
export interface Job<Input, Crew> {
  readonly name: string;
  readonly create: (input: Input, member: Member) => Crew;
}

const jobs = new Map<string, Job<never, unknown>>();

/**
 * Makes a job known by `name` on every thread that loads the calling module. The input is cloned to the workers, so it
 * must be plain data; arrays on the team's heap are passed without a copy. `create` returns an object literal.
 */
export function defineJob<Input, Crew extends Methods<Crew>>(
  name: string,
  create: (input: Input, member: Member) => Crew,
): Job<Input, Crew> {
  const job = { name, create };
  jobs.set(name, job);
  return job;
}

export function findJob(name: string): Job<never, unknown> | undefined {
  return jobs.get(name);
}

/** The member's part of the indices below `total`. Parts start at multiples of `grain`. */
export function shareOf(member: Member, total: number, grain = 1): [start: number, end: number] {
  const grains = Math.ceil(total / grain);
  const edge = (index: number): number => Math.min(total, Math.floor((grains * index) / member.count) * grain);
  return [edge(member.index), edge(member.index + 1)];
}
