// From the tree of an elimination to supernodes in postorder. Output and scratch arrays must be zero.

import { int, setInt } from '../sparse/arrays';
import { accumulate, advance, fill, NONE, part } from './arrays';

/** The nearest node, from `node` upwards, that has columns of its own. */
function owner(node: i32, parents: usize, widths: usize): i32 {
  let found = node;
  while (found !== NONE && int(widths, found) === 0) found = int(parents, found);
  for (let on = node; on !== found; ) {
    const next = int(parents, on);
    setInt(parents, on, found);
    on = next;
  }
  return found;
}

/**
 * Merges children into their parents where that stores few zeros (Ashcraft and Grimes 1989), and numbers the rest in
 * postorder. Returns their number, which is also the parent that the roots get. `scratch`: 2 count.
 */
export function amalgamate(
  count: i32,
  allowedZeros: i32,
  tree: usize,
  supernodeOf: usize,
  supernodeParents: usize,
  scratch: usize,
): i32 {
  const parents = part(tree, count, 1);
  const widths = part(tree, count, 2);
  const heights = part(tree, count, 3);
  const descendants = scratch;
  const cursors = part(scratch, count, 1);
  let pivotCount = 0;
  let total = 0;
  for (; pivotCount < count && int(tree, pivotCount) !== NONE; pivotCount++) {
    const node = int(tree, pivotCount);
    const parent = int(parents, node);
    total++;
    if (parent === NONE) continue;
    const width = int(widths, node);
    const height = int(heights, node);
    const zeros = f64(width) * f64(int(widths, parent) + int(heights, parent) - height);
    const merges = zeros <= f64(allowedZeros + height / 4);
    advance(descendants, parent, int(descendants, node) + i32(!merges));
    if (!merges) continue;
    advance(widths, parent, width);
    setInt(widths, node, 0);
    total--;
  }
  for (let i = pivotCount - 1, rootCursor = total; i >= 0; i--) {
    const node = int(tree, i);
    if (int(widths, node) === 0) continue;
    const parent = owner(int(parents, node), parents, widths);
    const size = int(descendants, node) + 1;
    const supernode = (parent === NONE ? rootCursor : advance(cursors, parent, -size)) - 1;
    if (parent === NONE) rootCursor -= size;
    setInt(cursors, node, supernode);
    setInt(supernodeOf, node, supernode);
    setInt(supernodeParents, supernode, parent === NONE ? total : int(supernodeOf, parent));
  }
  for (let node = 0; node < count; node++) setInt(supernodeOf, node, int(supernodeOf, owner(node, parents, widths)));
  return total;
}

/** Sorts the unknowns by supernode, and turns `homes` from their nodes into their supernodes. Those without go last. */
export function numberUnknowns(
  size: i32,
  count: i32,
  homes: usize,
  supernodeOf: usize,
  firstColumns: usize,
  order: usize,
): void {
  for (let i = 0; i < size; i++) {
    const node = int(homes, i);
    setInt(homes, i, node === NONE ? count - 1 : int(supernodeOf, node));
    advance(firstColumns, int(homes, i), 1);
  }
  accumulate(firstColumns, count + 1);
  for (let i = size - 1; i >= 0; i--) setInt(order, advance(firstColumns, int(homes, i), -1) - 1, i);
}

/** A row has entries in the supernodes on the paths from those of its earlier neighbours up to its own. */
function visitRow(
  row: i32,
  unknown: i32,
  starts: usize,
  columns: usize,
  homes: usize,
  parents: usize,
  cursors: usize,
  rows: usize,
  seenBy: usize,
): void {
  const home = int(homes, unknown);
  for (let k = int(starts, unknown), end = int(starts, unknown + 1); k < end; k++) {
    for (let on = int(homes, int(columns, k)); on < home && int(seenBy, on) !== row; on = int(parents, on)) {
      setInt(seenBy, on, row);
      if (rows) setInt(rows, advance(cursors, on, -1) - 1, row);
      else advance(cursors, on, 1);
    }
  }
}

/**
 * Finds the rows below each supernode's diagonal block, in two calls. The first, without `rows`, leaves the ends of the
 * lists in `rowStarts`; the second fills the lists backwards. `scratch`: count.
 */
export function listRows(
  size: i32,
  count: i32,
  starts: usize,
  columns: usize,
  order: usize,
  homes: usize,
  parents: usize,
  rowStarts: usize,
  rows: usize,
  scratch: usize,
): void {
  fill(scratch, count, NONE);
  for (let row = size - 1; row >= 0; row--)
    visitRow(row, int(order, row), starts, columns, homes, parents, rowStarts, rows, scratch);
  if (!rows) accumulate(rowStarts, count + 1);
}

export function countEntries(count: i32, firstColumns: usize, rowStarts: usize): f64 {
  let entries: f64 = 0;
  for (let s = 0; s < count; s++) {
    const width = f64(int(firstColumns, s + 1) - int(firstColumns, s));
    entries += width * ((width + 1) / 2 + f64(int(rowStarts, s + 1) - int(rowStarts, s)));
  }
  return entries;
}
