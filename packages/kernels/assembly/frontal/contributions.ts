// The stack of Schur complements that wait for their parent fronts. Each is its columns (of a symmetric one the lower
// parts), then the unknowns of its rows and columns, and last a `Contribution`.

import { int, setInt } from '../sparse/arrays';
import { Front } from './front';

@unmanaged
export class Contribution {
  /** Where this one starts, which is where the one below it ends. */
  entries: usize;
  rows: usize;
  size: i32;
  /** How many of its leading rows and columns found no pivot. */
  delayed: i32;

  get columns(): usize {
    return this.rows + (usize(this.size) << 2);
  }
}

export function topmost(stackEnd: usize): Contribution {
  return changetype<Contribution>(stackEnd - 16);
}

export function contributionBytes(size: i32, entry: usize, symmetric: bool): f64 {
  const entries = f64(size) * (symmetric ? f64(size + 1) / 2 : f64(size));
  return 16 * ceil((entries * f64(entry) + 8 * f64(size)) / 16) + 32;
}

/** Moves what is left of the front down to `start`, and returns the new end of the stack. */
export function push(front: Front, pivots: i32, start: usize): usize {
  const size = front.size - pivots;
  let to = start;
  for (let column = pivots; column < front.size; column++) {
    const from = front.at(front.symmetric ? column : pivots, column);
    const bytes = front.at(front.size, column) - from;
    for (let offset: usize = 0; offset < bytes; offset += 16) v128.store(to + offset, v128.load(from + offset));
    to += bytes;
  }
  const end = start + usize(contributionBytes(size, front.rowStep, front.symmetric));
  const contribution = topmost(end);
  contribution.entries = start;
  contribution.rows = to;
  contribution.size = size;
  contribution.delayed = front.candidates - pivots;
  for (let i = 0; i < size; i++) {
    setInt(to, i, int(front.rows, pivots + i));
    setInt(to, size + i, int(front.columns, pivots + i));
  }
  return end;
}

/** Adds a child's contribution to the front, where unknown i has row `rowOf[i]` and column `columnOf[i]`. */
export function extendAdd(front: Front, child: Contribution, rowOf: usize, columnOf: usize): void {
  const size = child.size;
  const offsets = child.rows;
  const end = child.columns;
  const entry = front.rowStep;
  for (let i = 0; i < size; i++) setInt(offsets, i, int(rowOf, int(offsets, i)) * i32(entry));
  for (let j = 0, from = child.entries; j < size; j++) {
    const column = front.at(0, int(columnOf, int(child.columns, j)));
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
