import type { Heap } from '@partita/kernels';
import type { Argument } from './job.ts';

// Words that different threads write lie on different cache lines.
const ORDERS = 0;
const FINISHED = 16;
const ARRIVALS = 32;
const FAILED = 48;
const SLEEPERS = 64;
const WORD_COUNT = 80;
const MOST_ARGUMENTS = 30;

/** Some hundreds of microseconds: longer than the usual wait within a step. */
const SPINS = 50_000;
/** On a busy machine, spinning takes the core from the very thread that is awaited. So it dwindles while it does not pay, and is tried again this often. */
const RETRIAL = 64;
const NAP_MILLISECONDS = 100;

/** Thrown at a barrier that another member will never reach. */
export class Abandoned extends Error {}

export interface Order {
  readonly crew: number;
  readonly method: number;
  readonly values: Argument[];
}

/** The shared memory through which the leader gives orders, and all members wait for each other. */
export class Board {
  private readonly words: Int32Array;
  private readonly order: Float64Array;
  private ordersSeen = 0;
  private barriersPassed = 0;
  private failedSpins = 0;

  constructor(
    private readonly memberCount: number,
    private readonly heap: Heap,
    readonly buffer = new SharedArrayBuffer(4 * WORD_COUNT + 8 * (3 + 2 * MOST_ARGUMENTS)),
    /** Called whenever a wait grows long; it may throw to end the wait. */
    private readonly whileWaiting: () => void = () => {},
  ) {
    this.words = new Int32Array(buffer, 0, WORD_COUNT);
    this.order = new Float64Array(buffer, 4 * WORD_COUNT);
  }

  /** For the leader. A vector travels as its address and length, a number with the length -1. */
  post(crew: number, method: number, values: readonly Argument[]): void {
    const { order, words } = this;
    if (values.length > MOST_ARGUMENTS) throw new Error(`a job's method takes at most ${MOST_ARGUMENTS} arguments`);
    order[0] = crew;
    order[1] = method;
    order[2] = values.length;
    values.forEach((value, i) => {
      order[3 + 2 * i] = typeof value === 'number' ? value : value.byteOffset;
      order[4 + 2 * i] = typeof value === 'number' ? -1 : value.length;
    });
    words[FINISHED] = words[ARRIVALS] = words[FAILED] = this.barriersPassed = 0;
    this.advance(ORDERS);
  }

  /** For a worker: waits for the next order. */
  receive(): Order {
    this.ordersSeen = (this.ordersSeen + 1) | 0;
    this.waitFor(ORDERS, this.ordersSeen);
    this.barriersPassed = 0;
    const { order } = this;
    const values: Argument[] = [];
    for (let i = 0; i < order[2]; i++) {
      const value = order[3 + 2 * i];
      const length = order[4 + 2 * i];
      values.push(length < 0 ? value : new Float64Array(this.heap.buffer(value + 8 * length), value, length));
    }
    return { crew: order[0], method: order[1], values };
  }

  finish(): void {
    this.advance(FINISHED);
  }

  /** For the leader: waits until every worker has finished the order, and tells whether any member failed. */
  collect(): boolean {
    this.waitFor(FINISHED, this.memberCount - 1);
    return Atomics.load(this.words, FAILED) !== 0;
  }

  /** Frees the members that wait at a barrier, now or later in this order. */
  fail(): void {
    if (Atomics.exchange(this.words, FAILED, 1) !== 0) return;
    Atomics.add(this.words, ARRIVALS, 1 << 29);
    Atomics.notify(this.words, ARRIVALS);
  }

  barrier(): void {
    this.advance(ARRIVALS);
    this.waitFor(ARRIVALS, ++this.barriersPassed * this.memberCount);
    if (Atomics.load(this.words, FAILED) !== 0) throw new Abandoned();
  }

  private advance(counter: number): void {
    Atomics.add(this.words, counter, 1);
    if (Atomics.load(this.words, SLEEPERS) > 0) Atomics.notify(this.words, counter);
  }

  /** Spins briefly, then sleeps, until the counter reaches `target`. Counters may wrap around. */
  private waitFor(counter: number, target: number): void {
    const { words } = this;
    const spins = SPINS / 2 ** (this.failedSpins % RETRIAL);
    for (let spin = 0; spin < spins; spin++) {
      if (((Atomics.load(words, counter) - target) | 0) < 0) continue;
      if (spin > 0) this.failedSpins = 0;
      return;
    }
    this.failedSpins++;
    Atomics.add(words, SLEEPERS, 1);
    for (let seen = Atomics.load(words, counter); ((seen - target) | 0) < 0; seen = Atomics.load(words, counter)) {
      if (Atomics.wait(words, counter, seen, NAP_MILLISECONDS) === 'timed-out') this.whileWaiting();
    }
    Atomics.sub(words, SLEEPERS, 1);
  }
}
