import type { Distribution, Team } from '@partita/parallel';
import type { SparseMatrix } from '../../sparse-matrix.ts';
import { SparseOperator } from '../sparse/sparse-operator.ts';

/** Products with a matrix of which this rank has complete rows only for its own entries. The others come from their owners. */
class DistributedOperator extends SparseOperator {
  constructor(
    matrix: SparseMatrix,
    team: Team,
    private readonly distribution: Distribution,
  ) {
    super(matrix, team);
  }

  override apply(out: Float64Array, x: Float64Array): void {
    super.apply(out, x);
    this.distribution.halo.refresh(out);
  }

  override accumulate(out: Float64Array, y: Float64Array, weight: number, x: Float64Array): void {
    super.accumulate(out, y, weight, x);
    this.distribution.halo.refresh(out);
  }
}

/** Products with a whole matrix, or with this rank's part of one whose rows have a distribution. */
export function operatorOf(matrix: SparseMatrix, team: Team, distribution?: Distribution): SparseOperator {
  return distribution ? new DistributedOperator(matrix, team, distribution) : new SparseOperator(matrix, team);
}
