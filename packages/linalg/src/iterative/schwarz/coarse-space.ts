import type { Heap } from '@partita/kernels';
import type { Team } from '@partita/parallel';
import type { SparseMatrix } from '../../sparse-matrix.ts';
import { fitModes } from '../amg/tentative.ts';
import { Transfer } from '../amg/transfer.ts';
import type { LinearOperator } from '../operator.ts';
import { Factorization } from '../solver/factorization.ts';
import { type MatrixHints, modesOf } from '../solver/hints.ts';
import { fromTriplets, isCoupled, rowsOf } from '../sparse/algebra.ts';
import { releaseMatrix, withMatrixOn } from '../sparse/rows.ts';
import { traitsOf } from '../sparse/traits.ts';
import { factorPart } from './singular-part.ts';
import { concatenate, type Subdomain } from './subdomains.ts';

/** The near-null modes times each function of a partition of unity (Nicolaides 1987; Sarkis 2003), as columns. */
export function coarseBasis(heap: Heap, matrix: SparseMatrix, patches: Subdomain[], hints: MatrixHints): SparseMatrix {
  const { rows, shares } = concatenate(patches);
  const modes = modesOf(hints)?.map((mode) => shares.map((share, i) => share * mode[rows[i]])) ?? [shares];
  const nodes = new Int32Array(rows.length);
  let offset = 0;
  for (const [index, patch] of patches.entries()) {
    nodes.fill(index, offset, offset + patch.rows.length);
    offset += patch.rows.length;
  }
  const space = { modes, nodes, nodeCount: patches.length };
  const owners = Int32Array.from(patches, (_, index) => index + 1);
  const { tentative } = fitModes(heap, space, owners, patches.length, (i) => isCoupled(matrix, rows[i]));
  const columnCount = Math.max(1, tentative.columnCount);
  // A mode that the last patch lacks leaves zeros in a column past the end.
  const columns = tentative.columns.map((column) => Math.min(column, columnCount - 1));
  const entries = { rows: rowsOf(tentative).map((i) => rows[i]), columns, values: tentative.values };
  const basis = fromTriplets(matrix.rowCount, columnCount, entries);
  releaseMatrix(heap, tentative);
  return basis;
}

export interface Factors extends LinearOperator {
  release(): void;
}

/** The Galerkin solve Z (Z^T A Z)^-1 Z^T in the range of a basis Z, which carries information across the domain at once. */
export class CoarseSolve implements LinearOperator {
  private readonly transfer: Transfer;
  private factors?: Factors;

  /** It needs an `update` before it is applied. */
  constructor(
    basis: SparseMatrix,
    protected readonly team: Team,
  ) {
    const { heap } = team;
    const [rowStarts, columns] = [heap.int32(basis.rowStarts), heap.int32(basis.columns)];
    this.transfer = new Transfer({ ...basis, rowStarts, columns, values: heap.float64(basis.values) }, team);
  }

  update(matrix: SparseMatrix, symmetric: boolean): void {
    const { heap } = this.team;
    this.factors?.release();
    this.factors = undefined;
    const coarse = withMatrixOn(heap, matrix, (fine) => this.transfer.project(fine));
    try {
      this.factors = this.factor(coarse, symmetric);
    } finally {
      releaseMatrix(heap, coarse);
    }
  }

  apply(out: Float64Array, residual: Float64Array): void {
    const { transfer } = this;
    this.restrict(residual);
    this.factors?.apply(transfer.x, transfer.b);
    transfer.correct(out);
  }

  release(): void {
    this.factors?.release();
    this.transfer.release();
  }

  protected factor(coarse: SparseMatrix, symmetric: boolean): Factors | undefined {
    // Only a matrix that couples nothing has no coarse functions.
    if (coarse.values.length === 0) return undefined;
    return factorPart(() => new Factorization(coarse, this.team.heap, { ...traitsOf(coarse, this.team), symmetric }));
  }

  protected restrict(residual: Float64Array): void {
    this.transfer.restrict(residual);
  }
}
