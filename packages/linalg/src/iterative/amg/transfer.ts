import { multigridKernels } from '@partita/kernels';
import { defineJob, type Member, type Team } from '@partita/parallel';
import type { SparseMatrix } from '../../sparse-matrix.ts';
import { galerkinProduct, transposeOn } from '../sparse/products.ts';
import { addresses, forOwnRows, releaseMatrix, teamFor } from '../sparse/rows.ts';

// Transfers stay in compressed rows: new values need them so, and slices would double their memory for little gain.
const transferJob = defineJob('linalg/transfer', (matrices: SparseMatrix[], member: Member) => {
  const { multiplyRows } = member.heap.load(multigridKernels);
  const [prolong, restrict] = matrices.map((matrix) => {
    const [starts, columns, values] = addresses(matrix);
    return (out: number, base: number, x: number): void =>
      forOwnRows(member, matrix.rowCount, (first, end) =>
        multiplyRows(first, end, starts, columns, values, out, base, x),
      );
  });
  return { prolong, restrict, release(): void {} };
});

/** The way between a level and a coarser one: a prolongator, on the heap, which it takes over, and its transpose. */
export class Transfer {
  /** The right-hand side and the solution on the coarse level. */
  readonly b: Float64Array;
  readonly x: Float64Array;
  private readonly restrictor: SparseMatrix;
  private readonly crew: ReturnType<typeof transferJob.create>;

  constructor(
    private readonly prolongator: SparseMatrix,
    private readonly team: Team,
    /** The coarse unknowns of most nodes. */
    private readonly group = 1,
  ) {
    this.restrictor = transposeOn(team.heap, prolongator);
    [this.b, this.x] = [team.heap.float64(prolongator.columnCount), team.heap.float64(prolongator.columnCount)];
    this.crew = teamFor(team, prolongator.columns.length).hire(transferJob, [prolongator, this.restrictor]);
  }

  /** The coarse matrix, which is the caller's to release. */
  project(matrix: SparseMatrix): SparseMatrix {
    return galerkinProduct(this.team, this.restrictor, matrix, this.prolongator, this.group);
  }

  /** Makes a fine residual the coarse right-hand side. */
  restrict(residual: Float64Array): void {
    this.crew.restrict(this.b.byteOffset, 0, residual.byteOffset);
  }

  /** Sets `out` to the coarse solution, prolonged, plus `base` if that is given. */
  correct(out: Float64Array, base?: Float64Array): void {
    this.crew.prolong(out.byteOffset, base?.byteOffset ?? 0, this.x.byteOffset);
  }

  release(): void {
    this.crew.release();
    for (const matrix of [this.prolongator, this.restrictor]) releaseMatrix(this.team.heap, matrix);
    this.team.heap.release(this.b, this.x);
  }
}
