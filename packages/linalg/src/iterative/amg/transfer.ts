import type { Team } from '@partita/parallel';
import type { SparseMatrix } from '../../sparse-matrix.ts';
import { galerkinProduct, releaseMatrix, transposeOn } from '../sparse/setup-kernels.ts';
import { SparseOperator } from '../sparse/sparse-operator.ts';

/** The way between a level and a coarser one: a prolongator, on the heap, which it takes over, and its transpose. */
export class Transfer {
  readonly prolongation: SparseOperator;
  /** The right-hand side and the solution on the coarse level. */
  readonly b: Float64Array;
  readonly x: Float64Array;
  private restriction?: SparseOperator;

  constructor(
    private readonly prolongator: SparseMatrix,
    private readonly team: Team,
  ) {
    this.prolongation = new SparseOperator(prolongator, team);
    [this.b, this.x] = [team.heap.float64(prolongator.columnCount), team.heap.float64(prolongator.columnCount)];
  }

  /** The coarse matrix, which is the caller's to release. The first call also readies `restrict`. */
  project(matrix: SparseMatrix): SparseMatrix {
    const { team, prolongator } = this;
    const restrictor = transposeOn(team.heap, prolongator);
    const coarse = galerkinProduct(team, restrictor, matrix, prolongator);
    this.restriction ??= new SparseOperator(restrictor, team);
    releaseMatrix(team.heap, restrictor);
    return coarse;
  }

  /** Makes a fine residual the coarse right-hand side. */
  restrict(residual: Float64Array): void {
    this.restriction?.apply(this.b, residual);
  }

  release(): void {
    releaseMatrix(this.team.heap, this.prolongator);
    this.prolongation.release();
    this.restriction?.release();
    this.team.heap.release(this.b, this.x);
  }
}
