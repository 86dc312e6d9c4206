// Vertex clustering (Rossignac and Borrel 1993): the points in each box of a grid merge into one of them.
import type { Box } from '@partita/mesh';

interface Triangles {
  readonly dimension: number;
  readonly points: Float64Array;
  readonly triangles: Int32Array;
  /** Points of triangles that differ in this, from -1 to 2, never merge. */
  readonly axes?: readonly number[];
}

/** The points and triangles that are kept, and those triangles' corners among the kept points. */
interface Kept {
  readonly points: number[];
  readonly triangles: number[];
  readonly corners: number[];
}

/** Gives up as soon as the result is sure to be too large. */
function cluster(given: Triangles, { min, max }: Box, side: number, most: number): Kept | undefined {
  const { dimension, points, triangles, axes } = given;
  const kept: Kept = { points: [], triangles: [], corners: [] };
  const clusters = new Map<number, number>();
  const clusterOf = new Int32Array(points.length / dimension).fill(-1);
  const offsets: number[] = [];
  // The grid's nodes include the box's faces, so that straight borders stay where they are.
  const counts = min.map((low, k) => Math.max(1, Math.round((max[k] - low) / side)));
  const assign = (point: number, group: number): number => {
    let key = group;
    let offset = 0;
    for (let k = 0; k < dimension; k++) {
      const place = ((points[dimension * point + k] - min[k]) / (max[k] - min[k] || 1)) * counts[k];
      key = key * (counts[k] + 1) + Math.round(place);
      offset += (place - Math.round(place)) ** 2;
    }
    const index = clusters.get(key) ?? clusters.size;
    clusters.set(key, index);
    if (index === offsets.length || offset < offsets[index]) {
      offsets[index] = offset;
      kept.points[index] = point;
    }
    return index;
  };
  for (let at = 0; at < triangles.length; at += 3) {
    for (let k = at; k < at + 3; k++) {
      if (clusterOf[triangles[k]] < 0) clusterOf[triangles[k]] = assign(triangles[k], 1 + (axes?.[at / 3] ?? -1));
    }
    const a = clusterOf[triangles[at]];
    const b = clusterOf[triangles[at + 1]];
    const c = clusterOf[triangles[at + 2]];
    if (a === b || b === c || c === a) continue;
    if (kept.triangles.push(at / 3) > most) return undefined;
    kept.corners.push(a, b, c);
  }
  return kept;
}

/** At most `most` triangles that look like the given ones, in their order. */
export function thin(given: Triangles, box: Box, most: number): Kept {
  const [longest, second] = box.max.map((high, k) => high - box.min[k]).sort((a, b) => b - a);
  for (let side = Math.sqrt((longest * second) / most); ; side *= 1.25) {
    const kept = cluster(given, box, side, most);
    if (kept) return kept;
  }
}
