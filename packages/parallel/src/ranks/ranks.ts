/** Numbers on their way to, or from, another rank. */
export interface Message {
  readonly rank: number;
  readonly values: Float64Array;
}

/** Room for a message. Engines keep short arrays where the garbage collector moves them, unless they have a buffer. */
export function pinned(length: number): Float64Array {
  return new Float64Array(new ArrayBuffer(8 * length));
}

/** What one rank has communicated since its run began. */
export interface Traffic {
  /** Trades with a few other ranks. The `messages` and their `bytes` are those that it has sent in them. */
  exchanges: number;
  messages: number;
  bytes: number;
  reductions: number;
  /** What it has received from operations of all ranks: reductions, gatherings and broadcasts. */
  collectiveBytes: number;
}

/**
 * The processes of a run, as one of them sees them. All run the same algorithm on their own parts, and so make the same
 * calls in the same order. Each call gives the same answer on all ranks, unless it says otherwise.
 */
export interface Ranks {
  /** From 0, the rank that leads, to `count - 1`. */
  readonly index: number;
  readonly count: number;
  readonly traffic: Readonly<Traffic>;
  sum(value: number): number;
  /** NaN if any value is. */
  max(value: number): number;
  min(value: number): number;
  some(holds: boolean): boolean;
  every(holds: boolean): boolean;
  /** Replaces each entry by its sum over the ranks. */
  sumEach(values: Float64Array): void;
  /** Trades with neighbours, who know what to expect. No other rank takes part. */
  exchange(sent: readonly Message[], received: readonly Message[]): void;
  /** Sends plain data to one other rank, which must `receive` it. No third takes part. */
  send<Value>(value: Value, to: number): void;
  receive<Value>(from: number): Value;
  /** Sends plain data to any ranks, and gives what has come for this one, by sender in ascending order. */
  deliver<Value>(parcels: ReadonlyMap<number, Value>): Map<number, Value>;
  /** The values of all ranks on the leader, and none elsewhere. */
  gather<Value>(value: Value): Value[];
  /** The value of one rank, by default the leader. */
  broadcast<Value>(value: Value | undefined, from?: number): Value;
  /**
   * Does work that may break down on this rank alone. Integrators and solvers recover from a `NumericalError`, and must
   * all do so at once. So the error is held back, and the next reduction throws the earliest on every rank.
   */
  attempt(work: () => void): void;
  /** A reduction that does nothing else. */
  agree(): void;
}

/** `Ranks.attempt`, for code that also runs without ranks. */
export function attempt(ranks: Ranks | undefined, work: () => void): void {
  if (ranks) ranks.attempt(work);
  else work();
}
