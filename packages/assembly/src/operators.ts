// The two forms in which a discretization hands one subdomain's share of F_j(t, u) to the solvers.
import type { SparsePattern } from '@partita/linalg';

interface Operator {
  /** Structurally symmetric, with a full diagonal. */
  readonly pattern: SparsePattern;
  /** For each row, its entry in the vectors of the whole system. */
  readonly positions: Int32Array;
  /** Where the rows lie in space, as a help for ordering them. */
  readonly geometry?: { readonly coordinates: Float64Array; readonly dimension: number };
}

/** One field, or two neighbouring ones, that obey M u' = -K u + b(t) with a symmetric positive K. */
export interface SymmetricOperator extends Operator {
  readonly mass: Float64Array;
  /** The values of K for each field. Rows and columns of prescribed entries are zero. */
  readonly stiffness: readonly Float64Array[];
  /** Adds factor M^-1 (-K u + b(t)) to `out`. */
  addRate(t: number, factor: number, u: Float64Array, out: Float64Array): void;
  /** Adds factor M^-1 (b(t) - b(earlier)) to `out`. */
  addLoadChange(t: number, earlier: number, factor: number, out: Float64Array): void;
}

/** Any other system. Its vectors are local: they have one entry for each row. */
export interface GeneralOperator extends Operator {
  /** What the Jacobian depends on. */
  readonly varies: 'never' | 'with time' | 'with the solution';
  /** Sets `out` to F_j(t, v). Prescribed entries of `v` are not read, and have no rate. */
  rate(t: number, v: Float64Array, out: Float64Array): void;
  jacobian(t: number, v: Float64Array, values: Float64Array): void;
}

export type LocalOperator = SymmetricOperator | GeneralOperator;
