// Substitution with the panels of `panels.ts`. Each sweep reads them as one stream, upwards or downwards. Inlining folds
// the arguments `entry` and `width`; one and two lanes have separate exports, or the compiler would merge them again.

import { int } from '../sparse/arrays';
import { read, write } from '../sparse/lanes';
import { touchAbove, touchBelow } from '../sparse/streams';
import { minusProduct } from './front';
import { PANEL, panelBytes, triangleBytes } from './panels';
import { problemAt, Triangle } from './problem';

/** value - triangle[index] x */
function reduce(entry: usize, value: v128, triangle: usize, index: usize, x: v128): v128 {
  return minusProduct(value, inline.always(read(entry, triangle, index)), x);
}

function forwardPanel(entry: usize, width: i32, panel: usize, own: usize, rows: usize, rowsEnd: usize): usize {
  const triangle = panel + usize(width) * entry;
  const x0 = inline.always(read(entry, own, 0));
  let x1 = x0;
  let x2 = x0;
  let x3 = x0;
  if (width > 1) {
    x1 = inline.always(reduce(entry, inline.always(read(entry, own, 1)), triangle, 0, x0));
    inline.always(write(entry, own, 1, x1));
  }
  if (width > 2) {
    x2 = inline.always(reduce(entry, inline.always(read(entry, own, 2)), triangle, 1, x0));
    x2 = inline.always(reduce(entry, x2, triangle, 2, x1));
    inline.always(write(entry, own, 2, x2));
  }
  if (width > 3) {
    x3 = inline.always(reduce(entry, inline.always(read(entry, own, 3)), triangle, 3, x0));
    x3 = inline.always(reduce(entry, x3, triangle, 4, x1));
    x3 = inline.always(reduce(entry, x3, triangle, 5, x2));
    inline.always(write(entry, own, 3, x3));
  }
  let at = panel + inline.always(triangleBytes(width, entry));
  for (let row = rows; row < rowsEnd; row += entry === 16 ? 4 : 8, at += usize(width) << 4) {
    inline.always(touchAbove(at));
    let sum = f64x2.mul(v128.load(at), x0);
    if (width > 1) sum = f64x2.add(sum, f64x2.mul(v128.load(at, 16), x1));
    if (width > 2) sum = f64x2.add(sum, f64x2.mul(v128.load(at, 32), x2));
    if (width > 3) sum = f64x2.add(sum, f64x2.mul(v128.load(at, 48), x3));
    const target = load<usize>(row);
    if (entry === 16) {
      v128.store(target, f64x2.sub(v128.load(target), sum));
    } else {
      // After an odd list this is the next list's first row, which loses zero.
      const second = load<usize>(row, 4);
      store<f64>(target, load<f64>(target) - f64x2.extract_lane(sum, 0));
      store<f64>(second, load<f64>(second) - f64x2.extract_lane(sum, 1));
    }
  }
  return at;
}

/** The unknown of a column before the panel's own triangle is applied, from the negated `sum` over the rows below. */
function begin(entry: usize, sum: v128, panel: usize, own: usize, column: usize): v128 {
  const total = entry === 16 ? sum : f64x2.add(sum, v128.shuffle<f64>(sum, sum, 1, 0));
  return f64x2.add(
    total,
    f64x2.mul(inline.always(read(entry, own, column)), inline.always(read(entry, panel, column))),
  );
}

