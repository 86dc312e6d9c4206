// Nested dissection (George 1973). It only gives each separator a stage; `eliminate` orders the nodes within the stages,
// and sees the separators while it orders the regions between them.

import { int, setInt } from '../sparse/arrays';
import { advance, fill, part } from './arrays';
import { KEYS, keysOf } from './keys';
import { BAND, LEFT, prepareSeparators, RIGHT, refineSeparator, touches } from './separator';

const BINS = 64;
/** Greedy elimination orders regions up to this many nodes about as well, and sooner. */
const LARGEST_LEAF = 200;
/** It is better on a whole graph that is a strip narrower than this many nodes. */
const NARROWEST_GRAPH = 48;
/** Each side of a cut keeps at least this share of the region. */
const LEAST_SHARE: f32 = 0.2;

let keys: usize = 0;
/** The largest keys among each node and its neighbours. A node is in the cut at any level between its key and this. */
let reaches: usize = 0;
let weights: usize = 0;
let sides: usize = 0;
let stages: usize = 0;
let band: usize = 0;
/** The offsets and the factors that turn keys into bins, and for each bin the weights by key and by reach. */
let scales: usize = 0;
let histogram: usize = 0;

function findReach(node: i32, starts: usize, neighbours: usize): void {
  let low = v128.load(keysOf(keys, node));
  let high = v128.load(keysOf(keys, node), 16);
  for (let k = int(starts, node), end = int(starts, node + 1); k < end; k++) {
    const other = keysOf(keys, int(neighbours, k));
    low = f32x4.pmax(low, v128.load(other));
    high = f32x4.pmax(high, v128.load(other, 16));
  }
  v128.store(keysOf(reaches, node), low);
  v128.store(keysOf(reaches, node), high, 16);
}

/** The bins of four keys, from the half of `scales` that belongs to them. */
function binsOf(four: usize, half: usize): v128 {
  const scaled = f32x4.mul(f32x4.sub(v128.load(four), v128.load(half)), v128.load(half, 32));
  // Adding 2^23 leaves the nearest integer in the low bits.
  const rounded = f32x4.add(f32x4.pmin(f32x4.splat(f32(BINS - 1)), scaled), f32x4.splat(8388608));
  return v128.and(rounded, i32x4.splat(BINS - 1));
}

function binOf(array: usize, node: i32, key: i32): i32 {
  const offset = usize(key) << 2;
  return i32x4.extract_lane(binsOf(keysOf(array, node) + offset, scales + offset), 0);
}

function tally(bins: v128, counts: usize, weight: i32): void {
  advance(counts, i32x4.extract_lane(bins, 0), weight);
  advance(counts, i32x4.extract_lane(bins, 1) + BINS, weight);
  advance(counts, i32x4.extract_lane(bins, 2) + 2 * BINS, weight);
  advance(counts, i32x4.extract_lane(bins, 3) + 3 * BINS, weight);
}

/** Fills the histograms of the four keys from `firstKey` on. */
function survey(region: usize, count: i32, firstKey: i32): void {
  const offset = usize(firstKey) << 2;
  const half = scales + offset;
  let least = f32x4.splat(f32.MAX_VALUE);
  let most = f32x4.neg(least);
  for (let i = 0; i < count; i++) {
    const four = v128.load(keysOf(keys, int(region, i)) + offset);
    least = f32x4.pmin(least, four);
    most = f32x4.pmax(most, four);
  }
  v128.store(half, least);
  v128.store(half, f32x4.div(f32x4.splat(f32(BINS - 1)), f32x4.sub(most, least)), 32);
  const byKey = part(histogram, BINS, firstKey);
  const byReach = part(byKey, BINS, KEYS);
  for (let i = 0; i < count; i++) {
    const node = int(region, i);
    inline.always(tally(binsOf(keysOf(keys, node) + offset, half), byKey, int(weights, node)));
    inline.always(tally(binsOf(keysOf(reaches, node) + offset, half), byReach, int(weights, node)));
  }
}

