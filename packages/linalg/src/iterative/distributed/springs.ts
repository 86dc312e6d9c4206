import { diagonalOf, findEntry, type SparseMatrix, withValues } from '../../sparse-matrix.ts';

/** The matrix with a spring on each of `rows`, which is `strength` times as stiff as the row. Forms store all diagonals. */
export function withSprings(matrix: SparseMatrix, rows: Int32Array, strength = 1): SparseMatrix {
  if (rows.length === 0) return matrix;
  const { rowStarts, columns, values } = matrix;
  const diagonal = diagonalOf(matrix);
  // A constraint has no diagonal, but gets one when its neighbours are eliminated.
  const fillIn = (row: number): number =>
    columns.subarray(rowStarts[row], rowStarts[row + 1]).reduce((sum, column, i) => {
      const back = values[findEntry(matrix, column, row)] ?? 0;
      return diagonal[column] === 0 ? sum : sum - (values[rowStarts[row] + i] * back) / diagonal[column];
    }, 0);
  const held = values.slice();
  for (const row of rows) held[findEntry(matrix, row, row)] += strength * (diagonal[row] || fillIn(row));
  return withValues(matrix, held);
}
