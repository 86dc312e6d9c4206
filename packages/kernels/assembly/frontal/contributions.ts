// The Schur complements that wait, on a stack, for their parent fronts.

import { advance } from '../ordering/arrays';
import { int, setInt } from '../sparse/arrays';
import { Front } from './front';
import { Problem, problemAt } from './problem';

export const HEADER: usize = 16;

/** A header, followed by the columns (of a symmetric matrix their lower parts), and the labels of rows and columns. */
@unmanaged
export class Contribution {
  size: i32;
  /** How many of its leading rows and columns found no pivot. */
  delayed: i32;
  labelsOffset: usize;

  get rows(): usize {
    return changetype<usize>(this) + this.labelsOffset;
  }

  get columns(): usize {
    return this.rows + (usize(this.size) << 2);
  }
}

export function contributionOf(problem: Problem, supernode: i32): Contribution {
  return changetype<Contribution>(int(problem.contributions, supernode));
}

export function contributionBytes(size: i32, problem: Problem): f64 {
  const entries = f64(size) * (problem.symmetric ? f64(size + 1) / 2 : f64(size));
  return 16 * ceil((entries * f64(problem.entry) + 8 * f64(size)) / 16) + f64(HEADER);
}

/** Copies whole vectors, upwards; `to` may overlap `from` from below. */
function copyDown(to: usize, from: usize, bytes: usize): void {
  for (let offset: usize = 0; offset < bytes; offset += 16) v128.store(to + offset, v128.load(from + offset));
}

/** Moves what is left of the front down to `start`. */
export function push(front: Front, pivots: i32, start: usize): void {
  const size = front.size - pivots;
  let to = start + HEADER;
  for (let column = pivots; column < front.size; column++) {
    const from = front.at(front.symmetric ? column : pivots, column);
    const bytes = front.at(front.size, column) - from;
    inline.always(copyDown(to, from, bytes));
    to += bytes;
  }
  const contribution = changetype<Contribution>(start);
  contribution.size = size;
  contribution.delayed = front.candidates - pivots;
  contribution.labelsOffset = to - start;
  for (let i = 0; i < size; i++) {
    setInt(to, i, int(front.rows, pivots + i));
    setInt(to, size + i, int(front.columns, pivots + i));
  }
}

/** Moves what a segment left on its stack to where later segments will find it. Returns the number of its rows. */
export function keepContributions(address: usize, segment: i32, stack: usize, bytes: usize, to: usize): i32 {
  const problem = problemAt(address);
  const triangle = problem.triangle(segment, false);
  let rows = 0;
  copyDown(to, stack, bytes);
  for (let s = triangle.firstSupernode; s < triangle.endSupernode; s++) {
    if (int(problem.parents, s) < triangle.endSupernode) continue;
    rows += contributionOf(problem, s).size;
    advance(problem.contributions, s, i32(to - stack));
  }
  return rows;
}

/** Adds a child's contribution to the front, where label i has row `rowOf[i]` and column `columnOf[i]`. */
export function extendAdd(front: Front, child: Contribution, rowOf: usize, columnOf: usize): void {
  const size = child.size;
  const rows = child.rows;
  const columns = child.columns;
  const entry = front.rowStep;
  const offsets = front.packed;
  const end = offsets + (usize(size) << 2);
  for (let i = 0; i < size; i++) setInt(offsets, i, int(rowOf, int(rows, i)) * i32(entry));
  for (let j = 0, from = changetype<usize>(child) + HEADER; j < size; j++) {
    const column = front.at(0, int(columnOf, int(columns, j)));
    let row = front.symmetric ? offsets + (usize(j) << 2) : offsets;
    if (entry === 16) {
      for (; row < end; row += 4, from += 16) {
        const to = column + load<usize>(row);
        v128.store(to, f64x2.add(v128.load(to), v128.load(from)));
      }
    } else {
      for (; row < end; row += 4, from += 8) {
        const to = column + load<usize>(row);
        store<f64>(to, load<f64>(to) + load<f64>(from));
      }
    }
  }
}
