// Products of sparse matrices, row by row (Gustavson 1978). A kernel writes the length of row i to `lengths[i + 1]` and
// appends its entries to the output. It gives the row that it reached before that was full.
//
// The workspace holds the places of the coarse columns, as many sorted columns, and the terms of the resulting row.

import { int, real, setInt, setReal } from '../sparse/arrays';
import { isStrong } from './aggregation';
import { addRow, emit, sortColumns, term, termColumn } from './row-sum';

/** Adds up the rows of a matrix that the terms of `source` name, and gives the number of terms. */
function multiply(
  terms: usize,
  places: usize,
  lanes: i32,
  source: usize,
  sourceCount: i32,
  rowStarts: usize,
  columns: usize,
  values: usize,
): i32 {
  let count = 0;
  for (let i = 0; i < sourceCount; i++) {
    const factors = term(source, lanes, i);
    const row = termColumn(source, lanes, i);
    if (lanes === 1) count = inline.always(addRow(terms, places, 1, count, factors, row, rowStarts, columns, values));
    else count = inline.always(addRow(terms, places, lanes, count, factors, row, rowStarts, columns, values));
  }
  return count;
}

/**
 * R A P, where P is `fine` by `coarse`. The `group` rows of one node have the same columns, so they go side by side.
 * The workspace goes on with the places of the fine columns, a factor for each lane, and twice `reach` terms.
 */
export function galerkin(
  first: i32,
  end: i32,
  workspace: usize,
  lengths: usize,
  outColumns: usize,
  outValues: usize,
  capacity: i32,
  coarse: i32,
  group: i32,
  fine: i32,
  reach: i32,
  rStarts: usize,
  rColumns: usize,
  rValues: usize,
  aStarts: usize,
  aColumns: usize,
  aValues: usize,
  pStarts: usize,
  pColumns: usize,
  pValues: usize,
): i32 {
  const lanes = group === 1 ? 1 : group + (group & 1);
  const sorted = workspace + 4 * usize(coarse);
  const rap = sorted + 4 * usize(coarse);
  const places = term(rap, lanes, coarse);
  const unit = places + 4 * usize(fine);
  const r = term(unit, lanes, 1);
  const ra = term(r, lanes, reach);
  let size = 0;
  for (let row = first; row < end; row += group) {
    const rows = min(group, end - row);
    let count = 0;
    for (let lane = 0; lane < rows; lane++) {
      setReal(unit, lane, 1);
      count = addRow(r, places, lanes, count, unit, row + lane, rStarts, rColumns, rValues);
      setReal(unit, lane, 0);
    }
    count = multiply(ra, places, lanes, r, count, aStarts, aColumns, aValues);
    count = multiply(rap, workspace, lanes, ra, count, pStarts, pColumns, pValues);
    if (size + rows * count > capacity) return row;
    sortColumns(rap, lanes, count, sorted);
    for (let lane = 0; lane < rows; lane++) {
      const next = emit(rap, workspace, lanes, lane, count, sorted, outColumns, outValues, size);
      setInt(lengths, row + lane + 1, next - size);
      size = next;
    }
  }
  return end;
}

/**
 * (I - weight scales A) T. With `thresholds`, the weak entries of A move to its diagonal first, which keeps the product
 * sparse and its row sums as they were. The workspace goes on with one factor.
 */
export function smoothProlongator(
  first: i32,
  end: i32,
  workspace: usize,
  lengths: usize,
  outColumns: usize,
  outValues: usize,
  capacity: i32,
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
): i32 {
  const sorted = workspace + 4 * usize(coarse);
  const sum = sorted + 4 * usize(coarse);
  const factor = term(sum, 1, coarse);
  let size = 0;
  for (let row = first; row < end; row++) {
    const scale = -weight * real(scales, row);
    let own = 1.0;
    let count = 0;
    for (let k = int(aStarts, row), last = int(aStarts, row + 1); k < last; k++) {
      const column = int(aColumns, k);
      const value = real(aValues, k);
      if (column !== row && (thresholds ? isStrong(value, real(thresholds, row)) : value !== 0)) {
        store<f64>(factor, scale * value);
        count = inline.always(addRow(sum, workspace, 1, count, factor, column, tStarts, tColumns, tValues));
      } else own += scale * value;
    }
    store<f64>(factor, own);
    count = inline.always(addRow(sum, workspace, 1, count, factor, row, tStarts, tColumns, tValues));
    if (size + count > capacity) return row;
    inline.always(sortColumns(sum, 1, count, sorted));
    const next = inline.always(emit(sum, workspace, 1, 0, count, sorted, outColumns, outValues, size));
    setInt(lengths, row + 1, next - size);
    size = next;
  }
  return end;
}
