// What LU does with the whole matrix: scaling before the factorization, and residuals after it.

import { int, real, setReal } from '../sparse/arrays';

function larger(a: f64, b: f64): f64 {
  return f64x2.extract_lane(f64x2.pmax(f64x2.splat(a), f64x2.splat(b)), 0);
}

/** A power of two near 1 / size, so that scaling rounds nothing. */
function scaleFor(size: f64): f64 {
  return size >= f64.MIN_NORMAL_VALUE ? 1 / reinterpret<f64>(reinterpret<u64>(size) & 0x7ff0000000000000) : 1;
}

/**
 * Scales the rows of the matrix, and then its columns, so that their largest entries are near one. A constraint, which
 * has no diagonal, is brought to the size of the diagonals that it couples to: else it could veto them as pivots.
 * Returns the first row with an entry that is not finite, or -1. `scratch`: size.
 */
export function equilibrate(
  size: i32,
  starts: usize,
  columns: usize,
  values: usize,
  rowScales: usize,
  columnScales: usize,
  scratch: usize,
): i32 {
  const diagonals = scratch;
  for (let row = 0; row < size; row++) {
    let largest: f64 = 0;
    let diagonal: f64 = 0;
    let poison: f64 = 0;
    for (let k = int(starts, row), end = int(starts, row + 1); k < end; k++) {
      const entry = abs(real(values, k));
      largest = larger(largest, entry);
      poison += 0 * entry;
      if (int(columns, k) === row) diagonal = entry;
    }
    if (poison !== 0) return row;
    setReal(rowScales, row, scaleFor(largest));
    setReal(diagonals, row, diagonal * real(rowScales, row));
    setReal(columnScales, row, 0);
  }
  for (let row = 0; row < size; row++) {
    const first = int(starts, row);
    const end = int(starts, row + 1);
    let scale = real(rowScales, row);
    if (real(diagonals, row) === 0) {
      let coupled: f64 = 0;
      for (let k = first; k < end; k++)
        if (real(values, k) !== 0) coupled = larger(coupled, real(diagonals, int(columns, k)));
      if (coupled > 0) scale /= scaleFor(max(coupled, 1e-6));
      setReal(rowScales, row, scale);
    }
    for (let k = first; k < end; k++) {
      const column = int(columns, k);
      setReal(values, k, scale * real(values, k));
      setReal(columnScales, column, larger(real(columnScales, column), abs(real(values, k))));
    }
  }
  for (let column = 0; column < size; column++) setReal(columnScales, column, scaleFor(real(columnScales, column)));
  for (let k = 0, end = int(starts, size); k < end; k++)
    setReal(values, k, real(values, k) * real(columnScales, int(columns, k)));
  return -1;
}

/** out = b - A x. Returns the backward error: the largest entry of `out`, relative to that of |A| |x| + |b|. */
export function residual(size: i32, starts: usize, columns: usize, values: usize, x: usize, b: usize, out: usize): f64 {
  let error: f64 = 0;
  let scale = f64.MIN_NORMAL_VALUE;
  for (let row = 0; row < size; row++) {
    let sum = real(b, row);
    let magnitude = abs(sum);
    for (let k = int(starts, row), end = int(starts, row + 1); k < end; k++) {
      const term = real(values, k) * real(x, int(columns, k));
      sum -= term;
      magnitude += abs(term);
    }
    setReal(out, row, sum);
    error = larger(error, abs(sum));
    scale = larger(scale, magnitude);
  }
  return error / scale;
}
