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
  readonly triangles: Int32Array;
  readonly corners: Int32Array;
}

/** Where each point goes on a grid. */
interface Snapped {
  /** `GROUPS` times the number of its nearest node, plus its group. */
  readonly nodes: Int32Array;
  /** Its squared distance from that node, in units of the spacing. */
  readonly offsets: Float32Array;
}

/** A solid's outside and its three cuts, which have no points in common. */
const GROUPS = 4;

function snap({ dimension, points, triangles, axes }: Triangles, { min, max }: Box, side: number, out: Snapped): void {
  const { nodes, offsets } = out;
  // The grid's nodes include the box's faces, so that straight borders stay where they are.
  const counts = min.map((low, k) => Math.max(1, Math.round((max[k] - low) / side)));
  const scales = min.map((low, k) => counts[k] / (max[k] - low || 1));
  for (let point = 0; point < nodes.length; point++) {
    let node = 0;
    let offset = 0;
    for (let k = 0; k < dimension; k++) {
      const place = (points[dimension * point + k] - min[k]) * scales[k];
      const nearest = (place + 0.5) | 0;
      node = node * (counts[k] + 1) + nearest;
      offset += (place - nearest) * (place - nearest);
    }
    nodes[point] = GROUPS * node;
    offsets[point] = offset;
  }
  for (let at = 0; axes && at < triangles.length; at++) nodes[triangles[at]] |= 1 + axes[Math.floor(at / 3)];
}

/** Lists the triangles whose corners stay apart, as far as there is room, and counts them all. */
function listSurvivors(triangles: Int32Array, nodes: Int32Array, list: Int32Array): number {
  let count = 0;
  for (let at = 0; at < triangles.length; at += 3) {
    const a = nodes[triangles[at]];
    const b = nodes[triangles[at + 1]];
    const c = nodes[triangles[at + 2]];
    if (a === b || b === c || c === a) continue;
    if (count < list.length) list[count] = at / 3;
    count++;
  }
  return count;
}

/** Keeps the point that is nearest to each node of the surviving triangles. */
function merge(triangles: Int32Array, { nodes, offsets }: Snapped, survivors: Int32Array): Kept {
  const clusters = new Map<number, number>();
  const points: number[] = [];
  const corners = new Int32Array(3 * survivors.length);
  for (let at = 0; at < corners.length; at++) {
    const point = triangles[3 * survivors[Math.floor(at / 3)] + (at % 3)];
    if (!clusters.has(nodes[point])) clusters.set(nodes[point], points.push(point) - 1);
    corners[at] = clusters.get(nodes[point]) as number;
  }
  for (let point = 0, cluster = -1; point < nodes.length; point++) {
    if (point === 0 || nodes[point] !== nodes[point - 1]) cluster = clusters.get(nodes[point]) ?? -1;
    if (cluster >= 0 && offsets[point] < offsets[points[cluster]]) points[cluster] = point;
  }
  return { points, triangles: survivors, corners };
}

/** At most `most` triangles that look like the given ones, in their order. */
export function thin(given: Triangles, box: Box, most: number): Kept {
  const [longest, second] = box.max.map((high, k) => high - box.min[k]).sort((a, b) => b - a);
  const pointCount = given.points.length / given.dimension;
  const snapped = { nodes: new Int32Array(pointCount), offsets: new Float32Array(pointCount) };
  const survivors = new Int32Array(most);
  // A box of the grid leaves two triangles. The bound on the side keeps the numbers of the nodes within 32 bits.
  for (let side = Math.max(Math.sqrt((2.1 * longest * second) / most), longest / most); ; ) {
    snap(given, box, side, snapped);
    const count = listSurvivors(given.triangles, snapped.nodes, survivors);
    if (count <= most) return merge(given.triangles, snapped, survivors.subarray(0, count));
    side *= 1.1 * Math.sqrt(count / most);
  }
}
