import { InputError } from '@partita/diagnostics';
import type { MatrixHints } from '../iterative/solver/hints.ts';
import { checkSize, fromTriplets, rowsOf } from '../iterative/sparse/algebra.ts';
import type { SparseMatrix } from '../sparse-matrix.ts';

/** A sparse matrix that may be complex: `values` are then the real parts. */
export interface Matrix extends SparseMatrix {
  readonly imaginary?: Float64Array;
}

/** Compressed rows in any arrays, with the columns of a row in any order; or dense rows. */
export type MatrixLike =
  | {
      readonly rowCount: number;
      readonly columnCount: number;
      readonly rowStarts: ArrayLike<number>;
      readonly columns: ArrayLike<number>;
      readonly values: ArrayLike<number>;
      readonly imaginary?: ArrayLike<number>;
    }
  | readonly ArrayLike<number>[];

export interface Vector<Numbers = Float64Array> {
  readonly real: Numbers;
  readonly imaginary?: Numbers;
}

/** Real numbers, real and imaginary parts, or a matrix of one column or row. */
export type VectorLike = ArrayLike<number> | Vector<ArrayLike<number>> | Matrix;

/** A copy of `given`, which must hold finite numbers, and `length` of them if that is given. */
export function toNumbers(name: string, given: ArrayLike<number>, length?: number): Float64Array {
  if (typeof given !== 'object' || typeof given?.length !== 'number') {
    throw new InputError(`${name} must be an array of numbers`);
  }
  if (length !== undefined && given.length !== length) {
    throw new InputError(`${name} must have ${length} entries, but has ${given.length}`);
  }
  for (let i = 0; i < given.length; i++) {
    if (!Number.isFinite(given[i])) throw new InputError(`entry ${i} of ${name} is not a finite number: ${given[i]}`);
  }
  return Float64Array.from(given);
}

function toIndices(name: string, given: ArrayLike<number>, length: number, most: number): Int32Array {
  const numbers = toNumbers(name, given, length);
  const wrong = numbers.findIndex((value) => !Number.isInteger(value) || value < 0 || value > most);
  if (wrong < 0) return Int32Array.from(numbers);
  throw new InputError(`entry ${wrong} of ${name} must be a whole number from 0 to ${most}, but is ${numbers[wrong]}`);
}

function fromDenseRows(given: readonly ArrayLike<number>[]): Matrix {
  const columnCount = given[0]?.length ?? 0;
  const entries = { rows: [] as number[], columns: [] as number[], values: [] as number[] };
  given.forEach((numbers, row) => {
    toNumbers(`row ${row} of the matrix`, numbers, columnCount).forEach((value, column) => {
      if (value === 0) return;
      entries.rows.push(row);
      entries.columns.push(column);
      entries.values.push(value);
    });
  });
  return fromTriplets(given.length, columnCount, entries);
}

/** A checked copy, in the order of its entries. */
export function toMatrix(given: MatrixLike): Matrix {
  if (Array.isArray(given)) return fromDenseRows(given);
  if (typeof given !== 'object' || given === null || !('rowStarts' in given)) {
    throw new InputError(
      'a matrix must be a list of rows, or have rowCount, columnCount, rowStarts, columns and values',
    );
  }
  const { rowCount, columnCount } = given;
  checkSize(rowCount, columnCount);
  const values = toNumbers('values', given.values);
  const rowStarts = toIndices('rowStarts', given.rowStarts, rowCount + 1, values.length);
  if (rowStarts[0] !== 0 || rowStarts[rowCount] !== values.length || rowStarts.some((at, i) => at < rowStarts[i - 1])) {
    throw new InputError(`rowStarts must rise from 0 to the number of entries, ${values.length}`);
  }
  const columns = toIndices('columns', given.columns, values.length, columnCount - 1);
  const imaginary = given.imaginary && toNumbers('imaginary', given.imaginary, values.length);
  return { rowCount, columnCount, rowStarts, columns, values, ...(imaginary && { imaginary }) };
}

/** The matrix with ascending columns in each row, and with entries in the same place added up. */
export function inOrder(matrix: Matrix): Matrix {
  const { rowCount, columnCount, columns, values, imaginary } = matrix;
  const rows = rowsOf(matrix);
  if (columns.every((column, k) => rows[k] !== rows[k - 1] || column > columns[k - 1])) return matrix;
  const sorted = (parts: Float64Array): SparseMatrix =>
    fromTriplets(rowCount, columnCount, { rows, columns, values: parts });
  return { ...sorted(values), ...(imaginary && { imaginary: sorted(imaginary).values }) };
}

export function toVector(name: string, given: VectorLike, length?: number): Vector {
  if (typeof given === 'object' && given !== null && 'rowStarts' in given) {
    const matrix = toMatrix(given);
    const { rowCount, columnCount } = matrix;
    if (rowCount !== 1 && columnCount !== 1) {
      throw new InputError(`${name} must be a single column, but is ${rowCount} x ${columnCount}`);
    }
    const places = columnCount === 1 ? rowsOf(matrix) : matrix.columns;
    const spread = (parts: Float64Array): Float64Array => {
      const numbers = new Float64Array(rowCount * columnCount);
      for (let k = 0; k < places.length; k++) numbers[places[k]] += parts[k];
      return numbers;
    };
    return toVector(
      name,
      { real: spread(matrix.values), imaginary: matrix.imaginary && spread(matrix.imaginary) },
      length,
    );
  }
  const parts = typeof given === 'object' && given !== null && 'real' in given ? given : { real: given };
  const real = toNumbers(name, parts.real, length);
  if (!parts.imaginary) return { real };
  return { real, imaginary: toNumbers(`the imaginary part of ${name}`, parts.imaginary, real.length) };
}

/** The hints that users may give, in any arrays. */
export type HintsLike = {
  readonly [Name in keyof MatrixHints]: MatrixHints[Name] extends Float64Array | Int32Array | undefined
    ? ArrayLike<number>
    : MatrixHints[Name];
};

export const HINT_NAMES = ['coordinates', 'dimension', 'components', 'nodes', 'nearNullSpace', 'weights', 'solves'];

export function toHints(given: HintsLike, size: number): MatrixHints {
  const { coordinates, components, nodes, nearNullSpace, weights, solves } = given;
  const dimension = given.dimension ?? (coordinates && coordinates.length / size);
  if (dimension !== undefined && ![1, 2, 3].includes(dimension)) {
    throw new InputError(`each unknown must have 1, 2 or 3 coordinates, not ${dimension}`);
  }
  if (solves !== undefined && !(solves >= 1)) throw new InputError(`solves must be at least 1, but is ${solves}`);
  if (nearNullSpace && !Array.isArray(nearNullSpace)) throw new InputError('nearNullSpace must be a list of vectors');
  return {
    dimension,
    solves,
    coordinates: coordinates && toNumbers('coordinates', coordinates, size * (dimension ?? 0)),
    components: components && toIndices('components', components, size, size - 1),
    nodes: nodes && toIndices('nodes', nodes, size, size - 1),
    nearNullSpace: nearNullSpace?.map((mode, i) => toNumbers(`vector ${i} of nearNullSpace`, mode, size)),
    weights: weights && toNumbers('weights', weights, size),
  };
}
