/** Where a matrix has entries, in compressed rows. Within a row the columns ascend. */
export interface SparsePattern {
  readonly rowCount: number;
  readonly columnCount: number;
  /** Row i has the entries from `rowStarts[i]` up to `rowStarts[i + 1]`. */
  readonly rowStarts: Int32Array;
  readonly columns: Int32Array;
}

/** A symmetric matrix stores both its triangles. */
export interface SparseMatrix extends SparsePattern {
  readonly values: Float64Array;
}

/** The index of the entry in `row` and `column`, or -1 if the pattern has none. */
export function findEntry({ rowStarts, columns }: SparsePattern, row: number, column: number): number {
  let low = rowStarts[row];
  let high = rowStarts[row + 1];
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (columns[middle] === column) return middle;
    if (columns[middle] < column) low = middle + 1;
    else high = middle;
  }
  return -1;
}

/** The matrix with this pattern and these values; nothing is copied. */
export function withValues(pattern: SparsePattern, values: Float64Array): SparseMatrix {
  const { rowCount, columnCount, rowStarts, columns } = pattern;
  return { rowCount, columnCount, rowStarts, columns, values };
}

export function diagonalOf(matrix: SparseMatrix): Float64Array {
  const diagonal = new Float64Array(matrix.rowCount);
  for (let row = 0; row < diagonal.length; row++) {
    const entry = findEntry(matrix, row, row);
    if (entry >= 0) diagonal[row] = matrix.values[entry];
  }
  return diagonal;
}

/** Where each row's diagonal entry is stored. The pattern must have them all. */
export function diagonalEntries({ rowCount, rowStarts, columns }: SparsePattern): Int32Array {
  const entries = rowStarts.slice(0, rowCount);
  for (let row = 0; row < rowCount; row++) while (columns[entries[row]] < row) entries[row]++;
  return entries;
}
