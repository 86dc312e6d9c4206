// Shrinks a vertex separator to the smallest one nearby, as a minimum cut in a band around it (Sanders and Schulz 2016).
// Each node has an entrance and an exit, joined by an edge of capacity one; flow goes from the left to the right.

import { int, setInt } from '../sparse/arrays';
import { NONE, part } from './arrays';

/** The sides of nodes. Those of earlier separators, which are the only other neighbours of a region, are `CUT`. */
export const LEFT = 0;
export const RIGHT = 1;
const CUT = 2;
export const BAND = 3;

const BAND_LAYERS = 2;
const FROM_LEFT = -2;
/** The stamp of a door from which no path leads to the right. */
const DEAD_END = i32.MAX_VALUE;

let starts: usize = 0;
let neighbours: usize = 0;
let sides: usize = 0;
/** The node from which flow enters each node. */
let inflows: usize = 0;
/** For the doors, 2 node and 2 node + 1: the last search that reached each, and the door that it came from. */
let stamps: usize = 0;
let trail: usize = 0;
let queue: usize = 0;

/** `scratch`: 7 count. */
export function prepareSeparators(
  count: i32,
  graphStarts: usize,
  graphNeighbours: usize,
  nodeSides: usize,
  scratch: usize,
): void {
  starts = graphStarts;
  neighbours = graphNeighbours;
  sides = nodeSides;
  inflows = scratch;
  stamps = part(scratch, count, 1);
  trail = part(scratch, count, 3);
  queue = part(scratch, count, 5);
}

export function touches(node: i32, side: i32): bool {
  for (let k = int(starts, node), end = int(starts, node + 1); k < end; k++)
    if (int(sides, int(neighbours, k)) === side) return true;
  return false;
}

function augment(lastDoor: i32): void {
  for (let door = lastDoor; door !== NONE; door = int(trail, door)) {
    if (door & 1) continue;
    const node = door >> 1;
    const before = int(trail, door);
    setInt(inflows, node, before === NONE ? FROM_LEFT : before >> 1 === node ? NONE : before >> 1);
  }
}

function visit(door: i32, from: i32, stamp: i32, length: i32): i32 {
  if (int(stamps, door) >= stamp) return length;
  setInt(stamps, door, stamp);
  setInt(trail, door, from);
  setInt(queue, length, door);
  return length + 1;
}

/** Sends one more unit from the left through `source` by a shortest path, or marks all that it reaches as dead ends. */
function search(source: i32, stamp: i32): void {
  let length = visit(2 * source, NONE, stamp, 0);
  for (let head = 0; head < length; head++) {
    const door = int(queue, head);
    const node = door >> 1;
    const inflow = int(inflows, node);
    if (!(door & 1)) {
      if (inflow !== FROM_LEFT) length = visit(2 * (inflow === NONE ? node : inflow) + 1, door, stamp, length);
      continue;
    }
    if (inflow !== NONE) length = visit(door - 1, door, stamp, length);
    for (let k = int(starts, node), end = int(starts, node + 1); k < end; k++) {
      const other = int(neighbours, k);
      if (int(sides, other) === BAND) length = inline.always(visit(2 * other, door, stamp, length));
      if (int(sides, other) !== RIGHT) continue;
      augment(door);
      setInt(stamps, 2 * source, DEAD_END);
      return;
    }
  }
  for (let i = 0; i < length; i++) setInt(stamps, int(queue, i), DEAD_END);
}

function widen(band: usize, length: i32, leftRoom: i32, rightRoom: i32): i32 {
  for (let layer = 0, head = 0; layer < BAND_LAYERS; layer++) {
    const layerEnd = length;
    for (; head < layerEnd; head++) {
      const node = int(band, head);
      for (let k = int(starts, node), end = int(starts, node + 1); k < end; k++) {
        const other = int(neighbours, k);
        const side = int(sides, other);
        if (side > RIGHT || (side === LEFT ? leftRoom-- : rightRoom--) <= 0) continue;
        setInt(sides, other, BAND);
        setInt(band, length++, other);
      }
    }
  }
  return length;
}

/** Takes a separator whose nodes are listed in `band` and have that side, and gives every node near it its final side. */
export function refineSeparator(band: usize, separatorLength: i32, leftCount: i32, rightCount: i32): void {
  const length = widen(band, separatorLength, leftCount / 3, rightCount / 3);
  for (let i = 0; i < length; i++) {
    setInt(inflows, int(band, i), NONE);
    store<i64>(part(stamps, 2, int(band, i)), 0);
  }
  for (let i = 0; i < length; i++) if (touches(int(band, i), LEFT)) search(int(band, i), i + 1);
  for (let i = 0; i < length; i++) {
    const node = int(band, i);
    setInt(
      sides,
      node,
      int(stamps, 2 * node + 1) === DEAD_END ? LEFT : int(stamps, 2 * node) === DEAD_END ? CUT : RIGHT,
    );
  }
}