/** BINS key + bin for the cut that is smallest for the balance it gives, or -1 if it has under `narrowest` nodes. */
function chooseCut(region: usize, count: i32, narrowest: i32): i32 {
  fill(histogram, 2 * KEYS * BINS, 0);
  survey(region, count, 0);
  survey(region, count, 4);
  let total = 0;
  for (let bin = 0; bin < BINS; bin++) total += int(histogram, bin);
  let best = -1;
  let leastCost = f32.MAX_VALUE;
  for (let key = 0; key < KEYS; key++) {
    for (let cut = key * BINS, left = 0, right = total; cut < (key + 1) * BINS; cut++) {
      right -= int(histogram, cut);
      left += int(histogram, cut + KEYS * BINS);
      if (f32(min(left, right)) < LEAST_SHARE * f32(total)) continue;
      const cost = f32(total - left - right + 1) / (f32(left) * f32(right));
      if (cost >= leastCost) continue;
      leastCost = cost;
      best = f32(total - left - right) * f32(count) < f32(narrowest) * f32(total) ? -1 : cut;
    }
  }
  return best;
}

function separate(region: usize, count: i32, key: i32, bin: i32): void {
  let rightCount = 0;
  for (let i = 0; i < count; i++) {
    const isRight = inline.always(binOf(keys, int(region, i), key)) > bin;
    setInt(sides, int(region, i), isRight ? RIGHT : LEFT);
    rightCount += i32(isRight);
  }
  let length = 0;
  for (let i = 0; i < count; i++) {
    const node = int(region, i);
    if (int(sides, node) === RIGHT || inline.always(binOf(reaches, node, key)) <= bin || !touches(node, RIGHT))
      continue;
    setInt(sides, node, BAND);
    setInt(band, length++, node);
  }
  refineSeparator(band, length, count - rightCount - length, rightCount);
}

/** Returns the highest stage in the region. */
function dissectRegion(region: usize, count: i32, narrowest: i32): i32 {
  const cut = count > LARGEST_LEAF ? chooseCut(region, count, narrowest) : -1;
  if (cut < 0) return 0;
  separate(region, count, cut / BINS, cut % BINS);
  let leftCount = 0;
  let rightCount = 0;
  let cutStart = count;
  for (let i = 0; i < count; i++) {
    const node = int(region, i);
    if (int(sides, node) === LEFT) setInt(region, leftCount++, node);
    else setInt(band, int(sides, node) === RIGHT ? rightCount++ : --cutStart, node);
  }
  if (max(leftCount, rightCount) === count) return 0;
  for (let i = 0; i < rightCount; i++) setInt(region, leftCount + i, int(band, i));
  for (let i = cutStart; i < count; i++) setInt(region, i, int(band, i));
  const stage = 1 + max(dissectRegion(region, leftCount, 0), dissectRegion(part(region, leftCount, 1), rightCount, 0));
  for (let i = cutStart; i < count; i++) setInt(stages, int(region, i), stage);
  return stage;
}

/** Cuts the graph into small regions, whose stage stays zero. `scratch`: 18 count + 1100. */
export function dissect(
  count: i32,
  starts: usize,
  neighbours: usize,
  nodeWeights: usize,
  nodeKeys: usize,
  nodeStages: usize,
  scratch: usize,
): void {
  const region = part(scratch, count, 8);
  keys = nodeKeys;
  weights = nodeWeights;
  stages = nodeStages;
  reaches = scratch;
  sides = part(scratch, count, 9);
  band = part(scratch, count, 10);
  scales = part(scratch, count, 18);
  histogram = scales + 128;
  prepareSeparators(count, starts, neighbours, sides, part(scratch, count, 11));
  for (let node = 0; node < count; node++) {
    findReach(node, starts, neighbours);
    setInt(region, node, node);
  }
  dissectRegion(region, count, NARROWEST_GRAPH);
}
