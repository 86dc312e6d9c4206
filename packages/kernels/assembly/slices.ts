// Sparse products in the sliced ELLPACK format (Kreutzer et al. 2014), which puts four rows side by side in SIMD lanes.
//
// A slice is a run of steps, and a step has one entry of each row: four values, then their four column offsets in
// bytes. Short rows are padded with zeros. Where every step of a slice has four consecutive columns, as on structured
// meshes, it keeps only the first offset and needs no gathering. `starts` holds each slice's position in `data`, in
// bytes, with the lowest bit set for that compact form.

import { int, real } from './sparse/arrays';

const COMPACT_STEP: usize = 36;
const FULL_STEP: usize = 48;

const PRODUCT = 0;
const ACCUMULATE = 1;
const RELAX = 2;

function countNonzeros(row: i32, rowStarts: usize, values: usize): i32 {
  let count = 0;
  for (let k = int(rowStarts, row), end = int(rowStarts, row + 1); k < end; k++) count += i32(real(values, k) !== 0);
  return count;
}

/** Whether `row` is the row above, with its zeros, moved one column to the right. */
function isShifted(row: i32, rowStarts: usize, columns: usize, values: usize): bool {
  const start = int(rowStarts, row);
  const end = int(rowStarts, row + 1);
  const length = end - start;
  if (start - int(rowStarts, row - 1) !== length) return false;
  for (let k = start; k < end; k++) {
    if (int(columns, k) !== int(columns, k - length) + 1) return false;
    if ((real(values, k) === 0) !== (real(values, k - length) === 0)) return false;
  }
  return true;
}

/**
 * Writes the size of each slice of the rows, with the bit of the compact form, to `starts`. Zeros are left out, and the
 * result tells whether there are any.
 */
export function measure(first: i32, end: i32, rowStarts: usize, columns: usize, values: usize, starts: usize): bool {
  let hasZeros = false;
  for (let row = first; row < end; row += 4) {
    let steps = countNonzeros(row, rowStarts, values);
    let nonzeros = steps;
    let compact = row + 4 <= end;
    for (let i = row + 1; i < min(row + 4, end); i++) {
      compact = compact && isShifted(i, rowStarts, columns, values);
      const count = compact ? steps : countNonzeros(i, rowStarts, values);
      steps = max(steps, count);
      nonzeros += count;
    }
    if (nonzeros < int(rowStarts, min(row + 4, end)) - int(rowStarts, row)) hasZeros = true;
    store<u32>(starts + usize(row), compact ? (u32(COMPACT_STEP) * steps) | 1 : u32(FULL_STEP) * steps);
  }
  return hasZeros;
}

/** Copies rows into their slices. The padding in `data` must be zero, so that it reads the first column and adds nothing. */
export function pack(
  first: i32,
  end: i32,
  rowStarts: usize,
  columns: usize,
  values: usize,
  starts: usize,
  data: usize,
  skipsZeros: bool,
): void {
  for (let row = first; row < end; row++) {
    const lane = usize(row & 3);
    const start = load<usize>(starts + usize(row & ~3));
    const stride = start & 1 ? COMPACT_STEP : FULL_STEP;
    let step = data + (start & ~1);
    for (let k = int(rowStarts, row), last = int(rowStarts, row + 1); k < last; k++) {
      if (skipsZeros && real(values, k) === 0) continue;
      store<f64>(step + 8 * lane, real(values, k));
      if (stride === FULL_STEP || lane === 0) store<i32>(step + 4 * lane, int(columns, k) << 3, 32);
      step += stride;
    }
  }
}

function read(address: usize, single: bool): v128 {
  return single ? v128.load64_zero(address) : v128.load(address);
}

