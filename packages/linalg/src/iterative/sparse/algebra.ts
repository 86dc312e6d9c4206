import { InputError } from '@partita/diagnostics';
import { findEntry, type SparseMatrix, type SparsePattern, withValues } from '../../sparse-matrix.ts';

/** Entries in any order, with rows and columns counted from 0. */
export interface Triplets {
  readonly rows: ArrayLike<number>;
  readonly columns: ArrayLike<number>;
  readonly values: ArrayLike<number>;
}

/** The positions in `order`, stably sorted by their keys, which lie below `keyCount`. */
function sortByKey(order: Int32Array, keys: ArrayLike<number>, keyCount: number): Int32Array {
  const next = new Int32Array(keyCount + 1);
  for (let k = 0; k < order.length; k++) next[keys[k] + 1]++;
  for (let key = 0; key < keyCount; key++) next[key + 1] += next[key];
  const sorted = new Int32Array(order.length);
  for (let k = 0; k < order.length; k++) sorted[next[keys[order[k]]]++] = order[k];
  return sorted;
}

export function checkSize(rowCount: number, columnCount: number): void {
  if (![rowCount, columnCount].every((size) => Number.isInteger(size) && size >= 0)) {
    throw new InputError(`a matrix cannot have the size ${rowCount} x ${columnCount}`);
  }
}

/** The matrix with the given entries. Those in the same place add up. */
export function fromTriplets(rowCount: number, columnCount: number, triplets: Triplets): SparseMatrix {
  const count = triplets.values.length;
  checkSize(rowCount, columnCount);
  if (triplets.rows.length !== count || triplets.columns.length !== count) {
    const lengths = `${triplets.rows.length}, ${triplets.columns.length} and ${count}`;
    throw new InputError(`rows, columns and values must be equally long, but have ${lengths} entries`);
  }
  const given = new Int32Array(count);
  for (let k = 0; k < count; k++) {
    const row = triplets.rows[k];
    const column = triplets.columns[k];
    if (row >>> 0 !== row || column >>> 0 !== column || row >= rowCount || column >= columnCount) {
      throw new InputError(
        `a ${rowCount} x ${columnCount} matrix has no entry (${row}, ${column}); indices start at 0`,
      );
    }
    given[k] = k;
  }
  const order = sortByKey(sortByKey(given, triplets.columns, columnCount), triplets.rows, rowCount);
  const rowStarts = new Int32Array(rowCount + 1);
  const columns = new Int32Array(count);
  const values = new Float64Array(count);
  let size = 0;
  for (let row = 0, k = 0; row < rowCount; row++) {
    for (; k < count && triplets.rows[order[k]] === row; k++) {
      const column = triplets.columns[order[k]];
      if (size === rowStarts[row] || columns[size - 1] !== column) columns[size++] = column;
      values[size - 1] += triplets.values[order[k]];
    }
    rowStarts[row + 1] = size;
  }
  return { rowCount, columnCount, rowStarts, columns: columns.slice(0, size), values: values.slice(0, size) };
}

/** The row of each entry. */
export function rowsOf({ rowCount, rowStarts }: SparsePattern): Int32Array {
  const rows = new Int32Array(rowStarts[rowCount]);
  for (let row = 0; row < rowCount; row++) for (let k = rowStarts[row]; k < rowStarts[row + 1]; k++) rows[k] = row;
  return rows;
}

/** Whether the row couples its unknown to another. That of a prescribed value does not. */
export function isCoupled({ rowStarts, columns, values }: SparseMatrix, row: number): boolean {
  for (let k = rowStarts[row]; k < rowStarts[row + 1]; k++) if (columns[k] !== row && values[k] !== 0) return true;
  return false;
}

export function transpose(matrix: SparseMatrix): SparseMatrix {
  const { rowCount, columnCount, columns, values } = matrix;
  return fromTriplets(columnCount, rowCount, { rows: columns, columns: rowsOf(matrix), values });
}

/** A linear combination of matrices of one size, on the union of their patterns. */
export function sumOf(...terms: (readonly [coefficient: number, matrix: SparseMatrix])[]): SparseMatrix {
  const [[, first]] = terms;
  if (terms.every(([, matrix]) => matrix.columns === first.columns)) {
    const values = new Float64Array(first.values.length);
    for (const [factor, term] of terms) for (let k = 0; k < values.length; k++) values[k] += factor * term.values[k];
    return withValues(first, values);
  }
  const count = terms.reduce((total, [, matrix]) => total + matrix.values.length, 0);
  const all = { rows: new Int32Array(count), columns: new Int32Array(count), values: new Float64Array(count) };
  let offset = 0;
  for (const [factor, matrix] of terms) {
    all.rows.set(rowsOf(matrix), offset);
    all.columns.set(matrix.columns, offset);
    for (const value of matrix.values) all.values[offset++] = factor * value;
  }
  return fromTriplets(first.rowCount, first.columnCount, all);
}

/** Part of a larger matrix, whose values it can take again. */
export interface Submatrix extends SparseMatrix {
  /** Copies its entries from new values of the whole matrix, and gives its own values. */
  refresh(wholeValues: Float64Array): Float64Array;
}

/** The indices from `start` up to `end`. */
export function indexRange(start: number, end: number): Int32Array {
  const indices = new Int32Array(end - start);
  for (let i = 0; i < indices.length; i++) indices[i] = start + i;
  return indices;
}

/** The entries of `matrix` in the given rows and columns. The columns must ascend. */
export function submatrix(matrix: SparseMatrix, rows: Int32Array, columns: Int32Array = rows): Submatrix {
  const chosen = { rowCount: 1, columnCount: 0, rowStarts: Int32Array.of(0, columns.length), columns };
  const [lowest, highest] = [columns[0], columns[columns.length - 1]];
  const isRange = highest - lowest + 1 === columns.length;
  const most = rows.reduce((total, row) => total + matrix.rowStarts[row + 1] - matrix.rowStarts[row], 0);
  const rowStarts = new Int32Array(rows.length + 1);
  const [kept, origins] = [new Int32Array(most), new Int32Array(most)];
  let size = 0;
  for (let i = 0; i < rows.length; i++) {
    for (let k = matrix.rowStarts[rows[i]]; k < matrix.rowStarts[rows[i] + 1]; k++) {
      const column = matrix.columns[k];
      const place = isRange ? (column <= highest ? column - lowest : -1) : findEntry(chosen, 0, column);
      if (place < 0) continue;
      kept[size] = place;
      origins[size++] = k;
    }
    rowStarts[i + 1] = size;
  }
  const sources = origins.slice(0, size);
  const values = new Float64Array(size);
  const refresh = (wholeValues: Float64Array): Float64Array => {
    for (let k = 0; k < values.length; k++) values[k] = wholeValues[sources[k]];
    return values;
  };
  const pattern = { rowCount: rows.length, columnCount: columns.length, rowStarts, columns: kept.slice(0, size) };
  return { ...pattern, values: refresh(matrix.values), refresh };
}
