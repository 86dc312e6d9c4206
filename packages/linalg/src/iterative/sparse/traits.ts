import { NumericalError } from '@partita/diagnostics';
import type { Team } from '@partita/parallel';
import type { SparseMatrix } from '../../sparse-matrix.ts';
import { isCoupled } from './algebra.ts';
import { acrossRows, withMatrixOn } from './rows.ts';

/** What one pass over a square matrix tells about the methods that suit it. */
export interface Traits {
  /** Up to the rounding of assembly. */
  readonly symmetric: boolean;
  /** The mean size of a row of A - A^T relative to that of A: about the cell Peclet number of convection-diffusion. */
  readonly skewness: number;
  /** The sign that the diagonal entries share, but for those of prescribed values. If it is 0, the matrix is indefinite. */
  readonly sign: number;
}

const ROUNDING = 1e-12;

export function traitsOf(matrix: SparseMatrix, team: Team): Traits {
  const { heap } = team;
  const { rowCount } = matrix;
  const [diagonal, skews] = [heap.float64(rowCount), heap.float64(rowCount)];
  withMatrixOn(heap, matrix, (a) => acrossRows(team, 'inspectRows', a, diagonal.byteOffset, skews.byteOffset));
  let [total, most] = [0, 0];
  let sign: number | undefined;
  for (let row = 0; row < rowCount; row++) {
    total += skews[row];
    if (skews[row] > most) most = skews[row];
    const own = Math.sign(diagonal[row]);
    if (own !== sign && sign !== 0 && (own === 0 || isCoupled(matrix, row))) sign = sign === undefined ? own : 0;
  }
  heap.release(diagonal, skews);
  if (Number.isNaN(total)) throw new NumericalError('the matrix of a linear system has entries that are not finite');
  return { symmetric: most <= ROUNDING, skewness: total / rowCount, sign: sign ?? 1 };
}
