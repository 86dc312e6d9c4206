// The dense frontal matrix, stored by columns. An entry is one number, or with two lanes one of each of two matrices.
// Eliminated rows and columns stay unscaled, as L D and D U. A symmetric front uses only its lower triangle.

/** Updates work on tiles of four columns by this many bytes, and may run over the last row and column into padding. */
export const TILE: usize = 32;
/** The most pivots that one pass over the front applies. */
export const DEPTH = 48;

@unmanaged
export class Front {
  entries: usize;
  /** Bytes from one row to the next, which is 8 times the lanes, and from one column to the next. */
  rowStep: usize;
  columnStep: usize;
  size: i32;
  /** The leading rows and columns, which are fully summed and may become pivots. */
  candidates: i32;
  symmetric: bool;
  /** The unknown of each row and of each column. */
  rows: usize;
  columns: usize;
  /** A vector for each pivot: its reciprocal, in both lanes. */
  reciprocals: usize;
  /** Room for packed copies of `DEPTH` columns. */
  packed: usize;
  /** A pivot this small, relative to the matrix's own entries, is rounding error. */
  negligible: f64;

  at(row: i32, column: i32): usize {
    return this.entries + usize(row) * this.rowStep + usize(column) * this.columnStep;
  }

  reciprocal(pivot: i32): v128 {
    return v128.load(this.reciprocals + (usize(pivot) << 4));
  }

  /** An entry as a vector: a single number fills both lanes. */
  spread(address: usize): v128 {
    return this.rowStep === 16 ? v128.load(address) : v128.load64_splat(address);
  }
}

/** The kernels' static data are shared by all threads, so each call keeps its front in its own work space. */
export const FRONT_BYTES: usize = 64;

export function columnBytes(size: i32, rowStep: usize): usize {
  return (usize(size) * rowStep + TILE + 8) & ~15;
}

/** sum - a b */
export function minusProduct(sum: v128, a: v128, b: v128): v128 {
  return f64x2.sub(sum, f64x2.mul(a, b));
}
