// Eight functions on the nodes of a graph, whose level sets are the cuts that nested dissection tries.

import { int, real, setInt } from '../sparse/arrays';
import { fill, NONE, part } from './arrays';

export const KEYS = 8;

/** The address of a node's eight single-precision keys. */
export function keysOf(keys: usize, node: i32): usize {
  return keys + (usize(node) << 5);
}

function setKeys(at: usize, a: f64, b: f64, c: f64, d: f64): void {
  v128.store(at, f32x4(f32(a), f32(b), f32(c), f32(d)));
}

/** Projections on directions that include the normals of the usual lattices. */
export function projectionKeys(count: i32, leaders: usize, coordinates: usize, dimension: i32, keys: usize): void {
  const root3 = sqrt<f64>(3);
  for (let node = 0; node < count; node++) {
    const first = dimension * int(leaders, node);
    const at = keysOf(keys, node);
    const x = real(coordinates, first) - real(coordinates, 0);
    const y = dimension > 1 ? real(coordinates, first + 1) - real(coordinates, 1) : 0;
    const z = dimension > 2 ? real(coordinates, first + 2) - real(coordinates, 2) : 0;
    setKeys(at, x, y, x + y, x - y);
    if (dimension > 2) setKeys(at + 16, z, x - z, y - z, x + y + z);
    else setKeys(at + 16, root3 * x + y, root3 * x - y, x + root3 * y, x - root3 * y);
  }
}

/** Numbers the component of `source` by distance, and lists it in `queue` from `length` on. Returns the new length. */
function spread(
  source: i32,
  offset: i32,
  starts: usize,
  neighbours: usize,
  distances: usize,
  queue: usize,
  length: i32,
): i32 {
  setInt(distances, source, offset);
  setInt(queue, length, source);
  for (let head = length++; head < length; head++) {
    const node = int(queue, head);
    for (let k = int(starts, node), end = int(starts, node + 1); k < end; k++) {
      const other = int(neighbours, k);
      if (int(distances, other) !== NONE) continue;
      setInt(distances, other, int(distances, node) + 1);
      setInt(queue, length++, other);
    }
  }
  return length;
}

/** Distances from four landmarks in each component, each far from those before, and their differences. `scratch`: 6 count. */
export function distanceKeys(count: i32, starts: usize, neighbours: usize, keys: usize, scratch: usize): void {
  const queue = part(scratch, count, 5);
  const fromSeed = part(scratch, count, 4);
  fill(scratch, 5 * count, NONE);
  for (let seed = 0, offset = 0; seed < count; seed++) {
    if (int(fromSeed, seed) !== NONE) continue;
    const length = spread(seed, offset, starts, neighbours, fromSeed, queue, 0);
    for (let landmark = 0, source = int(queue, length - 1); landmark < 4; landmark++) {
      spread(source, offset, starts, neighbours, part(scratch, count, landmark), queue, 0);
      for (let i = 0, farthest = -1; i < length; i++) {
        const node = int(queue, i);
        let nearest = i32.MAX_VALUE;
        for (let k = 0; k <= landmark; k++) nearest = min(nearest, int(part(scratch, count, k), node));
        if (nearest <= farthest) continue;
        farthest = nearest;
        source = node;
      }
    }
    offset = int(fromSeed, int(queue, length - 1)) + 2;
  }
  for (let node = 0; node < count; node++) {
    const a = f64(int(scratch, node));
    const b = f64(int(scratch, count + node));
    const c = f64(int(scratch, 2 * count + node));
    const d = f64(int(scratch, 3 * count + node));
    setKeys(keysOf(keys, node), a, b, c, d);
    setKeys(keysOf(keys, node) + 16, a - b, c - d, a - c, a - d);
  }
}
