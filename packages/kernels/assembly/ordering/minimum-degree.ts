// Greedy elimination on the quotient graph, with the approximate degrees of Amestoy, Davis and Duff (1996). The next
// pivot is the one of the current stage with the least degree for its weight (after Rothberg and Eisenstat 1998).
//
// An eliminated node becomes an element: the clique of the variables that it touched. A variable's list names its
// elements first, and then the variables that it still touches directly.

import { int, setInt } from '../sparse/arrays';
import { advance, fill, NONE, part } from './arrays';

/** One cache line for each node. */
@unmanaged
class Node {
  list: usize;
  length: i32;
  elementCount: i32;
  /** A variable's unknowns; negated while it is in the new element, and zero once it is gone. */
  weight: i32;
  /** A variable's approximate external degree, or the weight of an element's variables. */
  degree: i32;
  /** Of an element: `clock` plus its weight outside the new element, or zero once it is absorbed. */
  mark: i32;
  stage: i32;
  score: i32;
  next: i32;
  previous: i32;
  hash: i32;
  nextWithHash: i32;
  /** The variable whose list last named this node, in the search for twins. */
  seenBy: i32;
}

let nodes: usize = 0;
let nodeCount = 0;
let parents: usize = 0;
let queues: usize = 0;
let hashed: usize = 0;
let hashMask = 0;
let lowestScore = 0;
let currentStage = 0;
let clock = 0;
let comparisons = 0;
let remaining = 0;

function at(index: i32): Node {
  return changetype<Node>(nodes + (usize(index) << 6));
}

function enqueue(index: i32): void {
  const node = at(index);
  const first = int(queues, node.score);
  node.next = first;
  node.previous = NONE;
  if (first !== NONE) at(first).previous = index;
  setInt(queues, node.score, index);
  lowestScore = min(lowestScore, node.score);
}

function dequeue(node: Node): void {
  if (node.next !== NONE) at(node.next).previous = node.previous;
  if (node.previous !== NONE) at(node.previous).next = node.next;
  else setInt(queues, node.score, node.next);
}

/** Preferring heavy variables a little, as the mean fill does, saves about a tenth of the entries on meshes. */
function rate(node: Node): void {
  node.score = min(i32((f32(node.degree) / sqrt(sqrt(f32(node.weight)))) * 8), nodeCount - 1);
}

/** Appends the variables of a list to the new element, unless they are in it. */
function collect(element: Node, list: usize, count: i32): void {
  for (let k = 0; k < count; k++) {
    const index = int(list, k);
    const variable = at(index);
    if (variable.weight <= 0) continue;
    element.degree += variable.weight;
    variable.weight = -variable.weight;
    setInt(element.list, element.length++, index);
    if (variable.stage <= currentStage) inline.always(dequeue(variable));
  }
}

function absorb(element: i32, pivot: i32): void {
  at(element).mark = 0;
  setInt(parents, element, pivot);
}

function formElement(pivot: i32, space: usize): void {
  const element = at(pivot);
  const list = element.list;
  const length = element.length;
  element.list = space;
  element.length = element.degree = element.weight = 0;
  for (let k = 0; k < element.elementCount; k++) {
    const old = at(int(list, k));
    collect(element, old.list, old.length);
    absorb(int(list, k), pivot);
  }
  collect(element, part(list, element.elementCount, 1), length - element.elementCount);
}

function weighOutsides(element: Node): void {
  const now = clock;
  for (let i = 0; i < element.length; i++) {
    const variable = at(int(element.list, i));
    for (let k = 0, list = variable.list, end = variable.elementCount; k < end; k++) {
      const other = at(int(list, k));
      const mark = other.mark;
      other.mark = select(select(mark, other.degree + now, mark >= now) + variable.weight, 0, mark !== 0);
    }
  }
}

/** Prunes a variable's list and adds the pivot. Returns false if nothing else is left, so that it can go at no cost. */
function updateList(index: i32, pivot: i32): bool {
  const variable = at(index);
  const list = variable.list;
  let kept = 0;
  let outside = 0;
  let hash = 0;
  for (let k = 0, end = variable.elementCount; k < end; k++) {
    const other = int(list, k);
    const mark = at(other).mark;
    if (mark === clock) absorb(other, pivot);
    const keep = i32(mark > clock);
    setInt(list, kept, other);
    kept += keep;
    outside += (mark - clock) & -keep;
    hash += other & -keep;
  }
  const elementCount = kept;
  for (let k = variable.elementCount, end = variable.length; k < end; k++) {
    const other = int(list, k);
    const weight = at(other).weight;
    const keep = i32(weight > 0);
    setInt(list, kept, other);
    kept += keep;
    outside += weight & -keep;
    hash += other & -keep;
  }
  if (kept === 0) return false;
  setInt(list, kept, int(list, elementCount));
  setInt(list, elementCount, pivot);
  variable.elementCount = elementCount + 1;
  variable.length = kept + 1;
  variable.degree = min(variable.degree, outside);
  variable.hash = hash;
  variable.nextWithHash = int(hashed, hash & hashMask);
  setInt(hashed, hash & hashMask, index);
  return true;
}

function haveSameList(a: Node, b: Node): bool {
  if (a.length !== b.length || a.stage !== b.stage) return false;
  comparisons++;
  for (let k = 0; k < a.length; k++) at(int(a.list, k)).seenBy = comparisons;
  for (let k = 0; k < b.length; k++) if (at(int(b.list, k)).seenBy !== comparisons) return false;
  return true;
}

