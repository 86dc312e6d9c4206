// The walk through the tree of supernodes. The `use` functions name the arrays for the next `measure` or `factorize`.
// Unknowns are numbered in the order of the analysis.

import { advance, part } from '../ordering/arrays';
import { int, real, setInt, setReal } from '../sparse/arrays';
import { contributionBytes, extendAdd, push, topmost } from './contributions';
import { columnBytes, DEPTH, FRONT_BYTES, Front } from './front';
import { PANEL, packPanels, supernodeBytes } from './panels';
import { eliminateDefinite, eliminateWithPivoting } from './pivoting';
import { update } from './update';

const DONE = -1;
const OUT_OF_SPACE = -2;

let size = 0;
let supernodeCount = 0;
let firstColumns: usize = 0;
let childCounts: usize = 0;
let belowStarts: usize = 0;
let below: usize = 0;
let order: usize = 0;
let ranks: usize = 0;

/** The arrays of an analysis. `scratch`: size + count + 1, zero, in use for as long as the tree is. */
export function useTree(
  count: i32,
  first: usize,
  parents: usize,
  starts: usize,
  rows: usize,
  unknowns: usize,
  scratch: usize,
): void {
  size = int(first, count);
  supernodeCount = count;
  firstColumns = first;
  belowStarts = starts;
  below = rows;
  order = unknowns;
  ranks = scratch;
  childCounts = part(scratch, size, 1);
  for (let rank = 0; rank < size; rank++) setInt(ranks, int(order, rank), rank);
  for (let s = 0; s < count; s++) advance(childCounts, int(parents, s), 1);
}

let rowStarts: usize = 0;
let columns: usize = 0;
let values: usize = 0;
let secondValues: usize = 0;

/** The matrix, in its own numbering. `second` holds the values of the second lane, if there is one. */
export function useRows(starts: usize, indices: usize, first: usize, second: usize): void {
  rowStarts = starts;
  columns = indices;
  values = first;
  secondValues = second;
}

let columnStarts: usize = 0;
let columnRows: usize = 0;
let columnEntries: usize = 0;

/** The transposed pattern, for a matrix that is not symmetric. */
export function useColumns(starts: usize, rows: usize, entries: usize): void {
  columnStarts = starts;
  columnRows = rows;
  columnEntries = entries;
}

/** Where the next supernode of a triangular factor goes. */
@unmanaged
class Cursor {
  panels: usize;
  panelsLimit: usize;
  lists: usize;
  listsLimit: usize;
  /** The unknown of each pivot. */
  pivots: usize;
}

let shapes: usize = 0;
let lower: usize = 0;
let upper: usize = 0;

/** The output, as a `Cursor` for each triangle. A symmetric matrix has no upper one. */
export function useFactor(supernodeShapes: usize, lowerCursor: usize, upperCursor: usize): void {
  shapes = supernodeShapes;
  lower = lowerCursor;
  upper = upperCursor;
}

/** A front's entries with their padding, and then its labels, reciprocals and packed columns. */
function frontBytes(rows: i32, entry: usize): f64 {
  return f64(columnBytes(rows, entry)) * f64(rows + 4 + DEPTH) + 32 * f64(rows) + 64 * (DEPTH + 1);
}

function fixedBytes(): usize {
  return (FRONT_BYTES + 8 * usize(size) + 15) & ~15;
}

/** Writes the bytes of a triangle's panels, of its lists and of the work space, if no pivot is delayed. */
export function measure(lanes: i32, symmetric: bool, out: usize, scratch: usize): void {
  const entry = usize(8 * lanes);
  let panels: f64 = 0;
  let lists: f64 = 0;
  let work: f64 = 0;
  // `scratch` holds the end of each contribution on the stack, after a zero.
  for (let s = 0, depth = 0; s < supernodeCount; s++) {
    const width = int(firstColumns, s + 1) - int(firstColumns, s);
    const height = int(belowStarts, s + 1) - int(belowStarts, s);
    panels += supernodeBytes(width, width + height, entry);
    lists += 4 * f64(width + height - min(width, PANEL));
    work = max(work, real(scratch, depth) + frontBytes(width + height, entry));
    depth += 1 - int(childCounts, s);
    setReal(scratch, depth, real(scratch, depth - 1) + contributionBytes(height, entry, symmetric));
  }
  setReal(out, 0, panels);
  setReal(out, 1, lists);
  setReal(out, 2, work + f64(fixedBytes()));
}

function label(front: Front, index: i32, row: i32, column: i32, rowOf: usize, columnOf: usize): void {
  setInt(front.rows, index, row);
  setInt(front.columns, index, column);
  setInt(rowOf, row, index);
  setInt(columnOf, column, index);
}

