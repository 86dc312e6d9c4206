import { NumericalError } from '@partita/diagnostics';
import type { Team } from '@partita/parallel';
import type { SparseMatrix } from '../../sparse-matrix.ts';
import { withMatrixOn } from './rows.ts';
import { acrossRows } from './setup-kernels.ts';

/** What one pass over a square matrix tells about the methods that suit it. */
export interface Traits {
  /** Up to the rounding of assembly. */
  readonly symmetric: boolean;
  /** The mean size of a row of A - A^T relative to that of A: about the cell Peclet number of convection-diffusion. */
  readonly skewness: number;
  /** The sign that all diagonal entries share, or 0 if there is none: then the matrix is not definite. */
  readonly sign: number;
}

const ROUNDING = 1e-12;

export function traitsOf(matrix: SparseMatrix, team: Team): Traits {
  const { heap } = team;
  const { rowCount } = matrix;
  const [diagonal, skews] = [heap.float64(rowCount), heap.float64(rowCount)];
  withMatrixOn(heap, matrix, (a) => acrossRows(team, 'inspectRows', a, diagonal.byteOffset, skews.byteOffset));
  let [total, most, sign] = [0, 0, Math.sign(diagonal[0])];
  for (let row = 0; row < rowCount; row++) {
    total += skews[row];
    if (skews[row] > most) most = skews[row];
    if (!(diagonal[row] * sign > 0)) sign = 0;
  }
  heap.release(diagonal, skews);
  if (Number.isNaN(total)) throw new NumericalError('the matrix of a linear system has entries that are not finite');
  return { symmetric: most <= ROUNDING, skewness: total / rowCount, sign };
}
