// Diffusion as exchange along edges. Each edge is stored once, and what leaves one end enters the other, so the product
// streams half a matrix and conserves the integral to rounding.
//
// Edges come in fans of three from one node, as many as a triangulation has on average, so the loop has no branch. A fan
// holds the byte offsets of its node and of the three others in the vectors, and then a weight for each edge and lane.
// Edges that a fan does not need lead to its own node.

import { int, real, setInt, setReal } from './sparse/arrays';
import { read, write } from './sparse/lanes';
import { touchAbove } from './sparse/streams';

const BLADES = 3;
const WEIGHTS: usize = 16;

function fanBytes(entry: usize): usize {
  return WEIGHTS + BLADES * entry;
}

function addRate(entry: usize, out: usize, inverseMass: usize, flow: v128): void {
  const rate = f64x2.mul(flow, inline.always(read(entry, inverseMass, 0)));
  inline.always(write(entry, out, 0, f64x2.add(inline.always(read(entry, out, 0)), rate)));
}

/** Moves what flows along one edge of a fan to its far end, and gives that. */
function pass(
  entry: usize,
  fan: usize,
  blade: usize,
  value: v128,
  factors: v128,
  inverseMass: usize,
  u: usize,
  out: usize,
): v128 {
  const there = load<usize>(fan + 4 * blade, 4);
  const drop = f64x2.sub(value, inline.always(read(entry, u + there, 0)));
  const flow = f64x2.mul(f64x2.mul(factors, inline.always(read(entry, fan + WEIGHTS, blade))), drop);
  inline.always(addRate(entry, out + there, inverseMass + there, flow));
  return flow;
}

function sweep(entry: usize, first: usize, end: usize, inverseMass: usize, factor: f64, u: usize, out: usize): void {
  const factors = f64x2.splat(factor);
  for (let fan = first; fan < end; fan += inline.always(fanBytes(entry))) {
    inline.always(touchAbove(fan));
    const here = load<usize>(fan);
    const value = inline.always(read(entry, u + here, 0));
    let loss = inline.always(pass(entry, fan, 0, value, factors, inverseMass, u, out));
    loss = f64x2.add(loss, inline.always(pass(entry, fan, 1, value, factors, inverseMass, u, out)));
    loss = f64x2.add(loss, inline.always(pass(entry, fan, 2, value, factors, inverseMass, u, out)));
    inline.always(addRate(entry, out + here, inverseMass + here, f64x2.neg(loss)));
  }
}

/** One field: out += factor M^-1 (sum over edges of weight (u_other - u_own)), for the fans between two addresses. */
export function exchange(first: usize, end: usize, inverseMass: usize, factor: f64, u: usize, out: usize): void {
  inline.always(sweep(8, first, end, inverseMass, factor, u, out));
}

/** The same for two neighbouring fields, one in each lane. */
export function exchangePair(first: usize, end: usize, inverseMass: usize, factor: f64, u: usize, out: usize): void {
  inline.always(sweep(16, first, end, inverseMass, factor, u, out));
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

/** Writes one lane of the upper triangle into fans, unless their address is zero, and gives their number. */
export function listFans(
  rows: i32,
  lanes: i32,
  lane: i32,
  rowStarts: usize,
  columns: usize,
  values: usize,
  positions: usize,
  fans: usize,
): i32 {
  let count = 0;
  for (let row = 0; row < rows; row++) {
    const end = int(rowStarts, row + 1);
    let entry = int(rowStarts, row);
    while (entry < end && int(columns, entry) <= row) entry++;
    for (; entry < end; entry += BLADES, count++) {
      if (fans === 0) continue;
      const fan = fans + usize(count) * fanBytes(8 * lanes);
      setInt(fan, 0, int(positions, row) << 3);
      for (let blade = 0; blade < BLADES; blade++) {
        const isEdge = entry + blade < end;
        setInt(fan, 1 + blade, int(positions, isEdge ? int(columns, entry + blade) : row) << 3);
        if (isEdge) setReal(fan + WEIGHTS, blade * lanes + lane, -real(values, entry + blade));
      }
    }
  }
  return count;
}
