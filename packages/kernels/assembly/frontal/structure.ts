// The parts of a `Problem` that follow from the pattern alone.

import { fill, NONE, part } from '../ordering/arrays';
import { int, setInt } from '../sparse/arrays';
import { Problem, problemAt } from './problem';

export function linkChildren(address: usize): void {
  const problem = problemAt(address);
  fill(problem.lastChildren, problem.supernodeCount + 1, NONE);
  for (let s = 0; s < problem.supernodeCount; s++) {
    const parent = int(problem.parents, s);
    setInt(problem.siblings, s, int(problem.lastChildren, parent));
    setInt(problem.lastChildren, parent, s);
  }
}

/**
 * Appends a row's or a column's entries from the rank `least` on, with their own index or that from `sources`. Their place
 * is `base`, plus their index in the front shifted by `shift`.
 */
function listLine(
  problem: Problem,
  count: i32,
  first: i32,
  end: i32,
  others: usize,
  sources: usize,
  least: i32,
  base: i32,
  shift: i32,
  ranks: usize,
): i32 {
  const entries = problem.entries;
  const indexOf = part(ranks, problem.size, 1);
  for (let k = first; k < end; k++) {
    const rank = int(ranks, int(others, k));
    setInt(entries, 2 * count, sources ? int(sources, k) : k);
    setInt(entries, 2 * count + 1, base + (int(indexOf, rank) << shift));
    count += i32(rank >= least);
  }
  return count;
}

/**
 * Gives each entry to the front of its row or its column, whichever comes first. A symmetric matrix gives only one
 * triangle, and needs no transposed pattern. `entries` needs room for one more. `scratch`: 2 size.
 */
export function listEntries(
  address: usize,
  rowStarts: usize,
  columns: usize,
  columnStarts: usize,
  rows: usize,
  sources: usize,
  scratch: usize,
): void {
  const problem = problemAt(address);
  const indexOf = part(scratch, problem.size, 1);
  for (let rank = 0; rank < problem.size; rank++) setInt(scratch, int(problem.order, rank), rank);
  for (let s = 0, count = 0; s < problem.supernodeCount; s++) {
    const first = int(problem.firstColumns, s);
    const width = problem.width(s);
    const below = part(problem.below, int(problem.belowStarts, s), 1);
    for (let i = 0; i < width; i++) setInt(indexOf, first + i, i);
    for (let i = 0, height = problem.height(s); i < height; i++) setInt(indexOf, int(below, i), width + i);
    for (let i = 0; i < width; i++) {
      const unknown = int(problem.order, first + i);
      const start = int(rowStarts, unknown);
      const end = int(rowStarts, unknown + 1);
      if (problem.symmetric) {
        count = listLine(problem, count, start, end, columns, 0, first + i, i << 16, 0, scratch);
      } else {
        count = listLine(problem, count, start, end, columns, 0, first + i, i, 16, scratch);
        count = listLine(
          problem,
          count,
          int(columnStarts, unknown),
          int(columnStarts, unknown + 1),
          rows,
          sources,
          first + i + 1,
          i << 16,
          0,
          scratch,
        );
      }
    }
    setInt(problem.entryStarts, s + 1, count);
  }
}
