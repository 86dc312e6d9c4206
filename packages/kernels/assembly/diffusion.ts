// Diffusion as exchange along edges. Each edge is stored once, and what leaves one end enters the other, so the product
// streams half a matrix and conserves the integral to rounding.
//
// Row i has the edges from starts[i] up to starts[i + 1]. `own` and `other` hold byte offsets into the three vectors.

import { int, real, setInt, setReal } from './sparse/arrays';

/** One field: out += factor M^-1 (sum over edges of weight (u_other - u_own)). */
export function exchange(
  rows: i32,
  starts: usize,
  own: usize,
  other: usize,
  weights: usize,
  inverseMass: usize,
  factor: f64,
  u: usize,
  out: usize,
): void {
  let edge = usize(load<i32>(starts));
  for (let row: usize = 0; row < usize(rows); row++) {
    const here = usize(load<i32>(own + (row << 2)));
    const value = load<f64>(u + here);
    let gain: f64 = 0;
    for (const end = usize(load<i32>(starts + (row << 2), 4)); edge < end; edge++) {
      const there = usize(load<i32>(other + (edge << 2)));
      const flow = factor * load<f64>(weights + (edge << 3)) * (load<f64>(u + there) - value);
      gain += flow;
      store<f64>(out + there, load<f64>(out + there) - flow * load<f64>(inverseMass + there));
    }
    store<f64>(out + here, load<f64>(out + here) + gain * load<f64>(inverseMass + here));
  }
}

/** The same for two neighbouring fields, one in each lane. */
export function exchangePair(
  rows: i32,
  starts: usize,
  own: usize,
  other: usize,
  weights: usize,
  inverseMass: usize,
  factor: f64,
  u: usize,
  out: usize,
): void {
  const factors = f64x2.splat(factor);
  let edge = usize(load<i32>(starts));
  for (let row: usize = 0; row < usize(rows); row++) {
    const here = usize(load<i32>(own + (row << 2)));
    const value = v128.load(u + here);
    let gain = f64x2.splat(0);
    for (const end = usize(load<i32>(starts + (row << 2), 4)); edge < end; edge++) {
      const there = usize(load<i32>(other + (edge << 2)));
      const weight = f64x2.mul(factors, v128.load(weights + (edge << 4)));
      const flow = f64x2.mul(weight, f64x2.sub(v128.load(u + there), value));
      gain = f64x2.add(gain, flow);
      v128.store(out + there, f64x2.sub(v128.load(out + there), f64x2.mul(flow, v128.load(inverseMass + there))));
    }
    v128.store(out + here, f64x2.add(v128.load(out + here), f64x2.mul(gain, v128.load(inverseMass + here))));
  }
}

// While a matrix is assembled, the edges from each node to higher ones form a sorted list. `heads` holds the address of
// each list's first link, or zero. A link holds the next link's address, the other node, and a value for each lane.
const OTHER = 4;
const VALUES = 8;
const LINK = 24;

/** Adds the entries above the diagonal of some element matrices. New links are put from `free` on; gives their bytes. */
export function addCouplings(
  cells: i32,
  corners: i32,
  lanes: i32,
  nodes: usize,
  entries: usize,
  heads: usize,
  free: usize,
): i32 {
  const first = free;
  for (let corner = 0; corner < cells * corners; corner++) {
    for (let later = corner + 1; later % corners !== 0; later++) {
      const high = max(int(nodes, corner), int(nodes, later));
      let before = heads + (usize(min(int(nodes, corner), int(nodes, later))) << 2);
      let link = load<usize>(before);
      while (link !== 0 && load<i32>(link, OTHER) < high) {
        before = link;
        link = load<usize>(link);
      }
      if (link === 0 || load<i32>(link, OTHER) !== high) {
        store<usize>(free, link);
        store<i32>(free, high, OTHER);
        store<usize>(before, free);
        link = free;
        free += LINK;
      }
      for (let lane = 0; lane < lanes; lane++, entries += 8) {
        setReal(link + VALUES, lane, real(link + VALUES, lane) + load<f64>(entries));
      }
    }
  }
  return i32(free - first);
}

/** Couplings that vanish in both lanes, such as those along the diagonals of a grid, would only cause fill. */
function couples(link: usize): bool {
  return real(link + VALUES, 0) !== 0 || real(link + VALUES, 1) !== 0;
}

/** Sets the `starts` of the rows of the whole symmetric matrix, which must be zeros. */
export function countRows(rows: i32, heads: usize, starts: usize): void {
  for (let row = 0; row < rows; row++) {
    let end = int(starts, row) + int(starts, row + 1) + 1;
    for (let link = usize(int(heads, row)); link !== 0; link = load<usize>(link)) {
      if (!couples(link)) continue;
      const other = load<i32>(link, OTHER) + 1;
      setInt(starts, other, int(starts, other) + 1);
      end++;
    }
    setInt(starts, row + 1, end);
  }
}

/** Writes one lane's matrix, with a diagonal that makes the rows add up to zero. `next` is a copy of `starts`. */
export function fillRows(
  rows: i32,
  lane: i32,
  heads: usize,
  starts: usize,
  next: usize,
  columns: usize,
  values: usize,
): void {
  for (let row = 0; row < rows; row++) {
    const diagonal = int(next, row);
    let entry = diagonal + 1;
    for (let link = usize(int(heads, row)); link !== 0; link = load<usize>(link)) {
      if (!couples(link)) continue;
      const other = load<i32>(link, OTHER);
      const mirror = int(next, other);
      setInt(next, other, mirror + 1);
      setInt(columns, mirror, row);
      setReal(values, mirror, real(link + VALUES, lane));
      setInt(columns, entry, other);
      setReal(values, entry++, real(link + VALUES, lane));
    }
    let total: f64 = 0;
    for (let k = int(starts, row); k < entry; k++) if (k !== diagonal) total += real(values, k);
    setInt(columns, diagonal, row);
    setReal(values, diagonal, -total);
  }
}

/** Lists one lane of the upper triangle as edges, in the form that `exchange` takes. */
export function listEdges(
  rows: i32,
  lanes: i32,
  rowStarts: usize,
  columns: usize,
  values: usize,
  positions: usize,
  starts: usize,
  own: usize,
  other: usize,
  weights: usize,
): void {
  let edge = 0;
  for (let row = 0; row < rows; row++) {
    for (let entry = int(rowStarts, row); entry < int(rowStarts, row + 1); entry++) {
      if (int(columns, entry) <= row) continue;
      setReal(weights, edge * lanes, -real(values, entry));
      setInt(other, edge++, int(positions, int(columns, entry)) << 3);
    }
    setInt(own, row, int(positions, row) << 3);
    setInt(starts, row + 1, edge);
  }
}