/** Lays out a front of zeros above the stack: its own unknowns, those that its children delayed, and those below. */
function openFront(front: Front, s: i32, stackEnd: usize, limit: usize, rowOf: usize, columnOf: usize): bool {
  const first = int(firstColumns, s);
  const width = int(firstColumns, s + 1) - first;
  front.candidates = width;
  for (let c = 0, end = stackEnd; c < int(childCounts, s); c++, end = topmost(end).entries)
    front.candidates += topmost(end).delayed;
  const rows = front.candidates + int(belowStarts, s + 1) - int(belowStarts, s);
  if (f64(stackEnd) + frontBytes(rows, front.rowStep) > f64(limit)) return false;
  front.size = rows;
  front.entries = stackEnd;
  front.columnStep = columnBytes(rows, front.rowStep);
  front.reciprocals = front.at(0, rows + 3);
  front.rows = front.reciprocals + 16 * usize(rows);
  front.columns = front.rows + 4 * usize(rows);
  front.packed = (front.rows + 8 * usize(rows) + 63) & ~63;
  let index = 0;
  for (; index < width; index++) inline.always(label(front, index, first + index, first + index, rowOf, columnOf));
  for (let end = stackEnd; index < front.candidates; end = topmost(end).entries) {
    const child = topmost(end);
    for (let i = 0; i < child.delayed; i++)
      label(front, index++, int(child.rows, i), int(child.columns, i), rowOf, columnOf);
  }
  for (let k = int(belowStarts, s); index < rows; k++)
    inline.always(label(front, index++, int(below, k), int(below, k), rowOf, columnOf));
  for (let at = stackEnd, end = front.reciprocals; at < end; at += 32) {
    v128.store(at, f64x2.splat(0));
    v128.store(at, f64x2.splat(0), 16);
  }
  return true;
}

/** Enters the matrix's row and column of one of the front's own unknowns, from the diagonal on. */
function enterUnknown(front: Front, rank: i32, rowOf: usize): void {
  const index = int(rowOf, rank);
  const unknown = int(order, rank);
  const line = front.symmetric ? front.at(0, index) : front.at(index, 0);
  const step = front.symmetric ? front.rowStep : front.columnStep;
  for (let k = int(rowStarts, unknown), end = int(rowStarts, unknown + 1); k < end; k++) {
    const other = int(ranks, int(columns, k));
    if (other < rank) continue;
    const to = line + usize(int(rowOf, other)) * step;
    store<f64>(to, real(values, k));
    if (secondValues) store<f64>(to, real(secondValues, k), 8);
  }
  if (front.symmetric) {
    v128.store(front.reciprocals + (usize(index) << 4), front.spread(front.at(index, index)));
    return;
  }
  for (let k = int(columnStarts, unknown), end = int(columnStarts, unknown + 1); k < end; k++) {
    const other = int(ranks, int(columnRows, k));
    if (other > rank) store<f64>(front.at(int(rowOf, other), index), real(values, int(columnEntries, k)));
  }
}

function storeTriangle(cursor: Cursor, front: Front, pivots: i32, labels: usize, down: usize, across: usize): bool {
  const skipped = min(pivots, PANEL);
  if (supernodeBytes(pivots, front.size, front.rowStep) > f64(cursor.panelsLimit - cursor.panels)) return false;
  if (usize(front.size - skipped) << 2 > cursor.listsLimit - cursor.lists) return false;
  cursor.panels = packPanels(front, pivots, down, across, cursor.panels);
  for (let i = skipped; i < front.size; i++) setInt(cursor.lists, i - skipped, int(labels, i));
  for (let i = 0; i < pivots; i++) setInt(cursor.pivots, i, int(labels, i));
  cursor.lists += usize(front.size - skipped) << 2;
  cursor.pivots += usize(pivots) << 2;
  return true;
}

/** Eliminates what it can of an assembled front, and stores that part of the factor. */
function factorFront(front: Front, s: i32): i32 {
  const pivots = front.symmetric ? eliminateDefinite(front, 0, front.candidates) : eliminateWithPivoting(front);
  const canDelay = !front.symmetric && front.candidates < front.size;
  if (pivots < front.candidates && !canDelay) return int(order, int(front.rows, pivots));
  update(front, 0, pivots, front.candidates, front.size);
  setInt(shapes, 2 * s, pivots);
  setInt(shapes, 2 * s + 1, front.size);
  const fits =
    storeTriangle(changetype<Cursor>(lower), front, pivots, front.rows, front.rowStep, front.columnStep) &&
    (front.symmetric ||
      storeTriangle(changetype<Cursor>(upper), front, pivots, front.columns, front.columnStep, front.rowStep));
  return fits ? DONE : OUT_OF_SPACE;
}

/** Returns -1 when done, -2 if the factor or the work space is too small, or else a row that has no pivot. */
export function factorize(negligible: f64, work: usize, workEnd: usize): i32 {
  const front = changetype<Front>(work);
  const rowOf = work + FRONT_BYTES;
  const columnOf = rowOf + 4 * usize(size);
  front.rowStep = secondValues ? 16 : 8;
  front.symmetric = !upper;
  front.negligible = negligible;
  for (let s = 0, stackEnd = work + fixedBytes(); s < supernodeCount; s++) {
    if (!openFront(front, s, stackEnd, workEnd, rowOf, columnOf)) return OUT_OF_SPACE;
    for (let rank = int(firstColumns, s); rank < int(firstColumns, s + 1); rank++) enterUnknown(front, rank, rowOf);
    for (let c = 0; c < int(childCounts, s); c++, stackEnd = topmost(stackEnd).entries)
      extendAdd(front, topmost(stackEnd), rowOf, columnOf);
    const outcome = factorFront(front, s);
    if (outcome !== DONE) return outcome;
    stackEnd = push(front, int(shapes, 2 * s), stackEnd);
  }
  return DONE;
}

/** Turns the unknowns in the lists into byte offsets in the order of the pivots, and the pivots into the matrix's own. */
export function renumber(lanes: i32, lists: usize, listsEnd: usize, pivots: usize, scratch: usize): void {
  for (let i = 0; i < size; i++) {
    setInt(scratch, int(pivots, i), 8 * lanes * i);
    setInt(pivots, i, int(order, int(pivots, i)));
  }
  for (let at = lists; at < listsEnd; at += 4) store<i32>(at, int(scratch, load<i32>(at)));
  store<i32>(listsEnd, 0);
}
