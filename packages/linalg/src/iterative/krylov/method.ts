import type { VectorSpace } from '../../vector-space.ts';
import type { LinearOperator } from '../operator.ts';

/** What a Krylov method works with. It touches vectors through these alone, so they may lie on many processes. */
export interface Iteration {
  readonly space: VectorSpace;
  readonly operator: LinearOperator;
  readonly preconditioner: LinearOperator;
  /** The most search directions that a method may store. */
  readonly restart: number;
  /** The work vector of this number, with arbitrary contents. */
  vector(index: number): Float64Array;
  /** Notes the residual norm after an iteration, and tells whether to stop. */
  isDone(residualNorm: number): boolean;
}

/**
 * Improves `x`, whose residual is `residual` with the norm `norm`, until it is done or must restart. It may overwrite
 * the residual. If it breaks down, it gives the reason.
 */
export type KrylovMethod = (
  iteration: Iteration,
  x: Float64Array,
  residual: Float64Array,
  norm: number,
) => string | undefined;
