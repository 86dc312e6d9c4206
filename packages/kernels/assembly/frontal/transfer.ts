// Moves numbers into and out of the vector of substitution. Both ways read in order, since only writes are cheap to scatter.

import { int, real, setInt, setReal } from '../sparse/arrays';
import { problemAt } from './problem';

/**
 * For a factor without pivoting, lists the rows by segments, and within each in their own order. Segment s has the slots
 * from `edges[s]` on. Without `givenScales`, all are 1. Scratch: `ranks` for each row and `next` for each segment, zero.
 * Gives the highest position.
 */
export function listRoutes(
  size: i32,
  order: usize,
  edges: usize,
  positions: usize,
  givenScales: usize,
  slots: usize,
  places: usize,
  scales: usize,
  targets: usize,
  ranks: usize,
  next: usize,
): i32 {
  let highest = -1;
  for (let slot = 0; slot < size; slot++) setInt(ranks, int(order, slot), slot);
  for (let row = 0, segment = 0; row < size; row++) {
    const slot = int(ranks, row);
    while (slot < int(edges, segment)) segment--;
    while (slot >= int(edges, segment + 1)) segment++;
    const at = int(edges, segment) + int(next, segment);
    setInt(next, segment, int(next, segment) + 1);
    setInt(slots, at, slot);
    setInt(places, at, int(positions, row));
    setInt(targets, slot, int(positions, row));
    highest = max(highest, int(positions, row));
    setReal(scales, at, givenScales ? real(givenScales, row) : 1);
  }
  return highest;
}

/** x[slots[i]] = scales[i] vector[positions[i]], in each lane. */
export function gather(
  lanes: i32,
  size: i32,
  x: usize,
  slots: usize,
  vector: usize,
  positions: usize,
  scales: usize,
): void {
  for (let i: usize = 0; i < usize(size); i++) {
    const from = vector + (load<usize>(positions + 4 * i) << 3);
    const slot = load<usize>(slots + 4 * i);
    if (lanes === 2) v128.store(x + 16 * slot, f64x2.mul(v128.load(from), v128.load64_splat(scales + 8 * i)));
    else store<f64>(x + 8 * slot, load<f64>(from) * load<f64>(scales + 8 * i));
  }
}

/** vector[positions[i]] = x[i], in each lane. */
export function scatter(lanes: i32, size: i32, x: usize, vector: usize, positions: usize): void {
  for (let i: usize = 0; i < usize(size); i++) {
    const to = vector + (load<usize>(positions + 4 * i) << 3);
    if (lanes === 2) v128.store(to, v128.load(x + 16 * i));
    else store<f64>(to, load<f64>(x + 8 * i));
  }
}

/** After a segment's forward sweep, adds what its stand-ins collected to their unknowns. */
export function pushBoundary(address: usize, segment: i32): void {
  const problem = problemAt(address);
  const triangle = problem.triangle(segment, false);
  for (let i = 0, from = triangle.boundary; i < triangle.boundaryCount; i++) {
    const target = usize(int(triangle.targets, i));
    for (let to = target; to < target + problem.entry; to += 8, from += 8)
      store<f64>(to, load<f64>(to) + load<f64>(from));
  }
}

/** Before a segment's backward sweep, gives its stand-ins the values of their unknowns. */
export function pullBoundary(address: usize, segment: i32): void {
  const problem = problemAt(address);
  const triangle = problem.triangle(segment, true);
  for (let i = 0, to = triangle.boundary; i < triangle.boundaryCount; i++) {
    const target = usize(int(triangle.targets, i));
    for (let from = target; from < target + problem.entry; from += 8, to += 8) store<f64>(to, load<f64>(from));
  }
}
