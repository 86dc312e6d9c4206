// Graphs in compressed rows. Output and scratch arrays must be zero.

import { int, setInt } from '../sparse/arrays';
import { accumulate, advance, fill, NONE, part } from './arrays';

/** The first row whose entries lie outside the `edges`, or whose columns do not ascend within the matrix; else -1. */
export function findDisorder(size: i32, edges: i32, starts: usize, columns: usize): i32 {
  for (let row = 0, k = 0; row < size; row++) {
    const end = int(starts, row + 1);
    if (int(starts, row) !== k || end < k || end > edges) return row;
    for (let previous = -1; k < end; k++) {
      if (int(columns, k) <= previous || int(columns, k) >= size) return row;
      previous = int(columns, k);
    }
  }
  return NONE;
}

export function isSymmetric(size: i32, starts: usize, columns: usize, scratch: usize): bool {
  for (let row = 0; row < size; row++) {
    for (let k = int(starts, row), end = int(starts, row + 1); k < end; k++) {
      const column = int(columns, k);
      const mirror = int(starts, column) + advance(scratch, column, 1);
      if (mirror >= int(starts, column + 1) || int(columns, mirror) !== row) return false;
    }
  }
  return true;
}

/** Lists each column's `rows`, and the indices of its `entries` in the original. */
export function transpose(
  size: i32,
  starts: usize,
  columns: usize,
  columnStarts: usize,
  rows: usize,
  entries: usize,
): void {
  for (let k = 0, end = int(starts, size); k < end; k++) advance(columnStarts, int(columns, k), 1);
  accumulate(columnStarts, size + 1);
  for (let row = size - 1; row >= 0; row--) {
    for (let k = int(starts, row), end = int(starts, row + 1); k < end; k++) {
      const slot = advance(columnStarts, int(columns, k), -1) - 1;
      setInt(rows, slot, row);
      setInt(entries, slot, k);
    }
  }
}

/** The union of two patterns with sorted rows. */
export function unite(
  size: i32,
  startsA: usize,
  a: usize,
  startsB: usize,
  b: usize,
  starts: usize,
  union: usize,
): void {
  for (let row = 0, i = 0, j = 0, count = 0; row < size; row++) {
    const endA = int(startsA, row + 1);
    const endB = int(startsB, row + 1);
    while (i < endA || j < endB) {
      const fromA = i < endA ? int(a, i) : size;
      const fromB = j < endB ? int(b, j) : size;
      setInt(union, count++, min(fromA, fromB));
      i += i32(fromA <= fromB);
      j += i32(fromB <= fromA);
    }
    setInt(starts, row + 1, count);
  }
}

/** Whether two neighbours have the same other neighbours. */
function areTwins(u: i32, v: i32, starts: usize, columns: usize): bool {
  const endU = int(starts, u + 1);
  const endV = int(starts, v + 1);
  let i = int(starts, u);
  let j = int(starts, v);
  while (true) {
    while (i < endU && (int(columns, i) === u || int(columns, i) === v)) i++;
    while (j < endV && (int(columns, j) === u || int(columns, j) === v)) j++;
    if (i === endU || j === endV) return i === endU && j === endV;
    if (int(columns, i++) !== int(columns, j++)) return false;
  }
}

function hashRow(row: i32, starts: usize, columns: usize): i32 {
  let hash = row * row;
  for (let k = int(starts, row), end = int(starts, row + 1); k < end; k++) {
    const column = int(columns, k);
    hash += column === row ? 0 : column * column;
  }
  return hash;
}

/**
 * Joins unknowns with the same neighbours into weighted nodes (Ashcraft 1995), and returns how many there are. `leaders`
 * gets one unknown of each. Nearly full rows, which would make ordering quadratic, get no node. `scratch`: 2 size.
 */
export function compress(
  size: i32,
  starts: usize,
  columns: usize,
  nodeOf: usize,
  leaders: usize,
  weights: usize,
  nodeStarts: usize,
  neighbours: usize,
  scratch: usize,
): i32 {
  const hashes = scratch;
  const seenBy = part(scratch, size, 1);
  const longest = i32(10 * sqrt(f64(size)));
  for (let row = 0; row < size; row++) setInt(hashes, row, hashRow(row, starts, columns));
  fill(nodeOf, size, NONE);
  let count = 0;
  for (let row = 0; row < size; row++) {
    const end = int(starts, row + 1);
    if (int(nodeOf, row) !== NONE || end - int(starts, row) > longest) continue;
    setInt(nodeOf, row, count);
    setInt(leaders, count, row);
    setInt(weights, count, 1);
    for (let k = int(starts, row); k < end; k++) {
      const other = int(columns, k);
      if (int(hashes, other) !== int(hashes, row) || int(nodeOf, other) !== NONE) continue;
      if (!areTwins(row, other, starts, columns)) continue;
      setInt(nodeOf, other, count);
      advance(weights, count, 1);
    }
    count++;
  }
  for (let node = 0, length = 0; node < count; node++) {
    const row = int(leaders, node);
    setInt(seenBy, node, node + 1);
    for (let k = int(starts, row), end = int(starts, row + 1); k < end; k++) {
      const other = int(nodeOf, int(columns, k));
      if (other === NONE || int(seenBy, other) === node + 1) continue;
      setInt(seenBy, other, node + 1);
      setInt(neighbours, length++, other);
    }
    setInt(nodeStarts, node + 1, length);
  }
  return count;
}
