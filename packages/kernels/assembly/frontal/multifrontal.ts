// The walk through one segment of the tree of supernodes.

import { NONE, part } from '../ordering/arrays';
import { int, real, setInt, setReal } from '../sparse/arrays';
import { contributionBytes, contributionOf, extendAdd, HEADER, push } from './contributions';
import { columnBytes, DEPTH, FRONT_BYTES, Front } from './front';
import { PANEL, packPanels, supernodeBytes } from './panels';
import { eliminateDefinite, eliminateWithPivoting } from './pivoting';
import { Problem, problemAt, Triangle } from './problem';
import { update } from './update';

const DONE = -1;
const OUT_OF_SPACE = -2;

/** A front's entries with their padding, and then its reciprocals, labels and packed columns. */
function frontBytes(rows: i32, entry: usize): f64 {
  return f64(columnBytes(rows, entry)) * f64(rows + 4 + DEPTH) + 32 * f64(rows) + 64 * (DEPTH + 2);
}

/** Writes the bytes of a triangle's panels, lists and pivots, and of the work space, if no pivot is delayed. */
export function measure(address: usize, first: i32, end: i32, out: usize, scratch: usize): void {
  const problem = problemAt(address);
  let panels: f64 = 0;
  let lists: f64 = 0;
  let work: f64 = 0;
  // `scratch` holds a zero, and then the end of each contribution on the stack.
  for (let s = first, depth = 0; s < end; s++) {
    const width = problem.width(s);
    const height = problem.height(s);
    panels += supernodeBytes(width, width + height, problem.entry);
    lists += 4 * f64(width + height - min(width, PANEL));
    work = max(work, real(scratch, depth) + frontBytes(width + height, problem.entry));
    for (let c = int(problem.lastChildren, s); c >= first; c = int(problem.siblings, c)) depth--;
    setReal(scratch, depth + 1, real(scratch, depth) + contributionBytes(height, problem));
    depth++;
  }
  setReal(out, 0, panels);
  setReal(out, 1, lists);
  setReal(out, 2, 4 * f64(int(problem.firstColumns, end) - int(problem.firstColumns, first)));
  setReal(out, 3, work + f64(FRONT_BYTES));
}

/** Gives an empty triangle its supernodes, and storage that is divided at the given addresses. */
export function provide(
  address: usize,
  segment: i32,
  upper: bool,
  first: i32,
  end: i32,
  panels: usize,
  lists: usize,
  pivots: usize,
  limit: usize,
): void {
  const triangle = problemAt(address).triangle(segment, upper);
  triangle.firstSupernode = first;
  triangle.endSupernode = end;
  triangle.panels = triangle.panelsEnd = panels;
  triangle.panelsLimit = triangle.lists = triangle.listsEnd = lists;
  // Substitution reads one row beyond the last list.
  triangle.listsLimit = pivots - 4;
  triangle.pivots = pivots;
  triangle.pivotCount = 0;
  triangle.pivotLimit = i32((limit - pivots) >> 2);
}

/** Lays out a front of zeros, unless it would pass `limit`. */
function openFront(front: Front, problem: Problem, s: i32, start: usize, limit: usize): bool {
  front.candidates = problem.width(s);
  for (let c = int(problem.lastChildren, s); c !== NONE; c = int(problem.siblings, c))
    front.candidates += contributionOf(problem, c).delayed;
  const rows = front.candidates + problem.height(s);
  if (f64(start) + frontBytes(rows, front.rowStep) > f64(limit)) return false;
  front.size = rows;
  front.entries = start + HEADER;
  front.columnStep = columnBytes(rows, front.rowStep);
  front.reciprocals = front.at(0, rows + 3);
  front.rows = front.reciprocals + 16 * usize(rows);
  front.columns = part(front.rows, rows, 1);
  front.packed = (part(front.rows, rows, 2) + 63) & ~63;
  for (let at = front.entries, end = front.reciprocals; at < end; at += 32) {
    v128.store(at, f64x2.splat(0));
    v128.store(at, f64x2.splat(0), 16);
  }
  return true;
}

/** The front has the supernode's own unknowns, then those that its children delayed, and then those below. */
function labelFront(front: Front, problem: Problem, s: i32, rowOf: usize, columnOf: usize): void {
  const rows = front.rows;
  const columns = front.columns;
  const size = front.size;
  let index = 0;
  for (let rank = int(problem.firstColumns, s), width = problem.width(s); index < width; index++, rank++) {
    setInt(rows, index, rank);
    setInt(columns, index, rank);
  }
  for (let c = int(problem.lastChildren, s); index < front.candidates; c = int(problem.siblings, c)) {
    const child = contributionOf(problem, c);
    for (let i = 0; i < child.delayed; i++, index++) {
      setInt(rows, index, int(child.rows, i));
      setInt(columns, index, int(child.columns, i));
    }
  }
  for (let k = int(problem.belowStarts, s); index < size; index++, k++) {
    const rank = int(problem.below, k);
    setInt(rows, index, rank);
    setInt(columns, index, rank);
  }
  for (let i = 0; i < size; i++) {
    setInt(rowOf, int(rows, i), i);
    setInt(columnOf, int(columns, i), i);
  }
}

