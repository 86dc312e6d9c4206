// The partial factorization of one front, recursive in its columns (Toledo 1997).

import { int, setInt } from '../sparse/arrays';
import { Front } from './front';
import { update, updateByPivot } from './update';

/** A pivot must be this large, relative to its column. Columns without one are left to the parent front. */
const THRESHOLD = 0.01;
/** The diagonal is kept while it is this large, relative to the best candidate. */
const DIAGONAL_PREFERENCE = 0.1;

function middleOf(first: i32, end: i32): i32 {
  return first + (((end - first + 7) >> 3) << 2);
}

/**
 * L D L^T without pivoting. On entry the `reciprocals` hold the matrix's own diagonal. Returns `end`, or the first column
 * whose pivot is not positive.
 */
export function eliminateDefinite(front: Front, first: i32, end: i32): i32 {
  if (end - first > 4) {
    const middle = middleOf(first, end);
    const reached = eliminateDefinite(front, first, middle);
    if (reached < middle) return reached;
    update(front, first, middle, middle, end);
    return eliminateDefinite(front, middle, end);
  }
  for (let k = first; k < end; k++) {
    const pivot = front.spread(front.at(k, k));
    const least = f64x2.mul(f64x2.abs(front.reciprocal(k)), f64x2.splat(front.negligible));
    if (!i64x2.all_true(f64x2.gt(pivot, least))) return k;
    v128.store(front.reciprocals + (usize(k) << 4), f64x2.div(f64x2.splat(1), pivot));
    updateByPivot(front, k, end);
  }
  return end;
}

function swapLines(a: usize, b: usize, step: usize, count: i32): void {
  for (let offset: usize = 0, end = step * usize(count); offset < end; offset += step) {
    const kept = load<f64>(a + offset);
    store<f64>(a + offset, load<f64>(b + offset));
    store<f64>(b + offset, kept);
  }
}

function swapLabels(labels: usize, i: i32, j: i32): void {
  const kept = int(labels, i);
  setInt(labels, i, int(labels, j));
  setInt(labels, j, kept);
}

function swapRows(front: Front, i: i32, j: i32): void {
  if (i === j) return;
  swapLines(front.at(i, 0), front.at(j, 0), front.columnStep, front.size);
  swapLabels(front.rows, i, j);
}

function swapRowsAndColumns(front: Front, i: i32, j: i32): void {
  if (i === j) return;
  swapRows(front, i, j);
  swapLines(front.at(0, i), front.at(0, j), 8, front.size);
  swapLabels(front.columns, i, j);
}

/** May read one entry beyond `end`, which is padding. */
function largestEntry(first: usize, end: usize): f64 {
  let largest = f64x2.splat(0);
  for (let at = first; at < end; at += 16) largest = f64x2.pmax(largest, f64x2.abs(v128.load(at)));
  return max(f64x2.extract_lane(largest, 0), f64x2.extract_lane(largest, 1));
}

/** The row of an acceptable pivot for step `k` in `column`, or -1. */
function findPivot(front: Front, k: i32, column: i32): i32 {
  const largest = largestEntry(front.at(k, column), front.at(front.size, column));
  if (!(largest > front.negligible)) return -1;
  const diagonal = abs(load<f64>(front.at(column, column)));
  if (diagonal >= DIAGONAL_PREFERENCE * largest) return column;
  let best = column;
  let size = diagonal / DIAGONAL_PREFERENCE;
  if (diagonal < THRESHOLD * largest) size = 0;
  for (let row = k; row < front.candidates; row++) {
    const entry = abs(load<f64>(front.at(row, column)));
    if (entry > size) {
      best = row;
      size = entry;
    }
  }
  return size >= THRESHOLD * largest ? best : -1;
}

/** Eliminates the columns of the range that have a pivot, and returns their end. The others follow, up to date. */
function eliminateRange(front: Front, first: i32, end: i32): i32 {
  if (end - first > 4) {
    const middle = middleOf(first, end);
    const reached = eliminateRange(front, first, middle);
    update(front, first, reached, middle, end);
    const failed = middle - reached;
    for (let i = 0; i < min(failed, end - middle); i++) swapRowsAndColumns(front, reached + i, end - 1 - i);
    const last = eliminateRange(front, reached, end - failed);
    update(front, reached, last, end - failed, end);
    return last;
  }
  let k = first;
  for (let column = first; column < end; column++) {
    const row = findPivot(front, k, column);
    if (row < 0) continue;
    swapRows(front, row, column);
    swapRowsAndColumns(front, k, column);
    v128.store(front.reciprocals + (usize(k) << 4), f64x2.splat(1 / load<f64>(front.at(k, k))));
    updateByPivot(front, k++, end);
  }
  return k;
}

/** L D U with threshold pivoting among the candidates. Returns the number of pivots. */
export function eliminateWithPivoting(front: Front): i32 {
  let pivots = 0;
  for (let before = -1; before < pivots && pivots < front.candidates; ) {
    before = pivots;
    pivots = eliminateRange(front, pivots, front.candidates);
  }
  return pivots;
}
