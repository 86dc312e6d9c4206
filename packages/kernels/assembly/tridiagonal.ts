// Tridiagonal matrices along a batch of eight lines of a grid. The recurrences of the lines are independent, so four SIMD
// chains hide each other's latency.
//
// `starts` holds the byte offset of each line in a vector, and `stride` the bytes from one entry to the next. The last
// line is repeated to fill a batch. A matrix holds, for each row, its lower, diagonal and upper entries for all eight
// lines; the first lower and the last upper entry join the ends of a cyclic line. Factors have the same shape.
//
// A panel is a run of batches with one matrix whose lines all lie side by side in memory. It is taken row by row, as a
// stream, from the row `first` up to `end`. Its vectors point at its first entry.

const BAND: usize = 64;
const ROW: usize = 3 * BAND;
const BLOCK: usize = 64;

// A solution decays away from its source, and arithmetic with subnormal numbers is a hundred times slower. A floor
// keeps the recurrences above them, and adding and subtracting a larger number rounds it away again.
const FLOOR = 1e-250;
const ROUNDER = 1e-200;

function startOf(starts: usize, line: usize): usize {
  return usize(load<u32>(starts + 4 * line));
}

/** V8 builds a vector constant anew at each use, so this hides that it is one; `count` is positive. */
function inRegister(value: f64, count: i32): v128 {
  return f64x2.splat(count > 0 ? value : 0);
}

function gather(at: usize, first: usize, second: usize): v128 {
  return v128.load64_lane(at + second, v128.load64_zero(at + first), 1);
}

function scatter(at: usize, first: usize, second: usize, pair: v128): void {
  v128.store64_lane(at + first, pair, 0);
  v128.store64_lane(at + second, pair, 1);
}

function rowTimes(row: usize, before: v128, here: v128, after: v128): v128 {
  const sides = f64x2.add(f64x2.mul(v128.load(row), before), f64x2.mul(v128.load(row, 2 * BAND), after));
  return f64x2.add(sides, f64x2.mul(v128.load(row, BAND), here));
}

function eliminate(row: usize, given: v128, before: v128, floor: v128): v128 {
  const scaled = f64x2.add(f64x2.mul(given, v128.load(row, BAND)), floor);
  return f64x2.sub(scaled, f64x2.mul(v128.load(row), before));
}

function substitute(row: usize, work: usize, after: v128): v128 {
  return f64x2.sub(v128.load(work), f64x2.mul(v128.load(row, 2 * BAND), after));
}

function rounded(pair: v128, rounder: v128): v128 {
  return f64x2.sub(f64x2.add(pair, rounder), rounder);
}

/** Sets `out` to the matrix times `x`, or adds that to it. Only the first `lines` lines count. */
export function multiply(
  starts: usize,
  lines: i32,
  count: i32,
  stride: usize,
  matrix: usize,
  x: usize,
  out: usize,
  add: bool,
): void {
  const last = usize(count - 1) * stride;
  // The rows of a block stay in the fastest cache while the pairs of lines take turns.
  for (let block: usize = 0, rows = matrix; block <= last; block += BLOCK * stride, rows += BLOCK * ROW) {
    const end = min(block + (BLOCK - 1) * stride, last);
    for (let line: usize = 0; line < usize(lines); line += 2) {
      const first = startOf(starts, line);
      const second = startOf(starts, line + 1);
      let before = gather(x + (block === 0 ? last : block - stride), first, second);
      let here = gather(x + block, first, second);
      for (let at = block, row = rows + 8 * line; at <= end; at += stride, row += ROW) {
        const after = gather(at === last ? x : x + at + stride, first, second);
        const product = rowTimes(row, before, here, after);
        scatter(out + at, first, second, add ? f64x2.add(product, gather(out + at, first, second)) : product);
        before = here;
        here = after;
      }
    }
  }
}