/** Stores the result for two rows, or for a single one, whose products are `sum`. */
function finish(
  mode: i32,
  single: bool,
  at: usize,
  sum: v128,
  out: usize,
  x: usize,
  y: usize,
  scales: usize,
  weight: v128,
): void {
  let result = sum;
  if (mode === ACCUMULATE) result = f64x2.add(inline.always(read(y + at, single)), f64x2.mul(weight, sum));
  if (mode === RELAX) {
    const residual = f64x2.sub(inline.always(read(y + at, single)), sum);
    const scale = f64x2.mul(weight, inline.always(read(scales + at, single)));
    result = f64x2.add(inline.always(read(x + at, single)), f64x2.mul(scale, residual));
  }
  if (single) v128.store64_lane(out + at, result, 0);
  else v128.store(out + at, result);
}

function gather(x: usize, offsets: usize): v128 {
  return v128.load64_lane(x + load<usize>(offsets, 4), v128.load64_zero(x + load<usize>(offsets)), 1);
}

function sweep(
  mode: i32,
  first: i32,
  end: i32,
  starts: usize,
  data: usize,
  out: usize,
  x: usize,
  y: usize,
  scales: usize,
  factor: f64,
): void {
  const weight = f64x2.splat(factor);
  for (let row = first; row < end; row += 4) {
    const start = load<usize>(starts + usize(row));
    const stop = data + (load<usize>(starts + usize(row), 4) & ~1);
    let upper = f64x2.splat(0);
    let lower = f64x2.splat(0);
    if (start & 1) {
      for (let step = data + start - 1; step < stop; step += COMPACT_STEP) {
        const source = x + load<usize>(step, 32);
        upper = f64x2.add(upper, f64x2.mul(v128.load(step), v128.load(source)));
        lower = f64x2.add(lower, f64x2.mul(v128.load(step, 16), v128.load(source, 16)));
      }
    } else {
      for (let step = data + start; step < stop; step += FULL_STEP) {
        upper = f64x2.add(upper, f64x2.mul(v128.load(step), inline.always(gather(x, step + 32))));
        lower = f64x2.add(lower, f64x2.mul(v128.load(step, 16), inline.always(gather(x, step + 40))));
      }
    }
    const at = usize(row) << 3;
    const rows = end - row;
    if (rows >= 4) {
      inline.always(finish(mode, false, at, upper, out, x, y, scales, weight));
      inline.always(finish(mode, false, at + 16, lower, out, x, y, scales, weight));
    } else {
      finish(mode, rows === 1, at, upper, out, x, y, scales, weight);
      if (rows === 3) finish(mode, true, at + 16, lower, out, x, y, scales, weight);
    }
  }
}

/** out = A x, in the rows from `first`, a multiple of four, up to `end`. */
export function product(first: i32, end: i32, starts: usize, data: usize, out: usize, x: usize): void {
  inline.always(sweep(PRODUCT, first, end, starts, data, out, x, 0, 0, 0));
}

/** out = y + weight A x */
export function accumulate(
  first: i32,
  end: i32,
  starts: usize,
  data: usize,
  out: usize,
  y: usize,
  weight: f64,
  x: usize,
): void {
  inline.always(sweep(ACCUMULATE, first, end, starts, data, out, x, y, 0, weight));
}

/** out = x + weight scales (b - A x) */
export function relax(
  first: i32,
  end: i32,
  starts: usize,
  data: usize,
  out: usize,
  x: usize,
  weight: f64,
  scales: usize,
  b: usize,
): void {
  inline.always(sweep(RELAX, first, end, starts, data, out, x, b, scales, weight));
}

/** out = weight scales b, which is `relax` from zero. */
export function relaxZero(first: i32, end: i32, out: usize, weight: f64, scales: usize, b: usize): void {
  const weights = f64x2.splat(weight);
  const stop = usize(end) << 3;
  let at = usize(first) << 3;
  for (; at + 16 <= stop; at += 16) {
    v128.store(out + at, f64x2.mul(f64x2.mul(weights, v128.load(scales + at)), v128.load(b + at)));
  }
  if (at < stop) store<f64>(out + at, weight * load<f64>(scales + at) * load<f64>(b + at));
}
