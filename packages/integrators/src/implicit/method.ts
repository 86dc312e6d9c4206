import type { History, PastState } from '../march/history.ts';
import type { Stages } from './stages.ts';

/** What an implicit method works with. */
export interface Workspace {
  readonly stages: Stages;
  /** The accepted states, of which the latest is the step's start. */
  readonly history: History;
  /** The rate at the step's start. */
  readonly rate: Float64Array;
  /** Up to `count` states to extrapolate over dt. The initial one is left out: it may break the constraints. */
  trend(dt: number, count: number): PastState[];
}

/** An implicit method, set up for one system. */
export interface Method {
  /** The `estimate` is of size dt^(order + 1). */
  readonly order: number;
  /** Takes a step from `u` at time t, and leaves the result as the latest stage. */
  step(t: number, dt: number, u: Float64Array): void;
  /** Sets `error` to the error of the step just taken, which led to `u` with the given `rate`. */
  estimate(t: number, dt: number, u: Float64Array, rate: Float64Array, error: Float64Array): void;
}