export function multiplyPanel(
  batches: i32,
  first: i32,
  end: i32,
  count: i32,
  stride: usize,
  matrix: usize,
  x: usize,
  out: usize,
  add: bool,
): void {
  const last = usize(count - 1) * stride;
  const width = usize(batches) * BAND;
  for (let i = usize(first); i < usize(end); i++) {
    const at = i * stride;
    const row = matrix + i * ROW;
    const before = x + (at === 0 ? last : at - stride);
    const after = at === last ? x : x + at + stride;
    for (let lane: usize = 0; lane < BAND; lane += 32) {
      const lower0 = v128.load(row + lane);
      const lower1 = v128.load(row + lane, 16);
      const diagonal0 = v128.load(row + lane, BAND);
      const diagonal1 = v128.load(row + lane, BAND + 16);
      const upper0 = v128.load(row + lane, 2 * BAND);
      const upper1 = v128.load(row + lane, 2 * BAND + 16);
      const here = x + at;
      const to = out + at;
      for (let k = lane; k < width; k += BAND) {
        const sides0 = f64x2.add(f64x2.mul(lower0, v128.load(before + k)), f64x2.mul(upper0, v128.load(after + k)));
        const sides1 = f64x2.add(
          f64x2.mul(lower1, v128.load(before + k, 16)),
          f64x2.mul(upper1, v128.load(after + k, 16)),
        );
        let sum0 = f64x2.add(sides0, f64x2.mul(diagonal0, v128.load(here + k)));
        let sum1 = f64x2.add(sides1, f64x2.mul(diagonal1, v128.load(here + k, 16)));
        if (add) {
          sum0 = f64x2.add(sum0, v128.load(to + k));
          sum1 = f64x2.add(sum1, v128.load(to + k, 16));
        }
        v128.store(to + k, sum0);
        v128.store(to + k, sum1, 16);
      }
    }
  }
}

/**
 * Factors I - gamma A by the Thomas algorithm. A cyclic matrix is a plain one plus w v', with v = (1, 0, ..., 0, r)
 * (Sherman and Morrison); its factors are followed by the plain solution for w, scaled, and then by r.
 */
export function factor(count: i32, matrix: usize, gamma: f64, cyclic: bool, factors: usize): void {
  const last = usize(count - 1);
  const spikes = factors + usize(count) * ROW;
  for (let lane: usize = 0; lane < BAND; lane += 8) {
    const first = 1 - gamma * load<f64>(matrix + lane, BAND);
    const ratio = cyclic ? (gamma * load<f64>(matrix + lane)) / first : 0;
    const corner = cyclic ? -gamma * load<f64>(matrix + lane + last * ROW, 2 * BAND) : 0;
    let upper = 0.0;
    let spike = 0.0;
    for (let i: usize = 0; i <= last; i++) {
      const at = lane + i * ROW;
      const w = !cyclic ? 0 : i === 0 ? -first : i === last ? corner : 0;
      const lower = i === 0 ? 0 : -gamma * load<f64>(matrix + at);
      const inverse = 1 / (1 - gamma * load<f64>(matrix + at, BAND) - (i === 0 ? w : w * ratio) - lower * upper);
      upper = i === last ? 0 : -gamma * load<f64>(matrix + at, 2 * BAND) * inverse;
      spike = (w - lower * spike) * inverse + ROUNDER - ROUNDER;
      store<f64>(factors + at, lower * inverse);
      store<f64>(factors + at, inverse, BAND);
      store<f64>(factors + at, upper, 2 * BAND);
      if (cyclic) store<f64>(spikes + lane + i * BAND, spike);
    }
    if (cyclic) finishSpike(last, factors + lane, spikes + lane, ratio);
  }
}

function finishSpike(last: usize, factors: usize, spikes: usize, ratio: f64): void {
  for (let i = last; i > 0; i--) {
    const at = spikes + (i - 1) * BAND;
    const spike = load<f64>(at) - load<f64>(factors + (i - 1) * ROW, 2 * BAND) * load<f64>(at, BAND);
    store<f64>(at, spike + ROUNDER - ROUNDER);
  }
  const scale = 1 / (1 + load<f64>(spikes) + ratio * load<f64>(spikes + last * BAND));
  for (let at = spikes; at <= spikes + last * BAND; at += BAND) store<f64>(at, scale * load<f64>(at));
  store<f64>(spikes + (last + 1) * BAND, ratio);
}

