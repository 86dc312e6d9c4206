// The update of a front's columns by a block of pivots, where nearly all of a factorization's arithmetic is. It is a
// matrix product on packed operands with a tile of the result in registers (Goto and van de Geijn 2008).

import { DEPTH, Front, minusProduct, TILE } from './front';

/** Packing the pivot columns pays when they update at least this many columns. */
const PACKING_COLUMNS = 48;
/** The multipliers of one pivot for a strip of four columns, as a vector each. */
const MULTIPLIERS: usize = 64;

/** Updates the tiles of a strip from `first` up to `end`. `a` moves by `tileStep` per tile and `pivotStep` per pivot. */
function updateTiles(
  first: usize,
  end: usize,
  step: usize,
  a: usize,
  tileStep: usize,
  pivotStep: usize,
  b: usize,
  bEnd: usize,
): void {
  for (let c = first, tile = a; c < end; c += TILE, tile += tileStep) {
    let upper0 = v128.load(c);
    let lower0 = v128.load(c, 16);
    let upper1 = v128.load(c + step);
    let lower1 = v128.load(c + step, 16);
    let upper2 = v128.load(c + 2 * step);
    let lower2 = v128.load(c + 2 * step, 16);
    let upper3 = v128.load(c + 3 * step);
    let lower3 = v128.load(c + 3 * step, 16);
    let column = tile;
    let row = b;
    do {
      const upper = v128.load(column);
      const lower = v128.load(column, 16);
      let multiplier = v128.load(row);
      upper0 = minusProduct(upper0, upper, multiplier);
      lower0 = minusProduct(lower0, lower, multiplier);
      multiplier = v128.load(row, 16);
      upper1 = minusProduct(upper1, upper, multiplier);
      lower1 = minusProduct(lower1, lower, multiplier);
      multiplier = v128.load(row, 32);
      upper2 = minusProduct(upper2, upper, multiplier);
      lower2 = minusProduct(lower2, lower, multiplier);
      multiplier = v128.load(row, 48);
      upper3 = minusProduct(upper3, upper, multiplier);
      lower3 = minusProduct(lower3, lower, multiplier);
      column += pivotStep;
      row += MULTIPLIERS;
    } while (row < bEnd);
    v128.store(c, upper0);
    v128.store(c, lower0, 16);
    v128.store(c + step, upper1);
    v128.store(c + step, lower1, 16);
    v128.store(c + 2 * step, upper2);
    v128.store(c + 2 * step, lower2, 16);
    v128.store(c + 3 * step, upper3);
    v128.store(c + 3 * step, lower3, 16);
  }
}

function packColumns(first: usize, end: usize, step: usize, depth: i32, packed: usize): void {
  for (let tile = first, to = packed; tile < end; tile += TILE) {
    for (let k = 0, from = tile; k < depth; k++, from += step, to += TILE) {
      v128.store(to, v128.load(from));
      v128.store(to, v128.load(from, 16), 16);
    }
  }
}

/** In a symmetric front the multipliers of a strip are its rows of the pivot columns. */
function mirrorMultipliers(front: Front, first: i32, end: i32, column: i32, count: i32): void {
  const step = front.rowStep;
  const zero = f64x2.splat(0);
  for (let k = first, from = front.at(column, first), to = front.packed; k < end; k++) {
    const scale = front.reciprocal(k);
    v128.store(to, f64x2.mul(scale, front.spread(from)));
    v128.store(to, count > 1 ? f64x2.mul(scale, front.spread(from + step)) : zero, 16);
    v128.store(to, count > 2 ? f64x2.mul(scale, front.spread(from + 2 * step)) : zero, 32);
    v128.store(to, count > 3 ? f64x2.mul(scale, front.spread(from + 3 * step)) : zero, 48);
    from += front.columnStep;
    to += MULTIPLIERS;
  }
}

