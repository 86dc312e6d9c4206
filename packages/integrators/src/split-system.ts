import type { VectorSpace } from '@partita/linalg';
import type { BoundaryValues } from './boundary-values.ts';
import type { FieldEntries } from './march/field-scales.ts';

/** One term F_j(t, u) of the right-hand side. */
export interface Part {
  /** Sets `out` to F_j(t, u). Without `boundary`, the boundary data are those at time t. */
  evaluate(t: number, u: Float64Array, out: Float64Array, boundary?: BoundaryValues): void;
}

/** The term F_0, which is never solved for. */
export interface ExplicitPart extends Part {
  /**
   * An optional shortcut, for a part that needs only one pass for it. `increment` holds the rate G of the other parts.
   * With early = F_0(t, u) and late = F_0(t + dt, u + dt G + dt early), it becomes dt G + dt/2 late + dt/2 early.
   * @internal
   */
  trapezoid?(t: number, dt: number, u: Float64Array, increment: Float64Array): void;
}

/** The point at which a stabilizing correction subtracts a part. */
export interface Anchor {
  readonly t: number;
  readonly u: Float64Array;
}

/** A term that is stiff, and simple enough to be solved for on its own. A solve that fails throws a `NumericalError`. */
export interface ImplicitPart extends Part {
  /** Solves v - gamma F_j(t, v) = rhs. On entry `v` holds a first guess; it is never the same array as `rhs`. */
  solve(t: number, gamma: number, rhs: Float64Array, v: Float64Array, boundary?: BoundaryValues): void;
  /**
   * An optional shortcut for stabilizing corrections. It replaces `increment` by the w for which
   * w = increment + gamma (F_j(t, anchor.u + w) - F_j(anchor.t, anchor.u)).
   * For a linear part this is one solve in place, with no evaluation of F_j.
   */
  correct?(t: number, gamma: number, anchor: Anchor, increment: Float64Array): void;
}

/** The system u' = F_0(t, u) + F_1(t, u) + ... + F_s(t, u), with F_0 explicit (Arrarás et al. 2017, equation 1.2). */
export interface SplitSystem {
  /** Where all vectors come from. */
  readonly space: VectorSpace;
  /** F_0; absent if it is zero. */
  readonly explicit?: ExplicitPart;
  /** F_1 to F_s. There may be none. */
  readonly implicit: readonly ImplicitPart[];
  /** An optional shortcut: adds F_1(t, u) + ... + F_s(t, u) to `out`. */
  addImplicit?(t: number, u: Float64Array, out: Float64Array): void;
  /**
   * Writes prescribed values at time t into `u`. Parts never read those entries, and their rate there is zero: each
   * takes the boundary data at its own time argument. So this is needed only once, at the end of a step.
   */
  constrain?(t: number, u: Float64Array): void;
  /**
   * Announces a step from `u`, for a system that linearises or freezes Jacobians there. Half steps and retries are
   * announced too. A resumed run repeats its bits only if the parts depend on nothing older than this call.
   */
  beginStep?(t: number, dt: number, u: Float64Array): void;
  /** Where each field lies in a vector, so that its error is measured on its own scale. The default is one field. */
  readonly fields?: readonly FieldEntries[];
}
