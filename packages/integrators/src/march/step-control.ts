import { formatNumber, NumericalError } from '@partita/diagnostics';
import type { Resumable, Stepper } from './stepper.ts';

/** A step that is about to be tried. */
export interface Plan {
  readonly t: number;
  readonly dt: number;
  /** Whether it ends on the limit that it was planned for. */
  readonly arrives: boolean;
  readonly limit: number;
}

/** A way of choosing steps. */
export interface StepControl extends Resumable {
  /** The next step, which does not pass `limit`. */
  plan(limit: number): Plan;
  /** Takes the step and returns true; or leaves `u` as it was, and will plan a shorter step. */
  attempt(plan: Plan, stepper: Stepper, u: Float64Array): boolean;
}

/** How far apart two times near a step may be, and still be the same but for rounding. */
export function slack(t: number, dt: number): number {
  return 1e-9 * dt + 4 * Number.EPSILON * Math.abs(t);
}

/** A step of `dt` itself, to the bit, unless `limit` truly falls within it. */
export function planWithin(t: number, dt: number, limit: number): Plan {
  const excess = t + dt - limit;
  const rounding = slack(t, dt);
  return { t, dt: excess > rounding ? limit - t : dt, arrives: excess >= -rounding, limit };
}

/** The failure of a run whose step has become as short as it may. */
export function noStepSucceeds(t: number, dt: number, cause: string): NumericalError {
  return new NumericalError(`no step succeeds at t = ${formatNumber(t, 8)}, not even ${formatNumber(dt)}: ${cause}`);
}
