/** When a part is taken, and where its boundary values come from. */
export interface Stage {
  /** The time of the coefficients. */
  readonly t: number;
  /** The time of the boundary conditions. */
  readonly boundaryTime: number;
  /** Corrected values by `endSlot`, or NaN where the condition holds. */
  readonly given?: Float64Array;
}

/** The state at which Jacobians are kept for a whole step. */
export interface Frozen {
  readonly t: number;
  readonly u: Float64Array;
}

/** One thread's share of the lines of a direction, for some of the fields. It touches no other entries. */
export interface LineSolver {
  /** Sets `out` to F_j(u), or adds that to it. */
  rate(stage: Stage, u: Float64Array, out: Float64Array, add: boolean): void;
  /** Solves v - gamma F_j(v) = rhs. On entry, `v` is a first guess. */
  solve(stage: Stage, gamma: number, rhs: Float64Array, v: Float64Array, frozen?: Frozen): void;
  /** A stabilizing correction from the state `u` at the time `earlier`, in place. */
  correct(t: number, gamma: number, earlier: number, u: Float64Array, increment: Float64Array, frozen?: Frozen): void;
  /** Adds minus the diagonal of the Jacobian. */
  addDecayRates(t: number, u: Float64Array, out: Float64Array): void;
}
