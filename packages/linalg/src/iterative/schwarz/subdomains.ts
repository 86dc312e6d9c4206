import { findEntry, type SparseMatrix, type SparsePattern } from '../../sparse-matrix.ts';
import type { MatrixHints } from '../solver/hints.ts';

/** Unknowns in ascending order, with the values there of a partition of unity. */
export interface Subdomain {
  readonly rows: Int32Array;
  readonly shares: Float64Array;
}

/** The unknowns in order along the axis on which they spread most. */
function alongLongestAxis(rows: Int32Array, coordinates: Float64Array, dimension: number): Int32Array {
  const extents = Array.from({ length: dimension }, (_, axis) => {
    let [low, high] = [Infinity, -Infinity];
    for (const row of rows) {
      low = Math.min(low, coordinates[row * dimension + axis]);
      high = Math.max(high, coordinates[row * dimension + axis]);
    }
    return high - low;
  });
  const axis = extents.indexOf(Math.max(...extents));
  return rows.toSorted((a, b) => coordinates[a * dimension + axis] - coordinates[b * dimension + axis] || a - b);
}

/**
 * Writes the number of steps from `start` to each of `rows` into `distances`, which holds no -1, and gives the farthest.
 * Pieces that cannot be reached follow each other.
 */
function measure(
  { rowStarts, columns }: SparsePattern,
  rows: Int32Array,
  start: number,
  distances: Int32Array,
): number {
  for (const row of rows) distances[row] = -1;
  const queue = new Int32Array(rows.length);
  let [head, tail] = [0, 0];
  const visit = (row: number, distance: number): void => {
    if (distances[row] !== -1) return;
    distances[row] = distance;
    queue[tail++] = row;
  };
  for (let i = -1; i < rows.length; i++) {
    visit(i < 0 ? start : rows[i], tail === 0 ? 0 : distances[queue[tail - 1]] + 1);
    for (; head < tail; head++) {
      const row = queue[head];
      for (let k = rowStarts[row]; k < rowStarts[row + 1]; k++) visit(columns[k], distances[row] + 1);
    }
  }
  return queue[tail - 1];
}

/** Cuts each set of unknowns into `count` parts of equal size, by recursive bisection of their positions or graph. */
export function bisect(pattern: SparsePattern, sets: Int32Array[], count: number, hints: MatrixHints): Int32Array[] {
  const { coordinates, dimension } = hints;
  const [near, far] = [new Int32Array(pattern.rowCount), new Int32Array(pattern.rowCount)];
  const ordered = (rows: Int32Array): Int32Array => {
    if (coordinates && dimension) return alongLongestAxis(rows, coordinates, dimension);
    // The difference of the distances from two far ends grows like a coordinate between them.
    const end = measure(pattern, rows, measure(pattern, rows, rows[0], near), near);
    measure(pattern, rows, end, far);
    return rows.toSorted((a, b) => near[a] - far[a] - (near[b] - far[b]) || a - b);
  };
  const cut = (rows: Int32Array, parts: number): Int32Array[] => {
    if (parts === 1) return [rows];
    const order = ordered(rows);
    const middle = Math.round((rows.length * (parts >> 1)) / parts);
    return [...cut(order.subarray(0, middle), parts >> 1), ...cut(order.subarray(middle), parts - (parts >> 1))];
  };
  return sets.flatMap((rows) => cut(rows, Math.min(count, rows.length)));
}

/** Grows each part by layers of neighbours. The partition of unity falls linearly across them. */
export function overlap(matrix: SparseMatrix, parts: Int32Array[], layers: number): Subdomain[] {
  const { rowCount, rowStarts, columns, values } = matrix;
  const isConstraint = (row: number): boolean => !values[findEntry(matrix, row, row)];
  const [heights, totals] = [new Int32Array(rowCount), new Float64Array(rowCount)];
  const subdomains = parts.map((part) => {
    const members = Array.from(part);
    for (const row of part) heights[row] = layers + 2;
    for (let i = 0; i < members.length; i++) {
      const row = members[i];
      // A constraint takes all its unknowns along, or the subdomain's matrix could be singular.
      const isRim = heights[row] <= 2;
      if (isRim && !isConstraint(row)) continue;
      for (let k = rowStarts[row]; k < rowStarts[row + 1]; k++) {
        if (heights[columns[k]] > 0 || (isRim && isConstraint(columns[k]))) continue;
        heights[columns[k]] = heights[row] - 1;
        members.push(columns[k]);
      }
    }
    const rows = Int32Array.from(members).sort();
    const shares = new Float64Array(rows.length).map((_, i) => heights[rows[i]] - 1);
    rows.forEach((row, i) => {
      totals[row] += shares[i];
      heights[row] = 0;
    });
    return { rows, shares };
  });
  return subdomains.map(({ rows, shares }) => ({ rows, shares: shares.map((share, i) => share / totals[rows[i]]) }));
}

/** All subdomains end to end. */
export function concatenate(subdomains: readonly Subdomain[]): Subdomain {
  const size = subdomains.reduce((total, { rows }) => total + rows.length, 0);
  const all = { rows: new Int32Array(size), shares: new Float64Array(size) };
  let offset = 0;
  for (const { rows, shares } of subdomains) {
    all.rows.set(rows, offset);
    all.shares.set(shares, offset);
    offset += rows.length;
  }
  return all;
}
