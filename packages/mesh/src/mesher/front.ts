import { Cavity, OPEN } from './cavity.ts';
import { centreHeight, squaredLength, turn } from './predicates.ts';
import { type Size, sizeAt } from './sampling.ts';
import { enlarged, next, previous, type Triangulation, triangleOf } from './triangulation.ts';

/** A triangle is too large if its circumradius exceeds this many sizes. An equilateral one has 0.577. */
const LARGEST_RADIUS = 0.76;
/** It is also too large for its shortest edge below the `shapeQuality` of 30 degrees. No new edge is then shorter. */
const LEAST_QUALITY = 0.25;
/** How much longer than a short edge of the front the two new edges beside it may be. */
const GROWTH = 1.4;

/** Whether a triangle's circumradius exceeds `radius` times the size at its centroid, or its shape falls below `quality`. */
export function fallsShort(
  { xy, corners }: Triangulation,
  triangle: number,
  size: Size,
  radius: number,
  quality: number,
): boolean {
  const a = corners[3 * triangle];
  const b = corners[3 * triangle + 1];
  const c = corners[3 * triangle + 2];
  const u = squaredLength(xy, a, b);
  const v = squaredLength(xy, b, c);
  const w = squaredLength(xy, c, a);
  const squaredRadius = (u * v * w) / (2 * turn(xy, a, b, c)) ** 2;
  // By the law of sines, the shortest edge is 2 R sin(smallest angle).
  if (Math.min(u, v, w) < 4 * squaredRadius * quality) return true;
  const x = (xy[2 * a] + xy[2 * b] + xy[2 * c]) / 3;
  const y = (xy[2 * a + 1] + xy[2 * b + 1] + xy[2 * c + 1]) / 3;
  return squaredRadius > (radius * sizeAt(size, x, y)) ** 2;
}

/** The shortest edge of a triangle that borders on a segment or on a finished triangle, or -1. */
function frontEdge({ xy, corners, twins, walls }: Triangulation, large: Uint8Array, triangle: number): number {
  let best = -1;
  let shortest = Infinity;
  for (let edge = 3 * triangle; edge < 3 * triangle + 3; edge++) {
    if (walls[edge] < 0 && large[triangleOf(twins[edge])]) continue;
    const length = squaredLength(xy, corners[edge], corners[next(edge)]);
    if (length >= shortest) continue;
    best = edge;
    shortest = length;
  }
  return best;
}

/** The height over an edge, in its lengths, of the point that makes a triangle of the wanted size with it. */
function idealHeight({ xy, corners }: Triangulation, edge: number, size: Size): number {
  const a = corners[edge];
  const b = corners[next(edge)];
  const wanted = sizeAt(size, (xy[2 * a] + xy[2 * b]) / 2, (xy[2 * a + 1] + xy[2 * b + 1]) / 2);
  const leg = Math.max(0.8, Math.min(GROWTH, wanted / Math.sqrt(squaredLength(xy, a, b))));
  // No further than the circumcentre, which keeps the point away from all others.
  return Math.min(Math.sqrt(leg * leg - 0.25), centreHeight(xy, a, b, corners[previous(edge)]));
}

/**
 * Fills the triangles that are too large, layer by layer from the finished ones, with points that make nearly
 * equilateral triangles of the wanted size: the frontal Delaunay method of Rebay (1993).
 */
export function advanceFront(mesh: Triangulation, size: Size, afterLayer: (mesh: Triangulation) => void): void {
  const cavity = new Cavity(mesh);
  let large = new Uint8Array(mesh.triangleCount);
  let waiting: number[] = [];
  const judge = (triangle: number): void => {
    large[triangle] = fallsShort(mesh, triangle, size, LARGEST_RADIUS, LEAST_QUALITY) ? 1 : 0;
    if (large[triangle]) waiting.push(triangle);
  };
  const wake = (edge: number): void => {
    if (mesh.walls[edge] < 0 && large[triangleOf(mesh.twins[edge])]) waiting.push(triangleOf(mesh.twins[edge]));
  };
  const advance = (triangle: number): void => {
    const edge = large[triangle] ? frontEdge(mesh, large, triangle) : -1;
    if (edge < 0) return;
    if (cavity.insertBeside(edge, idealHeight(mesh, edge, size)) === OPEN) {
      if (mesh.triangleCount > large.length) large = enlarged(large, 2 * mesh.triangleCount);
      for (let i = 0; i < cavity.size; i++) judge(cavity.triangles[i]);
      for (let i = 0; i < cavity.size; i++) if (!large[cavity.triangles[i]]) wake(3 * cavity.triangles[i]);
    } else {
      large[triangle] = 0;
      for (let k = 0; k < 3; k++) wake(3 * triangle + k);
    }
  };
  for (let triangle = 0; triangle < mesh.triangleCount; triangle++) judge(triangle);
  while (waiting.length > 0) {
    const layer = waiting;
    waiting = [];
    for (let i = 0; i < layer.length; i++) advance(layer[i]);
    afterLayer(mesh);
  }
}
