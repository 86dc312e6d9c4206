// Once all pivots are known, substitution gets its vector in their order, and the lists get addresses in it.

import { int, setInt } from '../sparse/arrays';
import { problemAt } from './problem';

/** Records the `positions` in `x` of the segment's labels, and of the matrix's own rows or columns, as `slots`. */
export function placePivots(address: usize, segment: i32, upper: bool, positions: usize, slots: usize): void {
  const problem = problemAt(address);
  const triangle = problem.triangle(segment, upper);
  let first = 0;
  for (let earlier = 0; earlier < segment; earlier++) first += problem.triangle(earlier, upper).pivotCount;
  triangle.unknowns = problem.x + usize(first) * problem.entry;
  for (let i = 0; i < triangle.pivotCount; i++) {
    const label = int(triangle.pivots, i);
    setInt(positions, label, first + i);
    setInt(slots, int(problem.order, label), first + i);
  }
}

/** `boundary` has 24 bytes for each of `room` stand-ins. `scratch`: size, zero, and left so. */
export function linkLists(
  address: usize,
  segment: i32,
  upper: bool,
  positions: usize,
  boundary: usize,
  room: i32,
  scratch: usize,
): void {
  const problem = problemAt(address);
  const triangle = problem.triangle(segment, upper);
  const entry = problem.entry;
  const ownEnd = triangle.unknowns + usize(triangle.pivotCount) * entry;
  const targets = boundary + 16 * usize(room);
  let count = 0;
  for (let at = triangle.lists, end = triangle.listsEnd; at < end; at += 4) {
    const position = int(positions, load<i32>(at));
    let target = problem.x + usize(position) * entry;
    if (target >= ownEnd) {
      if (int(scratch, position) === 0) {
        setInt(scratch, position, i32(boundary + usize(count) * entry));
        setInt(targets, count++, i32(target));
      }
      target = usize(int(scratch, position));
    }
    store<usize>(at, target);
  }
  for (let i = 0; i < count; i++) setInt(scratch, i32((usize(int(targets, i)) - problem.x) / entry), 0);
  // The row beyond the last list is a spare stand-in.
  store<usize>(triangle.listsEnd, boundary + usize(count) * entry);
  triangle.boundary = boundary;
  triangle.targets = targets;
  triangle.boundaryCount = count;
}
