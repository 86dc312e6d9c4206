import { InputError } from '@partita/diagnostics';

/** Everything needed to go on from a point of a run: finite numbers and vectors, by name. */
export interface Snapshot {
  numbers: Record<string, number>;
  vectors: Record<string, Float64Array>;
}

/** Refuses a snapshot whose state cannot take the place of `state`. */
export function checkFits({ vectors }: Snapshot, state: Float64Array): void {
  if (vectors.state?.length !== state.length)
    throw new InputError('the saved state does not have the size of this system');
}

/** Something with a memory that outlasts a step. */
export interface Resumable {
  /** Adds its entries to `snapshot`, with vectors as copies. */
  save(snapshot: Snapshot): void;
  restore(snapshot: Snapshot): void;
}

/** A time-stepping scheme, set up for one system. */
export interface Stepper extends Partial<Resumable> {
  /** The error of a step, or its `estimate` if there is one, is of size dt^(order + 1). */
  readonly order: number;
  /** Advances `u` in place from t to t + dt. The step may be discarded, so it must not be remembered yet. */
  step(t: number, dt: number, u: Float64Array): void;
  /** Sets `error` to the error of the step just taken, which led to `u`. Without it, steps are doubled and compared. */
  estimate?(t: number, dt: number, u: Float64Array, error: Float64Array): void;
  /** Tells of each accepted step and its result, the opening steps included. */
  accept?(dt: number, u: Float64Array): void;
}

/** Another scheme for the first steps: a damped start, or the start of a multistep method. */
export interface Opening {
  readonly stepper: Stepper;
  readonly steps: number;
}

/** A stepper that takes two steps of `stepper` for one. */
export function inHalves(stepper: Stepper): Stepper {
  return {
    order: stepper.order,
    step(t: number, dt: number, u: Float64Array): void {
      stepper.step(t, dt / 2, u);
      stepper.step(t + dt / 2, dt / 2, u);
    },
  };
}