/** Solves in place with the plain matrix. `work` has room for eight lines. */
export function solve(starts: usize, count: i32, stride: usize, factors: usize, x: usize, work: usize): void {
  const s0 = startOf(starts, 0);
  const s1 = startOf(starts, 1);
  const s2 = startOf(starts, 2);
  const s3 = startOf(starts, 3);
  const s4 = startOf(starts, 4);
  const s5 = startOf(starts, 5);
  const s6 = startOf(starts, 6);
  const s7 = startOf(starts, 7);
  const floor = inRegister(FLOOR, count);
  const rounder = inRegister(ROUNDER, count);
  let y0 = f64x2.splat(0);
  let y1 = y0;
  let y2 = y0;
  let y3 = y0;
  let at = x;
  let row = factors;
  let kept = work;
  for (const end = work + usize(count) * BAND; kept < end; at += stride, row += ROW, kept += BAND) {
    y0 = eliminate(row, gather(at, s0, s1), y0, floor);
    y1 = eliminate(row + 16, gather(at, s2, s3), y1, floor);
    y2 = eliminate(row + 32, gather(at, s4, s5), y2, floor);
    y3 = eliminate(row + 48, gather(at, s6, s7), y3, floor);
    v128.store(kept, y0);
    v128.store(kept, y1, 16);
    v128.store(kept, y2, 32);
    v128.store(kept, y3, 48);
  }
  while (kept > work) {
    at -= stride;
    row -= ROW;
    kept -= BAND;
    y0 = substitute(row, kept, y0);
    y1 = substitute(row + 16, kept + 16, y1);
    y2 = substitute(row + 32, kept + 32, y2);
    y3 = substitute(row + 48, kept + 48, y3);
    scatter(at, s0, s1, rounded(y0, rounder));
    scatter(at, s2, s3, rounded(y1, rounder));
    scatter(at, s4, s5, rounded(y2, rounder));
    scatter(at, s6, s7, rounded(y3, rounder));
  }
}

/** The first half of a solve. The first lower factor is zero, so that row may take itself for its neighbour. */
export function eliminatePanel(batches: i32, first: i32, end: i32, stride: usize, factors: usize, x: usize): void {
  const floor = inRegister(FLOOR, batches);
  for (let i = first; i < end; i++) {
    const row = factors + usize(i) * ROW;
    const at = x + usize(i) * stride;
    for (
      let here = at, other = i === 0 ? at : at - stride;
      here < at + usize(batches) * BAND;
      here += BAND, other += BAND
    ) {
      v128.store(here, eliminate(row, v128.load(here), v128.load(other), floor));
      v128.store(here, eliminate(row + 16, v128.load(here, 16), v128.load(other, 16), floor), 16);
      v128.store(here, eliminate(row + 32, v128.load(here, 32), v128.load(other, 32), floor), 32);
      v128.store(here, eliminate(row + 48, v128.load(here, 48), v128.load(other, 48), floor), 48);
    }
  }
}

/** The second half, from the last row back. */
export function substitutePanel(
  batches: i32,
  first: i32,
  end: i32,
  count: i32,
  stride: usize,
  factors: usize,
  x: usize,
): void {
  const rounder = inRegister(ROUNDER, batches);
  for (let i = end - 1; i >= first; i--) {
    const row = factors + usize(i) * ROW;
    const at = x + usize(i) * stride;
    for (
      let here = at, other = i === count - 1 ? at : at + stride;
      here < at + usize(batches) * BAND;
      here += BAND, other += BAND
    ) {
      v128.store(here, rounded(substitute(row, here, v128.load(other)), rounder));
      v128.store(here, rounded(substitute(row + 16, here + 16, v128.load(other, 16)), rounder), 16);
      v128.store(here, rounded(substitute(row + 32, here + 32, v128.load(other, 32)), rounder), 32);
      v128.store(here, rounded(substitute(row + 48, here + 48, v128.load(other, 48)), rounder), 48);
    }
  }
}

/** Turns the solution for the plain matrix into that for the cyclic one. */
export function joinEnds(
  starts: usize,
  lines: i32,
  count: i32,
  stride: usize,
  factors: usize,
  x: usize,
  work: usize,
): void {
  const spikes = factors + usize(count) * ROW;
  for (let line: usize = 0; line < usize(lines); line++) {
    const at = x + startOf(starts, line);
    const ratio = load<f64>(spikes + usize(count) * BAND + 8 * line);
    store<f64>(work + 8 * line, load<f64>(at) + ratio * load<f64>(at + usize(count - 1) * stride));
  }
  for (let i: usize = 0; i < usize(count); i++) {
    for (let line: usize = 0; line < usize(lines); line++) {
      const at = x + i * stride + startOf(starts, line);
      store<f64>(at, load<f64>(at) - load<f64>(work + 8 * line) * load<f64>(spikes + i * BAND + 8 * line));
    }
  }
}

export function copy(starts: usize, count: i32, stride: usize, x: usize, out: usize): void {
  for (let line: usize = 0; line < 8; line++) {
    const start = startOf(starts, line);
    for (let at = start; at < start + usize(count) * stride; at += stride) store<f64>(out + at, load<f64>(x + at));
  }
}

export function copyPanel(batches: i32, first: i32, end: i32, stride: usize, x: usize, out: usize): void {
  for (let at = usize(first) * stride; at < usize(end) * stride; at += stride) {
    for (let k = at; k < at + usize(batches) * BAND; k += 16) v128.store(out + k, v128.load(x + k));
  }
}
