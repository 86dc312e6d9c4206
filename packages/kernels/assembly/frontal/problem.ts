// What the kernels of one factorization share. Unknowns are labelled by their rank in the order of the analysis.
// The postorder is cut into segments, each with its own storage, so that threads can work on several at once.

import { int } from '../sparse/arrays';

/** One segment's part of a unit triangular factor. */
@unmanaged
export class Triangle {
  firstSupernode: i32;
  endSupernode: i32;
  panels: usize;
  panelsEnd: usize;
  panelsLimit: usize;
  /** The rows of the panels: labels during the factorization, and then addresses for substitution. */
  lists: usize;
  listsEnd: usize;
  listsLimit: usize;
  /** The label of each pivot. */
  pivots: usize;
  pivotCount: i32;
  pivotLimit: i32;
  /** Where the pivots' unknowns start in `x`. */
  unknowns: usize;
  /** Stand-ins for the unknowns of later segments, which others may also reach, and the addresses of those in `x`. */
  boundary: usize;
  targets: usize;
  boundaryCount: i32;
}

/** The caller writes these fields, as 32-bit words in this order. */
@unmanaged
export class Problem {
  /** The bytes of an entry: 8 for each lane. */
  entry: usize;
  symmetric: i32;
  size: i32;
  supernodeCount: i32;
  /** The vector of substitution, in the order of the pivots. */
  x: usize;
  /** For each supernode, its number of pivots and of rows. */
  shapes: usize;
  /** For each segment, 128 bytes for its lower and upper `Triangle`. */
  triangles: usize;

  // The arrays of the analysis.
  order: usize;
  firstColumns: usize;
  parents: usize;
  belowStarts: usize;
  below: usize;

  // For each supernode: its last child, its previous sibling, and the address of its `Contribution`.
  lastChildren: usize;
  siblings: usize;
  contributions: usize;
  /** For each supernode, its entries of the matrix: an index into the values, and 65536 column + row in the front. */
  entryStarts: usize;
  entries: usize;

  values: usize;
  secondValues: usize;

  /** U^T if `upper`, and else L. They are the same for a symmetric matrix. */
  triangle(segment: i32, upper: bool): Triangle {
    return changetype<Triangle>(this.triangles + 128 * usize(segment) + (upper && !this.symmetric ? 64 : 0));
  }

  width(supernode: i32): i32 {
    return int(this.firstColumns, supernode + 1) - int(this.firstColumns, supernode);
  }

  height(supernode: i32): i32 {
    return int(this.belowStarts, supernode + 1) - int(this.belowStarts, supernode);
  }
}

export function problemAt(address: usize): Problem {
  return changetype<Problem>(address);
}