/** Applies the pivots in one tile's rows, up to four, to that tile, which yields their multipliers. */
function solveTile(front: Front, first: i32, pivots: i32, column: i32, count: i32, multipliers: usize): void {
  const step = front.columnStep;
  const a = front.at(first, first);
  const zero = f64x2.splat(0);
  const scale0 = front.reciprocal(first);
  const scale1 = pivots > 1 ? front.reciprocal(first + 1) : zero;
  const scale2 = pivots > 2 ? front.reciprocal(first + 2) : zero;
  const scale3 = pivots > 3 ? front.reciprocal(first + 3) : zero;
  const a10 = v128.load64_splat(a, 8);
  const a0 = v128.load(a, 16);
  const a1 = pivots > 1 ? v128.load(a + step, 16) : zero;
  const a32 = pivots > 2 ? v128.load64_splat(a + 2 * step, 24) : zero;
  for (let j = 0, c = front.at(first, column), to = multipliers; j < 4; j++, c += step, to += 16) {
    let b0 = zero;
    let b1 = zero;
    let b2 = zero;
    let b3 = zero;
    if (j < count) {
      b0 = f64x2.mul(scale0, v128.load64_splat(c));
      const u1 = minusProduct(v128.load64_splat(c, 8), a10, b0);
      b1 = f64x2.mul(scale1, u1);
      const lower = minusProduct(minusProduct(v128.load(c, 16), a0, b0), a1, b1);
      b2 = f64x2.mul(scale2, v128.shuffle<f64>(lower, lower, 0, 0));
      const u3 = minusProduct(v128.shuffle<f64>(lower, lower, 1, 1), a32, b2);
      b3 = f64x2.mul(scale3, u3);
      v128.store64_lane(c + 8, u1, 0);
      v128.store64_lane(c + 16, lower, 0);
      v128.store64_lane(c + 24, u3, 0);
    }
    v128.store(to, b0);
    v128.store(to, b1, 64);
    v128.store(to, b2, 128);
    v128.store(to, b3, 192);
  }
}

function updateByBlock(front: Front, first: i32, end: i32, firstColumn: i32, endColumn: i32): void {
  const step = front.columnStep;
  const b = front.packed;
  const bEnd = b + usize(end - first) * MULTIPLIERS;
  let a = front.at(front.symmetric ? firstColumn : first, first);
  let tileStep = TILE;
  let pivotStep = step;
  if (endColumn - firstColumn >= PACKING_COLUMNS && end - first > 8) {
    const packed = b + usize(DEPTH) * MULTIPLIERS;
    packColumns(a, front.at(front.size, first), step, end - first, packed);
    a = packed;
    tileStep = TILE * usize(end - first);
    pivotStep = TILE;
  }
  for (let column = firstColumn; column < endColumn; column += 4) {
    const count = endColumn - column;
    let row = column;
    let tile = a;
    if (front.symmetric) {
      mirrorMultipliers(front, first, end, column, count);
      a += tileStep * (front.rowStep >> 3);
    } else {
      for (row = first; row < end; row += 4, tile += tileStep) {
        const c = front.at(row, column);
        const known = b + usize(row - first) * MULTIPLIERS;
        if (row > first) updateTiles(c, c + TILE, step, tile, tileStep, pivotStep, b, known);
        solveTile(front, row, end - row, column, count, known);
      }
    }
    updateTiles(front.at(row, column), front.at(front.size, column), step, tile, tileStep, pivotStep, b, bEnd);
  }
}

/** Applies the pivots from `first` up to `end` to a range of later columns. */
export function update(front: Front, first: i32, end: i32, firstColumn: i32, endColumn: i32): void {
  if (firstColumn === endColumn) return;
  for (let k = first; k < end; k += DEPTH) updateByBlock(front, k, min(k + DEPTH, end), firstColumn, endColumn);
}

/** Applies one pivot to the columns after it, up to `endColumn`. */
export function updateByPivot(front: Front, pivot: i32, endColumn: i32): void {
  const end = front.at(front.size, pivot);
  for (let column = pivot + 1; column < endColumn; column++) {
    const entry = front.symmetric ? front.at(column, pivot) : front.at(pivot, column);
    const multiplier = f64x2.mul(front.reciprocal(pivot), front.spread(entry));
    const row = front.symmetric ? column : pivot + 1;
    for (let from = front.at(row, pivot), to = front.at(row, column); from < end; from += 16, to += 16) {
      v128.store(to, minusProduct(v128.load(to), v128.load(from), multiplier));
    }
  }
}
