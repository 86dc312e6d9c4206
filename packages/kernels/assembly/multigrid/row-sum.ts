// A sum of sparse rows, kept in a sparse set (Briggs and Torczon 1993), which needs no clearing. `terms` lists its
// columns in order of arrival, each with `lanes` values, for as many sums side by side; lanes are 1 or even. `places`
// holds each column's position in that list.

import { int, real, setInt, setReal } from '../sparse/arrays';

/** The address of a term's values. Its column follows them. */
export function term(terms: usize, lanes: i32, index: i32): usize {
  return terms + usize(8 * lanes + 4) * usize(index);
}

export function termColumn(terms: usize, lanes: i32, index: i32): i32 {
  return load<i32>(term(terms, lanes, index) + usize(8 * lanes));
}

/** Adds a row of a matrix, times the factor of each lane, to a sum of `countSoFar` terms, and gives their new count. */
export function addRow(
  terms: usize,
  places: usize,
  lanes: i32,
  countSoFar: i32,
  factors: usize,
  row: i32,
  rowStarts: usize,
  columns: usize,
  values: usize,
): i32 {
  const firstFactor = load<f64>(factors);
  const bytes = usize(8 * lanes);
  let count = countSoFar;
  for (let k = int(rowStarts, row), last = int(rowStarts, row + 1); k < last; k++) {
    const value = real(values, k);
    if (value === 0) continue;
    const column = int(columns, k);
    const place = int(places, column);
    const isKnown = place < count && inline.always(termColumn(terms, lanes, place)) === column;
    const target = inline.always(term(terms, lanes, isKnown ? place : count));
    if (!isKnown) {
      store<i32>(target + bytes, column);
      setInt(places, column, count++);
    }
    if (lanes === 1) store<f64>(target, (isKnown ? load<f64>(target) : 0) + firstFactor * value);
    else {
      for (let at: usize = 0; at < bytes; at += 16) {
        const product = f64x2.mul(v128.load(factors + at), f64x2.splat(value));
        v128.store(target + at, isKnown ? f64x2.add(v128.load(target + at), product) : product);
      }
    }
  }
  return count;
}

/** Lists the columns of a sum in ascending order, by Shell's sort. */
export function sortColumns(terms: usize, lanes: i32, count: i32, sorted: usize): void {
  for (let i = 0; i < count; i++) setInt(sorted, i, termColumn(terms, lanes, i));
  let gap = 1;
  while (gap < count >> 3) gap = 3 * gap + 1;
  for (; gap > 0; gap /= 3) {
    for (let i = gap; i < count; i++) {
      const column = int(sorted, i);
      let j = i;
      for (; j >= gap && int(sorted, j - gap) > column; j -= gap) setInt(sorted, j, int(sorted, j - gap));
      setInt(sorted, j, column);
    }
  }
}

/** Appends the nonzeros of one lane to `size` entries, and gives their new number. */
export function emit(
  terms: usize,
  places: usize,
  lanes: i32,
  lane: i32,
  count: i32,
  sorted: usize,
  columns: usize,
  values: usize,
  size: i32,
): i32 {
  let next = size;
  for (let i = 0; i < count; i++) {
    const value = real(term(terms, lanes, int(places, int(sorted, i))), lane);
    if (value === 0) continue;
    setInt(columns, next, int(sorted, i));
    setReal(values, next++, value);
  }
  return next;
}
