// Tridiagonal matrices along eight lines of a grid at once. The recurrences of the lines are independent, so four SIMD
// chains hide each other's latency.
//
// `starts` holds the byte offset of each line in a vector, and `stride` the bytes from one entry to the next. The last
// line may be repeated to fill the batch. A matrix holds, for each row, its lower, diagonal and upper entries for all eight lines; the
// first lower and the last upper entry join the ends of a cyclic line. Factors have the same shape.

const BAND: usize = 64;
const ROW: usize = 3 * BAND;

// A solution decays away from its source, and arithmetic with subnormal numbers is a hundred times slower. A floor
// keeps the recurrences above them, and adding and subtracting a larger number rounds it away again.
const FLOOR = 1e-250;
const ROUNDER = 1e-200;

function startOf(starts: usize, line: usize): usize {
  return usize(load<u32>(starts + 4 * line));
}

function areAdjacent(starts: usize): bool {
  for (let line: usize = 1; line < 8; line++) if (startOf(starts, line) !== startOf(starts, 0) + 8 * line) return false;
  return true;
}

function gather(at: usize, first: usize, second: usize, adjacent: bool): v128 {
  return adjacent ? v128.load(at + first) : v128.load64_lane(at + second, v128.load64_zero(at + first), 1);
}

function scatter(at: usize, first: usize, second: usize, adjacent: bool, pair: v128): void {
  if (adjacent) {
    v128.store(at + first, pair);
  } else {
    v128.store64_lane(at + first, pair, 0);
    v128.store64_lane(at + second, pair, 1);
  }
}

function rowTimes(row: usize, before: v128, here: v128, after: v128): v128 {
  const sides = f64x2.add(f64x2.mul(v128.load(row), before), f64x2.mul(v128.load(row, 2 * BAND), after));
  return f64x2.add(sides, f64x2.mul(v128.load(row, BAND), here));
}

function eliminate(row: usize, given: v128, before: v128): v128 {
  const scaled = f64x2.add(f64x2.mul(given, v128.load(row, BAND)), f64x2.splat(FLOOR));
  return f64x2.sub(scaled, f64x2.mul(v128.load(row), before));
}

function substitute(row: usize, work: usize, after: v128): v128 {
  return f64x2.sub(v128.load(work), f64x2.mul(v128.load(row, 2 * BAND), after));
}

function rounded(pair: v128): v128 {
  return f64x2.sub(f64x2.add(pair, f64x2.splat(ROUNDER)), f64x2.splat(ROUNDER));
}

function multiplyWith(
  adjacent: bool,
  starts: usize,
  count: i32,
  stride: usize,
  matrix: usize,
  x: usize,
  out: usize,
  add: bool,
): void {
  const s0 = startOf(starts, 0);
  const s1 = startOf(starts, 1);
  const s2 = adjacent ? s0 + 16 : startOf(starts, 2);
  const s3 = startOf(starts, 3);
  const s4 = adjacent ? s0 + 32 : startOf(starts, 4);
  const s5 = startOf(starts, 5);
  const s6 = adjacent ? s0 + 48 : startOf(starts, 6);
  const s7 = startOf(starts, 7);
  const last = x + usize(count - 1) * stride;
  let before0 = gather(last, s0, s1, adjacent);
  let before1 = gather(last, s2, s3, adjacent);
  let before2 = gather(last, s4, s5, adjacent);
  let before3 = gather(last, s6, s7, adjacent);
  let here0 = gather(x, s0, s1, adjacent);
  let here1 = gather(x, s2, s3, adjacent);
  let here2 = gather(x, s4, s5, adjacent);
  let here3 = gather(x, s6, s7, adjacent);
  for (let at = x, row = matrix, to = out; at <= last; at += stride, row += ROW, to += stride) {
    const next = at === last ? x : at + stride;
    const after0 = gather(next, s0, s1, adjacent);
    const after1 = gather(next, s2, s3, adjacent);
    const after2 = gather(next, s4, s5, adjacent);
    const after3 = gather(next, s6, s7, adjacent);
    before0 = rowTimes(row, before0, here0, after0);
    before1 = rowTimes(row + 16, before1, here1, after1);
    before2 = rowTimes(row + 32, before2, here2, after2);
    before3 = rowTimes(row + 48, before3, here3, after3);
    if (add) {
      before0 = f64x2.add(before0, gather(to, s0, s1, adjacent));
      before1 = f64x2.add(before1, gather(to, s2, s3, adjacent));
      before2 = f64x2.add(before2, gather(to, s4, s5, adjacent));
      before3 = f64x2.add(before3, gather(to, s6, s7, adjacent));
    }
    scatter(to, s0, s1, adjacent, before0);
    scatter(to, s2, s3, adjacent, before1);
    scatter(to, s4, s5, adjacent, before2);
    scatter(to, s6, s7, adjacent, before3);
    before0 = here0;
    before1 = here1;
    before2 = here2;
    before3 = here3;
    here0 = after0;
    here1 = after1;
    here2 = after2;
    here3 = after3;
  }
}