function enterMatrix(front: Front, problem: Problem, s: i32): void {
  const width = problem.width(s);
  const delayed = front.candidates - width;
  for (let k = int(problem.entryStarts, s), end = int(problem.entryStarts, s + 1); k < end; k++) {
    const source = int(problem.entries, 2 * k);
    const place = int(problem.entries, 2 * k + 1);
    const row = place & 0xffff;
    const column = place >>> 16;
    const to = front.at(row + select(delayed, 0, row >= width), column + select(delayed, 0, column >= width));
    store<f64>(to, real(problem.values, source));
    if (problem.entry === 16) store<f64>(to, real(problem.secondValues, source), 8);
  }
  if (!front.symmetric) return;
  for (let k = 0; k < width; k++) v128.store(front.reciprocals + (usize(k) << 4), front.spread(front.at(k, k)));
}

function append(triangle: Triangle, front: Front, pivots: i32, labels: usize, down: usize, across: usize): bool {
  const skipped = min(pivots, PANEL);
  const length = front.size - skipped;
  const lists = triangle.listsEnd;
  if (supernodeBytes(pivots, front.size, front.rowStep) > f64(triangle.panelsLimit - triangle.panelsEnd)) return false;
  if (part(lists, length, 1) > triangle.listsLimit || triangle.pivotCount + pivots > triangle.pivotLimit) return false;
  triangle.panelsEnd = packPanels(front, pivots, down, across, triangle.panelsEnd);
  triangle.listsEnd = part(lists, length, 1);
  for (let i = 0; i < length; i++) setInt(lists, i, int(labels, skipped + i));
  for (let i = 0; i < pivots; i++) setInt(triangle.pivots, triangle.pivotCount++, int(labels, i));
  return true;
}

/** Eliminates what it can of an assembled front, and stores that part of the factor. */
function factorFront(front: Front, problem: Problem, segment: i32, s: i32): i32 {
  const pivots = front.symmetric ? eliminateDefinite(front, 0, front.candidates) : eliminateWithPivoting(front);
  const canDelay = !front.symmetric && front.candidates < front.size;
  if (pivots < front.candidates && !canDelay) return int(problem.order, int(front.rows, pivots));
  update(front, 0, pivots, front.candidates, front.size);
  setInt(problem.shapes, 2 * s, pivots);
  setInt(problem.shapes, 2 * s + 1, front.size);
  const fits =
    append(problem.triangle(segment, false), front, pivots, front.rows, front.rowStep, front.columnStep) &&
    (front.symmetric ||
      append(problem.triangle(segment, true), front, pivots, front.columns, front.columnStep, front.rowStep));
  return fits ? DONE : OUT_OF_SPACE;
}

/**
 * Returns -1 when done, -2 if a triangle or the work space is too small, or else a row that has no pivot. The work space
 * ends up with a stack of contributions at its start, whose bytes are written to `scratch`. `scratch`: 2 size + 1.
 */
export function factorize(address: usize, segment: i32, work: usize, workEnd: usize, scratch: usize): i32 {
  const problem = problemAt(address);
  const lower = problem.triangle(segment, false);
  const limit = workEnd - FRONT_BYTES;
  const front = changetype<Front>(limit);
  const rowOf = scratch;
  const columnOf = part(scratch, problem.size, 1);
  front.rowStep = problem.entry;
  front.symmetric = problem.symmetric !== 0;
  // The usual tolerance for the numerical rank.
  front.negligible = f64.EPSILON * f64(max(problem.size, 32));
  let stackEnd = work;
  for (let s = lower.firstSupernode; s < lower.endSupernode; s++) {
    if (!openFront(front, problem, s, stackEnd, limit)) return OUT_OF_SPACE;
    labelFront(front, problem, s, rowOf, columnOf);
    enterMatrix(front, problem, s);
    for (let c = int(problem.lastChildren, s); c !== NONE; c = int(problem.siblings, c)) {
      extendAdd(front, contributionOf(problem, c), rowOf, columnOf);
      if (c >= lower.firstSupernode) stackEnd = usize(int(problem.contributions, c));
    }
    const outcome = factorFront(front, problem, segment, s);
    if (outcome !== DONE) return outcome;
    const pivots = int(problem.shapes, 2 * s);
    push(front, pivots, stackEnd);
    setInt(problem.contributions, s, i32(stackEnd));
    stackEnd += usize(contributionBytes(front.size - pivots, problem));
  }
  store<usize>(scratch, stackEnd - work);
  return DONE;
}
