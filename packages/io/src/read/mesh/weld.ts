/** Tolerances for welding, as fractions of a mesh's extent. */
export const SINGLE_PRECISION_NOISE = 2e-7;
export const DOUBLE_PRECISION_NOISE = 1e-12;

/** Buckets are this many tolerances wide, so that most points need to search one only. */
const BUCKET_WIDTH = 37;

export function hashOf(a: number, b: number, c: number): number {
  const mixed = Math.imul(Math.imul(Math.imul(a, 0x9e3779b1) ^ b, 0x85ebca6b) ^ c, 0xc2b2ae35);
  return mixed ^ (mixed >>> 15);
}

/** The heads of the chains of a hash table for `count` entries; their number is a power of two. */
export function emptyChains(count: number): Int32Array {
  return new Int32Array(2 ** Math.ceil(Math.log2(count + 1))).fill(-1);
}

/** For each point in space, the first one that lies within `tolerance` of it along every axis. */
export function weldPoints(points: Float64Array, tolerance: number): Int32Array {
  const count = points.length / 3;
  const first = emptyChains(count);
  const next = new Int32Array(count);
  const mask = first.length - 1;
  const bucket = (at: number, shift: number): number =>
    Math.round((points[at] - points[at % 3] + shift * tolerance) / (BUCKET_WIDTH * tolerance));
  const close = (a: number, b: number): boolean => Math.abs(points[a] - points[b]) <= tolerance;
  const earlier = (at: number): number => {
    for (let i = bucket(at, -1), lastI = bucket(at, 1); i <= lastI; i++) {
      for (let j = bucket(at + 1, -1), lastJ = bucket(at + 1, 1); j <= lastJ; j++) {
        for (let k = bucket(at + 2, -1), lastK = bucket(at + 2, 1); k <= lastK; k++) {
          for (let other = first[hashOf(i, j, k) & mask]; other >= 0; other = next[other]) {
            if (close(at, 3 * other) && close(at + 1, 3 * other + 1) && close(at + 2, 3 * other + 2)) return other;
          }
        }
      }
    }
    return -1;
  };
  const welded = new Int32Array(count);
  for (let point = 0; point < count; point++) {
    welded[point] = earlier(3 * point);
    if (welded[point] >= 0) continue;
    const chain = hashOf(bucket(3 * point, 0), bucket(3 * point + 1, 0), bucket(3 * point + 2, 0)) & mask;
    next[point] = first[chain];
    first[chain] = point;
    welded[point] = point;
  }
  return welded;
}