/** Sets `out` to the matrix times `x`, or adds that to it. */
export function multiply(
  starts: usize,
  count: i32,
  stride: usize,
  matrix: usize,
  x: usize,
  out: usize,
  add: bool,
): void {
  if (areAdjacent(starts)) inline.always(multiplyWith(true, starts, count, stride, matrix, x, out, add));
  else inline.always(multiplyWith(false, starts, count, stride, matrix, x, out, add));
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

function solveWith(
  adjacent: bool,
  starts: usize,
  count: i32,
  stride: usize,
  factors: usize,
  x: usize,
  work: usize,
): void {
  const s0 = startOf(starts, 0);
  const s1 = startOf(starts, 1);
  const s2 = adjacent ? s0 + 16 : startOf(starts, 2);
  const s3 = startOf(starts, 3);
  const s4 = adjacent ? s0 + 32 : startOf(starts, 4);
  const s5 = startOf(starts, 5);
  const s6 = adjacent ? s0 + 48 : startOf(starts, 6);
  const s7 = startOf(starts, 7);
  let y0 = f64x2.splat(0);
  let y1 = y0;
  let y2 = y0;
  let y3 = y0;
  let at = x;
  let row = factors;
  let kept = work;
  for (const end = work + usize(count) * BAND; kept < end; at += stride, row += ROW, kept += BAND) {
    y0 = eliminate(row, gather(at, s0, s1, adjacent), y0);
    y1 = eliminate(row + 16, gather(at, s2, s3, adjacent), y1);
    y2 = eliminate(row + 32, gather(at, s4, s5, adjacent), y2);
    y3 = eliminate(row + 48, gather(at, s6, s7, adjacent), y3);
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
    scatter(at, s0, s1, adjacent, rounded(y0));
    scatter(at, s2, s3, adjacent, rounded(y1));
    scatter(at, s4, s5, adjacent, rounded(y2));
    scatter(at, s6, s7, adjacent, rounded(y3));
  }
}

/** Turns the solution of the plain matrix into that of the cyclic one. */
function joinEnds(starts: usize, count: i32, stride: usize, spikes: usize, x: usize, work: usize): void {
  for (let line: usize = 0; line < 8; line++) {
    const at = x + startOf(starts, line);
    const ratio = load<f64>(spikes + usize(count) * BAND + 8 * line);
    const repeated = line > 0 && startOf(starts, line) === startOf(starts, line - 1);
    store<f64>(work + 8 * line, repeated ? 0 : load<f64>(at) + ratio * load<f64>(at + usize(count - 1) * stride));
  }
  for (let i: usize = 0; i < usize(count); i++) {
    for (let line: usize = 0; line < 8; line++) {
      const at = x + i * stride + startOf(starts, line);
      store<f64>(at, load<f64>(at) - load<f64>(work + 8 * line) * load<f64>(spikes + i * BAND + 8 * line));
    }
  }
}

/** Solves in place. `work` has room for eight lines. */
export function solve(
  starts: usize,
  count: i32,
  stride: usize,
  factors: usize,
  cyclic: bool,
  x: usize,
  work: usize,
): void {
  if (areAdjacent(starts)) inline.always(solveWith(true, starts, count, stride, factors, x, work));
  else inline.always(solveWith(false, starts, count, stride, factors, x, work));
  if (cyclic) joinEnds(starts, count, stride, factors + usize(count) * ROW, x, work);
}

export function copy(starts: usize, count: i32, stride: usize, x: usize, out: usize): void {
  for (let at: usize = 0; at < usize(count) * stride; at += stride) {
    for (let line: usize = 0; line < 8; line++) {
      store<f64>(out + at + startOf(starts, line), load<f64>(x + at + startOf(starts, line)));
    }
  }
}