function backwardPanel(entry: usize, width: i32, end: usize, own: usize, rows: usize, rowsEnd: usize): usize {
  const height = i32(rowsEnd - rows) >> 2;
  const panel = end - inline.always(panelBytes(width, height, entry));
  let x0 = f64x2.splat(0);
  let x1 = x0;
  let x2 = x0;
  let x3 = x0;
  for (let at = end, row = entry === 16 ? rowsEnd : rowsEnd + (usize(height & 1) << 2); row > rows; ) {
    row -= entry === 16 ? 4 : 8;
    at -= usize(width) << 4;
    inline.always(touchBelow(at));
    const source = load<usize>(row);
    const known = entry === 16 ? v128.load(source) : v128.load64_lane(load<usize>(row, 4), v128.load64_zero(source), 1);
    if (width > 3) x3 = minusProduct(x3, v128.load(at, 48), known);
    if (width > 2) x2 = minusProduct(x2, v128.load(at, 32), known);
    if (width > 1) x1 = minusProduct(x1, v128.load(at, 16), known);
    x0 = minusProduct(x0, v128.load(at), known);
  }
  const triangle = panel + usize(width) * entry;
  x0 = inline.always(begin(entry, x0, panel, own, 0));
  if (width > 1) x1 = inline.always(begin(entry, x1, panel, own, 1));
  if (width > 2) x2 = inline.always(begin(entry, x2, panel, own, 2));
  if (width > 3) {
    x3 = inline.always(begin(entry, x3, panel, own, 3));
    inline.always(write(entry, own, 3, x3));
    x2 = inline.always(reduce(entry, x2, triangle, 5, x3));
    x1 = inline.always(reduce(entry, x1, triangle, 4, x3));
    x0 = inline.always(reduce(entry, x0, triangle, 3, x3));
  }
  if (width > 2) {
    inline.always(write(entry, own, 2, x2));
    x1 = inline.always(reduce(entry, x1, triangle, 2, x2));
    x0 = inline.always(reduce(entry, x0, triangle, 1, x2));
  }
  if (width > 1) {
    inline.always(write(entry, own, 1, x1));
    x0 = inline.always(reduce(entry, x0, triangle, 0, x1));
  }
  inline.always(write(entry, own, 0, x0));
  return panel;
}

function sweepForward(entry: usize, shapes: usize, triangle: Triangle): void {
  let at = triangle.panels;
  let own = triangle.unknowns;
  let end = triangle.lists;
  for (let s = triangle.firstSupernode, last = triangle.endSupernode; s < last; s++) {
    let left = int(shapes, 2 * s);
    let rows = end;
    end += usize(int(shapes, 2 * s + 1) - min(left, PANEL)) << 2;
    for (; left >= PANEL; own += PANEL * entry) {
      at = inline.always(forwardPanel(entry, PANEL, at, own, rows, end));
      left -= PANEL;
      rows += usize(min(left, PANEL)) << 2;
    }
    if (left === 1) at = inline.always(forwardPanel(entry, 1, at, own, rows, end));
    else if (left === 2) at = inline.always(forwardPanel(entry, 2, at, own, rows, end));
    else if (left === 3) at = inline.always(forwardPanel(entry, 3, at, own, rows, end));
    own += usize(left) * entry;
  }
}

function sweepBackward(entry: usize, shapes: usize, triangle: Triangle): void {
  let at = triangle.panelsEnd;
  let own = triangle.unknowns + usize(triangle.pivotCount) * entry;
  let end = triangle.listsEnd;
  for (let s = triangle.endSupernode - 1, first = triangle.firstSupernode; s >= first; s--) {
    const pivots = int(shapes, 2 * s);
    const size = int(shapes, 2 * s + 1);
    const narrow = pivots & 3;
    let rows = end - (usize(size - pivots) << 2);
    own -= usize(narrow) * entry;
    if (narrow === 1) at = inline.always(backwardPanel(entry, 1, at, own, rows, end));
    else if (narrow === 2) at = inline.always(backwardPanel(entry, 2, at, own, rows, end));
    else if (narrow === 3) at = inline.always(backwardPanel(entry, 3, at, own, rows, end));
    rows -= usize(narrow) << 2;
    for (let left = pivots; left >= PANEL; left -= PANEL, rows -= PANEL << 2) {
      own -= PANEL * entry;
      at = inline.always(backwardPanel(entry, PANEL, at, own, rows, end));
    }
    end -= usize(size - min(pivots, PANEL)) << 2;
  }
}

/** Solves L y = x in place, for one segment whose stand-ins are zero. */
export function forward1(address: usize, segment: i32): void {
  const shapes = problemAt(address).shapes;
  const triangle = problemAt(address).triangle(segment, false);
  inline.always(sweepForward(8, shapes, triangle));
}

export function forward2(address: usize, segment: i32): void {
  const shapes = problemAt(address).shapes;
  const triangle = problemAt(address).triangle(segment, false);
  inline.always(sweepForward(16, shapes, triangle));
}

/** Solves D U y = x in place, for one segment. */
export function backward1(address: usize, segment: i32): void {
  const shapes = problemAt(address).shapes;
  const triangle = problemAt(address).triangle(segment, true);
  inline.always(sweepBackward(8, shapes, triangle));
}

export function backward2(address: usize, segment: i32): void {
  const shapes = problemAt(address).shapes;
  const triangle = problemAt(address).triangle(segment, true);
  inline.always(sweepBackward(16, shapes, triangle));
}
