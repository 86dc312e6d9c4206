import type { Heap } from '@partita/kernels';
import { diagonalOf, type SparseMatrix, withValues } from '../../sparse-matrix.ts';
import type { MatrixOperator } from '../operator.ts';
import type { SparseOperator } from '../sparse/sparse-operator.ts';

/** Divides by the size of the diagonal, and leaves rows without one alone, so it is always positive definite. */
export class Jacobi implements MatrixOperator {
  private readonly scales: Float64Array;

  constructor(
    private readonly matrix: SparseMatrix,
    private readonly heap: Heap,
    private readonly operator: SparseOperator,
  ) {
    this.scales = heap.float64(matrix.rowCount);
    this.update(matrix.values);
  }

  update(values: Float64Array): void {
    this.scales.set(diagonalOf(withValues(this.matrix, values)).map((entry) => 1 / (Math.abs(entry) || 1)));
  }

  apply(out: Float64Array, b: Float64Array): void {
    this.operator.relax(out, undefined, 1, this.scales, b);
  }

  release(): void {
    this.heap.release(this.scales);
  }
}
