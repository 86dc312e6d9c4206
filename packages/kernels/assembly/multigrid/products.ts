// Products of sparse matrices, row by row (Gustavson 1978). Each runs twice: with `outColumns` zero it writes the
// length of row i to `outStarts[i + 1]`, and once those are added up it writes the entries.
//
// A row is summed in a sparse set (Briggs and Torczon 1993), which needs no clearing. For rows of `width` columns it
// takes 16 bytes a column: the terms, each a value and its column, then the place of each column among the terms.

import { int, real, setInt, setReal } from '../sparse/arrays';
import { isStrong } from './aggregation';

const TERM: usize = 12;

function termColumn(terms: usize, index: i32): i32 {
  return load<i32>(terms + TERM * usize(index), 8);
}

function termValue(terms: usize, index: i32): f64 {
  return load<f64>(terms + TERM * usize(index));
}

/** Adds `factor` times a row of a matrix to a sum of `countSoFar` terms, and gives their new count. */
function addRow(
  terms: usize,
  width: i32,
  countSoFar: i32,
  factor: f64,
  row: i32,
  rowStarts: usize,
  columns: usize,
  values: usize,
): i32 {
  const places = terms + TERM * usize(width);
  let count = countSoFar;
  for (let k = int(rowStarts, row), last = int(rowStarts, row + 1); k < last; k++) {
    if (real(values, k) === 0) continue;
    const column = int(columns, k);
    const place = int(places, column);
    if (place < count && termColumn(terms, place) === column) {
      store<f64>(terms + TERM * usize(place), termValue(terms, place) + factor * real(values, k));
    } else {
      store<f64>(terms + TERM * usize(count), factor * real(values, k));
      store<i32>(terms + TERM * usize(count), column, 8);
      setInt(places, column, count++);
    }
  }
  return count;
}

/** Writes a finished row in order of its columns, by Shell's sort, or only its length. */
function emit(terms: usize, width: i32, count: i32, row: i32, starts: usize, columns: usize, values: usize): void {
  if (columns === 0) {
    setInt(starts, row + 1, count);
    return;
  }
  const start = int(starts, row);
  for (let i = 0; i < count; i++) setInt(columns, start + i, termColumn(terms, i));
  let gap = 1;
  while (gap < count >> 3) gap = 3 * gap + 1;
  for (; gap > 0; gap /= 3) {
    for (let i = start + gap; i < start + count; i++) {
      const column = int(columns, i);
      let j = i;
      for (; j >= start + gap && int(columns, j - gap) > column; j -= gap) setInt(columns, j, int(columns, j - gap));
      setInt(columns, j, column);
    }
  }
  const places = terms + TERM * usize(width);
  for (let k = start; k < start + count; k++) setReal(values, k, termValue(terms, int(places, int(columns, k))));
}

/** R A P, where P is `fine` by `coarse`. The workspace takes 16 bytes for each of both. */
export function galerkin(
  first: i32,
  end: i32,
  workspace: usize,
  outStarts: usize,
  outColumns: usize,
  outValues: usize,
  fine: i32,
  coarse: i32,
  rStarts: usize,
  rColumns: usize,
  rValues: usize,
  aStarts: usize,
  aColumns: usize,
  aValues: usize,
  pStarts: usize,
  pColumns: usize,
  pValues: usize,
): void {
  const left = workspace;
  const sum = workspace + (usize(fine) << 4);
  for (let row = first; row < end; row++) {
    let leftCount = 0;
    for (let k = int(rStarts, row), last = int(rStarts, row + 1); k < last; k++) {
      const factor = real(rValues, k);
      leftCount = inline.always(addRow(left, fine, leftCount, factor, int(rColumns, k), aStarts, aColumns, aValues));
    }
    let count = 0;
    for (let i = 0; i < leftCount; i++) {
      const factor = termValue(left, i);
      count = inline.always(addRow(sum, coarse, count, factor, termColumn(left, i), pStarts, pColumns, pValues));
    }
    emit(sum, coarse, count, row, outStarts, outColumns, outValues);
  }
}

/**
 * (I - weight scales A) T. With `thresholds`, the weak entries of A move to its diagonal first, which keeps the product
 * sparse and its row sums as they were. The workspace takes 16 bytes for each of the `coarse` columns.
 */
export function smoothProlongator(
  first: i32,
  end: i32,
  workspace: usize,
  outStarts: usize,
  outColumns: usize,
  outValues: usize,
  coarse: i32,
  weight: f64,
  scales: usize,
  thresholds: usize,
  aStarts: usize,
  aColumns: usize,
  aValues: usize,
  tStarts: usize,
  tColumns: usize,
  tValues: usize,
): void {
  for (let row = first; row < end; row++) {
    const scale = -weight * real(scales, row);
    let own = 1.0;
    let count = 0;
    for (let k = int(aStarts, row), last = int(aStarts, row + 1); k < last; k++) {
      const column = int(aColumns, k);
      const value = real(aValues, k);
      const isKept = column !== row && (thresholds ? isStrong(value, real(thresholds, row)) : value !== 0);
      if (!isKept) own += scale * value;
      else count = inline.always(addRow(workspace, coarse, count, scale * value, column, tStarts, tColumns, tValues));
    }
    count = inline.always(addRow(workspace, coarse, count, own, row, tStarts, tColumns, tValues));
    emit(workspace, coarse, count, row, outStarts, outColumns, outValues);
  }
}
