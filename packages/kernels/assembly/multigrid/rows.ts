import { int, real, setInt, setReal } from '../sparse/arrays';

/** Sets `scales` to the inverse diagonal, and `radii` to each row's bound on the eigenvalues of the scaled matrix. */
export function scaleRows(
  first: i32,
  end: i32,
  rowStarts: usize,
  columns: usize,
  values: usize,
  scales: usize,
  radii: usize,
): void {
  for (let row = first; row < end; row++) {
    let diagonal = 0.0;
    let size = 0.0;
    for (let k = int(rowStarts, row), last = int(rowStarts, row + 1); k < last; k++) {
      if (int(columns, k) === row) diagonal = real(values, k);
      size += abs(real(values, k));
    }
    setReal(scales, row, 1 / diagonal);
    setReal(radii, row, size / abs(diagonal));
  }
}

/** out = base + A x, or A x if `base` is zero. */
export function multiplyRows(
  first: i32,
  end: i32,
  rowStarts: usize,
  columns: usize,
  values: usize,
  out: usize,
  base: usize,
  x: usize,
): void {
  for (let row = first, k = int(rowStarts, first); row < end; row++) {
    const last = int(rowStarts, row + 1);
    let even = base ? real(base, row) : 0;
    let odd = 0.0;
    for (; k + 1 < last; k += 2) {
      even += real(values, k) * real(x, int(columns, k));
      odd += real(values, k + 1) * real(x, int(columns, k + 1));
    }
    if (k < last) even += real(values, k) * real(x, int(columns, k++));
    setReal(out, row, even + odd);
  }
}

function entry(rowStarts: usize, columns: usize, values: usize, row: i32, column: i32): f64 {
  let low = int(rowStarts, row);
  let high = int(rowStarts, row + 1);
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (int(columns, middle) === column) return real(values, middle);
    if (int(columns, middle) < column) low = middle + 1;
    else high = middle;
  }
  return 0;
}

/** For each row, the diagonal, and the size of the row of A - A^T relative to its own, which is NaN unless it is finite. */
export function inspectRows(
  first: i32,
  end: i32,
  rowStarts: usize,
  columns: usize,
  values: usize,
  diagonals: usize,
  skews: usize,
): void {
  for (let row = first; row < end; row++) {
    let size = 0.0;
    let skew = 0.0;
    for (let k = int(rowStarts, row), last = int(rowStarts, row + 1); k < last; k++) {
      const value = real(values, k);
      size += abs(value);
      if (int(columns, k) === row) setReal(diagonals, row, value);
      else if (value !== 0) skew += abs(value - inline.always(entry(rowStarts, columns, values, int(columns, k), row)));
    }
    setReal(skews, row, size === 0 ? 0 : size < Infinity ? skew / size : NaN);
  }
}

/** The first pass of a transposition: counts the entries of each column. */
export function countColumns(first: i32, end: i32, rowStarts: usize, columns: usize, counts: usize): void {
  for (let k = int(rowStarts, first), last = int(rowStarts, end); k < last; k++) {
    setInt(counts, int(columns, k), int(counts, int(columns, k)) + 1);
  }
}

/** The second pass: `next` holds the place of each column's next entry in the transpose. */
export function scatterColumns(
  first: i32,
  end: i32,
  rowStarts: usize,
  columns: usize,
  values: usize,
  next: usize,
  outColumns: usize,
  outValues: usize,
): void {
  for (let row = first; row < end; row++) {
    for (let k = int(rowStarts, row), last = int(rowStarts, row + 1); k < last; k++) {
      const place = int(next, int(columns, k));
      setInt(next, int(columns, k), place + 1);
      setInt(outColumns, place, row);
      setReal(outValues, place, real(values, k));
    }
  }
}
