import type { VectorSpace } from '@partita/linalg';
import type { FieldEntries } from '../march/field-scales.ts';

/**
 * The system u' = f(t, u) or u'' = f(t, u), from differences between neighbours on a regular grid. The eigenvalues of
 * its Jacobian must lie near the negative real axis.
 */
export interface GridSystem {
  /** Where all vectors come from. */
  readonly space: VectorSpace;
  /** The number of points along each axis, boundary points included. The first axis runs fastest. */
  readonly shape: readonly number[];
  /** The axes along which the last point is followed by the first. */
  readonly periodic?: readonly boolean[];
  /** Where each field lies in a vector. The default is one field. */
  readonly fields?: readonly FieldEntries[];
  /** The entries, on the boundary, whose values are prescribed. Any other boundary point is taken to have a flux. */
  readonly prescribed?: ArrayLike<number>;
  /** Sets `out` to f(t, u). It must read the prescribed entries from `u`, like any other. */
  evaluate(t: number, u: Float64Array, out: Float64Array): void;
  /** Writes the prescribed values at time t into `u`. Without it, they are integrated from their entries in f. */
  constrain?(t: number, u: Float64Array): void;
  /** Whether the Jacobian depends on neither t nor u, so that its spectral radius is estimated only once. */
  readonly hasConstantJacobian?: boolean;
}
