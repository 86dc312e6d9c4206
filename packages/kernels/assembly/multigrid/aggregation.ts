// Groups nodes into aggregates (Vanek, Mandel and Brezina 1996). The pull of node j on node i is -a_ij, taken with the
// sign of the diagonal. It is strong if it reaches the threshold of i, a share of the largest pull on i.

import { int, real, setInt, setReal } from '../sparse/arrays';

/** In a row whose sum is this share of its diagonal, a constant error is not smooth, and relaxation removes it. */
const DOMINANCE = 0.6;

/**
 * Sets each node's threshold, with the sign of its diagonal. It is infinite for a node that needs no coarse correction.
 */
export function strongest(
  first: i32,
  end: i32,
  rowStarts: usize,
  columns: usize,
  values: usize,
  share: f64,
  thresholds: usize,
): void {
  for (let row = first; row < end; row++) {
    let diagonal = 0.0;
    let sum = 0.0;
    let lowest = 0.0;
    let highest = 0.0;
    for (let k = int(rowStarts, row), last = int(rowStarts, row + 1); k < last; k++) {
      const value = real(values, k);
      sum += value;
      if (int(columns, k) === row) diagonal = value;
      else {
        if (value < lowest) lowest = value;
        if (value > highest) highest = value;
      }
    }
    const pull = diagonal < 0 ? -highest : -lowest;
    setReal(thresholds, row, pull === 0 || sum / diagonal > DOMINANCE ? Infinity : share * pull);
  }
}

export function isStrong(value: f64, threshold: f64): bool {
  return -value / threshold >= 1;
}

/** Only nodes that pull strongly on each other may found an aggregate, so that none straddles a jump in a coefficient. */
function isMutual(value: f64, threshold: f64, otherThreshold: f64): bool {
  return isStrong(value, threshold) && isStrong(value, otherThreshold);
}

/**
 * Makes an aggregate of each free node with its free mutual neighbours; with `whole`, only if all of them are free.
 * `owners` holds each node's aggregate, counted from 1, or 0. Gives the new number of aggregates.
 */
export function gather(
  first: i32,
  end: i32,
  rowStarts: usize,
  columns: usize,
  values: usize,
  thresholds: usize,
  owners: usize,
  whole: bool,
  countSoFar: i32,
): i32 {
  let count = countSoFar;
  for (let row = first; row < end; row++) {
    const threshold = real(thresholds, row);
    if (int(owners, row) !== 0 || threshold === Infinity) continue;
    const start = int(rowStarts, row);
    const last = int(rowStarts, row + 1);
    let free = 0;
    let taken = 0;
    for (let k = start; k < last && taken === 0; k++) {
      if (!isMutual(real(values, k), threshold, real(thresholds, int(columns, k)))) continue;
      if (int(owners, int(columns, k)) === 0) free++;
      else taken++;
    }
    if (whole && (taken > 0 || free === 0)) continue;
    setInt(owners, row, ++count);
    for (let k = start; k < last; k++) {
      const column = int(columns, k);
      if (int(owners, column) !== 0) continue;
      if (isMutual(real(values, k), threshold, real(thresholds, column))) setInt(owners, column, count);
    }
  }
  return count;
}

/** Copies `owners` to `joined`, where each free node joins the aggregate that pulls on it most, if that is strongly. */
export function attach(
  first: i32,
  end: i32,
  rowStarts: usize,
  columns: usize,
  values: usize,
  thresholds: usize,
  owners: usize,
  joined: usize,
): void {
  for (let row = first; row < end; row++) {
    let owner = int(owners, row);
    if (owner === 0) {
      let most = 1.0;
      for (let k = int(rowStarts, row), last = int(rowStarts, row + 1); k < last; k++) {
        const pull = -real(values, k) / real(thresholds, row);
        if (pull < most || int(owners, int(columns, k)) === 0) continue;
        // Of pulls that differ by rounding alone the first wins, which keeps the aggregates of a regular mesh regular.
        most = pull * 1.000001;
        owner = int(owners, int(columns, k));
      }
    }
    setInt(joined, row, owner);
  }
}
