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

/** Sets the number of steps from `start` wherever `distances` holds -1 and can be reached, and lists those from near to far. */
function search({ rowStarts, columns }: SparsePattern, start: number, distances: Int32Array): number[] {
  const queue = [start];
  distances[start] = 0;
  for (const row of queue) {
    for (let k = rowStarts[row]; k < rowStarts[row + 1]; k++) {
      if (distances[columns[k]] !== -1) continue;
      distances[columns[k]] = distances[row] + 1;
      queue.push(columns[k]);
    }
  }
  return queue;
}

/**
 * The unknowns piece by piece, each in order of the difference of the distances from two far ends, which grows like a
 * coordinate between them. The work arrays hold no -1 before or after.
 */
function alongGraph(pattern: SparsePattern, rows: Int32Array, [seen, near, far]: Int32Array[]): Int32Array {
  const order = new Int32Array(rows.length);
  let count = 0;
  for (const row of rows) seen[row] = -1;
  for (const seed of rows) {
    if (seen[seed] !== -1) continue;
    const piece = search(pattern, seed, seen);
    let end = piece[piece.length - 1];
    for (const distances of [near, far]) {
      for (const row of piece) distances[row] = -1;
      end = search(pattern, end, distances).at(-1) as number;
      // A pattern that is not symmetric may offer no way back.
      for (const row of piece) distances[row] = Math.max(0, distances[row]);
    }
    order.set(
      piece.sort((a, b) => near[a] - far[a] - (near[b] - far[b]) || a - b),
      count,
    );
    count += piece.length;
  }
  return order;
}

/** Cuts each set of unknowns into `count` parts of equal size, by recursive bisection of their positions or graph. */
export function bisect(pattern: SparsePattern, sets: Int32Array[], count: number, hints: MatrixHints): Int32Array[] {
  const { coordinates, dimension } = hints;
  const work = [0, 1, 2].map(() => new Int32Array(pattern.rowCount));
  const ordered = (rows: Int32Array): Int32Array =>
    coordinates && dimension ? alongLongestAxis(rows, coordinates, dimension) : alongGraph(pattern, rows, work);
  const cut = (rows: Int32Array, parts: number): Int32Array[] => {
    if (parts === 1) return [rows];
    const order = ordered(rows);
    const middle = Math.round((rows.length * (parts >> 1)) / parts);
    return [...cut(order.subarray(0, middle), parts >> 1), ...cut(order.subarray(middle), parts - (parts >> 1))];
  };
  return sets.flatMap((rows) => cut(rows, Math.min(count, rows.length)));
}

/** Grows each part by layers of neighbours. The partition of unity falls linearly across them. `addOthers` adds the weights of parts elsewhere to those given. */
export function overlap(
  matrix: SparseMatrix,
  parts: Int32Array[],
  layers: number,
  addOthers?: (totals: Float64Array) => void,
): Subdomain[] {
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
  addOthers?.(totals);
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