/** Merges the variables in one hash bucket that can no longer be told apart, and empties the bucket. */
function mergeTwins(bucket: i32): void {
  for (let i = int(hashed, bucket); i !== NONE; i = at(i).nextWithHash) {
    const variable = at(i);
    if (variable.weight === 0) continue;
    for (let j = variable.nextWithHash; j !== NONE; j = at(j).nextWithHash) {
      const twin = at(j);
      if (twin.hash !== variable.hash || twin.weight === 0 || !haveSameList(variable, twin)) continue;
      variable.weight += twin.weight;
      twin.weight = 0;
      setInt(parents, j, i);
    }
  }
  setInt(hashed, bucket, NONE);
}

function requeue(element: Node): void {
  let kept = 0;
  for (let i = 0; i < element.length; i++) {
    const index = int(element.list, i);
    const variable = at(index);
    if (variable.weight === 0) continue;
    variable.weight = -variable.weight;
    variable.degree = min(variable.degree + element.degree, remaining) - variable.weight;
    inline.always(rate(variable));
    if (variable.stage <= currentStage) inline.always(enqueue(index));
    setInt(element.list, kept++, index);
  }
  element.length = kept;
}

/** Returns the number of unknowns that go with the pivot. */
function eliminatePivot(pivot: i32, space: usize): i32 {
  const element = at(pivot);
  let width = element.weight;
  dequeue(element);
  formElement(pivot, space);
  weighOutsides(element);
  for (let i = 0; i < element.length; i++) {
    const index = int(space, i);
    if (updateList(index, pivot)) continue;
    width -= at(index).weight;
    element.degree += at(index).weight;
    at(index).weight = 0;
    setInt(parents, index, pivot);
  }
  for (let i = 0; i < element.length; i++) mergeTwins(at(int(space, i)).hash & hashMask);
  remaining -= width;
  requeue(element);
  return width;
}

function nextPivot(): i32 {
  while (true) {
    for (; lowestScore < nodeCount; lowestScore++)
      if (int(queues, lowestScore) !== NONE) return int(queues, lowestScore);
    currentStage++;
    for (let i = 0; i < nodeCount; i++) if (at(i).weight > 0 && at(i).stage === currentStage) enqueue(i);
  }
}

/** Moves the lists of the living elements to the start of their space, and returns their end. */
function compact(pivots: usize, pivotCount: i32, space: usize): usize {
  let end = space;
  for (let i = 0; i < pivotCount; i++) {
    const element = at(int(pivots, i));
    if (element.mark === 0) continue;
    for (let k = 0; k < element.length; k++) setInt(end, k, int(element.list, k));
    element.list = end;
    end = part(end, element.length, 1);
  }
  return end;
}

function restartClock(): void {
  for (let i = 0; i < nodeCount; i++) at(i).mark = min(at(i).mark, 1);
  clock = 2;
}

/**
 * Eliminates all nodes, stage by stage. `tree` gets four arrays of `count` integers: the pivots in order, and for each
 * node its parent, its width and its height, which are the unknowns in and below its diagonal block. A node of no width
 * goes with its parent. Returns the number of entries in the factor. `scratch`: 20 count + 2 edges, zero.
 */
export function eliminate(
  count: i32,
  starts: usize,
  neighbours: usize,
  weights: usize,
  stages: usize,
  tree: usize,
  scratch: usize,
): f64 {
  const edges = int(starts, count);
  const lists = part(scratch, count, 18);
  const space = part(lists, edges, 1);
  const fullSpace = part(space, edges + count, 1);
  nodes = scratch;
  nodeCount = lowestScore = count;
  parents = part(tree, count, 1);
  queues = part(scratch, count, 16);
  hashed = part(scratch, count, 17);
  hashMask = min((1 << (31 - clz(count))) - 1, 1023);
  currentStage = -1;
  remaining = comparisons = 0;
  clock = 2;
  fill(queues, 2 * count, NONE);
  fill(tree, 2 * count, NONE);
  for (let i = 0; i < count; i++) {
    const node = at(i);
    node.list = part(lists, int(starts, i), 1);
    node.length = int(starts, i + 1) - int(starts, i);
    node.weight = int(weights, i);
    node.stage = int(stages, i);
    node.mark = 1;
    for (let k = int(starts, i), end = int(starts, i + 1); k < end; k++) {
      setInt(lists, k, int(neighbours, k));
      node.degree += int(weights, int(neighbours, k));
    }
    rate(node);
    remaining += node.weight;
  }
  let entries: f64 = 0;
  for (let pivotCount = 0, free = space, tallest = 0; remaining > 0; pivotCount++) {
    if (free > fullSpace) free = compact(tree, pivotCount, space);
    const pivot = nextPivot();
    const width = eliminatePivot(pivot, free);
    const height = at(pivot).degree;
    free = part(free, at(pivot).length, 1);
    setInt(tree, pivotCount, pivot);
    advance(tree, 2 * count + pivot, width);
    advance(tree, 3 * count + pivot, height);
    entries += f64(width) * (f64(height) + f64(width + 1) / 2);
    tallest = max(tallest, height);
    clock += tallest + 1;
    if (clock > 1 << 30) restartClock();
  }
  return entries;
}
