import type { Team } from '@partita/parallel';
import type { SparseMatrix } from '../../sparse-matrix.ts';
import { galerkinProduct, transposeOn } from '../sparse/products.ts';
import { releaseMatrix } from '../sparse/rows.ts';
import { SparseOperator } from '../sparse/sparse-operator.ts';

/** The way between a level and a coarser one: a prolongator, on the heap, which it takes over, and its transpose. */
export class Transfer {
  /** The right-hand side and the solution on the coarse level. */
  readonly b: Float64Array;
  readonly x: Float64Array;
  private restriction?: SparseOperator;
  private prolongation?: SparseOperator;

  constructor(
    private readonly prolongator: SparseMatrix,
    private readonly team: Team,
    /** The coarse unknowns of most nodes. */
    private readonly group = 1,
  ) {
    [this.b, this.x] = [team.heap.float64(prolongator.columnCount), team.heap.float64(prolongator.columnCount)];
  }

  /**
   * The coarse matrix, which is the caller's to release. The first call also readies `restrict` and `correct`, which
   * then fit into the memory that the product has just left.
   */
  project(matrix: SparseMatrix): SparseMatrix {
    const { team, prolongator } = this;
    const restrictor = transposeOn(team.heap, prolongator);
    const coarse = galerkinProduct(team, restrictor, matrix, prolongator, this.group);
    this.restriction ??= new SparseOperator(restrictor, team);
    releaseMatrix(team.heap, restrictor);
    this.prolongation ??= new SparseOperator(prolongator, team);
    return coarse;
  }

  /** Makes a fine residual the coarse right-hand side. */
  restrict(residual: Float64Array): void {
    this.restriction?.apply(this.b, residual);
  }

  /** Sets `out` to the coarse solution, prolonged, plus `base` if that is given. */
  correct(out: Float64Array, base?: Float64Array): void {
    if (base) this.prolongation?.accumulate(out, base, 1, this.x);
    else this.prolongation?.apply(out, this.x);
  }

  release(): void {
    releaseMatrix(this.team.heap, this.prolongator);
    this.prolongation?.release();
    this.restriction?.release();
    this.team.heap.release(this.b, this.x);
  }
}
