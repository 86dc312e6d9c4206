import Delaunator from 'delaunator';
import { boundingBox } from '../geometry.ts';
import { Cavity } from './cavity.ts';
import type { Drawing, Segment } from './drawing.ts';
import { crosses, turn } from './predicates.ts';
import { next, previous, Triangulation } from './triangulation.ts';

/** The triangulation of `xy`, whose last four points frame the others. */
function triangulatePoints(xy: Float64Array, extent: number): Triangulation {
  // Delaunator's tolerance is absolute and its triangles run clockwise; an exact scaling and mirroring meets both.
  const scale = 2 ** -Math.round(Math.log2(extent));
  const scaled = new Float64Array(xy.length);
  for (let i = 0; i < xy.length; i++) scaled[i] = i & 1 ? -scale * xy[i] : scale * xy[i];
  const { triangles, halfedges } = new Delaunator(scaled);
  const corners = new Int32Array(triangles.buffer, 0, triangles.length);
  const frame = xy.length / 2 - 4;
  let sound = corners.length === 3 * (2 * frame + 2);
  for (let at = 0; sound && at < corners.length; at += 3)
    sound = turn(xy, corners[at], corners[at + 1], corners[at + 2]) > 0;
  if (sound) return new Triangulation(xy, corners, halfedges);
  // Its circle test is not exact, so it can lose a point of a tight cluster. Exact insertion is slower, but cannot.
  const halves = Int32Array.of(0, 1, 2, 2, 3, 0).map((corner) => frame + corner);
  const mesh = new Triangulation(xy, halves, Int32Array.of(-1, -1, 5, -1, -1, 2));
  const cavity = new Cavity(mesh);
  for (let vertex = 0; vertex < frame; vertex++) {
    const [x, y] = [xy[2 * vertex], xy[2 * vertex + 1]];
    cavity.dig(mesh.locate(x, y, mesh.triangleCount - 1), x, y);
    cavity.fill(vertex);
  }
  return mesh;
}

/** The ends of the edges that the line from vertex a to vertex b crosses. */
function edgesAcross({ xy, corners, twins, leaving }: Triangulation, a: number, b: number): [number, number][] {
  let edge = leaving[a];
  while (!(turn(xy, a, corners[next(edge)], b) > 0 && turn(xy, a, corners[previous(edge)], b) < 0)) {
    edge = twins[previous(edge)];
  }
  const across: [number, number][] = [];
  for (edge = next(edge); ; ) {
    across.push([corners[edge], corners[next(edge)]]);
    const twin = twins[edge];
    const far = corners[previous(twin)];
    if (far === b) return across;
    edge = turn(xy, a, b, far) > 0 ? next(twin) : previous(twin);
  }
}

/** Flips the edges that cross a segment until it is an edge itself (Sloan 1993). */
function recover(mesh: Triangulation, { a, b }: Segment): void {
  const { xy, corners, twins } = mesh;
  for (let waiting = edgesAcross(mesh, a, b); waiting.length > 0; ) {
    waiting = waiting.flatMap(([from, to]): [number, number][] => {
      const edge = mesh.findEdge(from, to);
      const [near, far] = [corners[previous(edge)], corners[previous(twins[edge])]];
      if (!crosses(xy, from, to, near, far)) return [[from, to]];
      mesh.flip(edge);
      return crosses(xy, a, b, near, far) ? [[near, far]] : [];
    });
  }
}

/**
 * The constrained Delaunay triangulation of an arranged drawing and of further points that keep clear of it. The
 * drawing's points come first, and the corners of a frame around everything come last.
 */
export function triangulate(drawing: Drawing, further: ArrayLike<number> = []): Triangulation {
  const xy = new Float64Array(drawing.xy.length + further.length + 8);
  xy.set(drawing.xy);
  xy.set(further, drawing.xy.length);
  const { min, max } = boundingBox({ points: xy.subarray(0, drawing.xy.length), spaceDimension: 2 });
  const extent = Math.max(max[0] - min[0], max[1] - min[1]);
  const [left, bottom, right, top] = [min[0] - extent, min[1] - extent, max[0] + extent, max[1] + extent];
  xy.set([left, bottom, right, bottom, right, top, left, top], xy.length - 8);
  const mesh = triangulatePoints(xy, extent);
  const { twins, walls } = mesh;
  for (const segment of drawing.segments) {
    if (mesh.findEdge(segment.a, segment.b) < 0) recover(mesh, segment);
    const edge = mesh.findEdge(segment.a, segment.b);
    walls[edge] = walls[twins[edge]] = mesh.segments.push(segment) - 1;
  }
  const suspects: number[] = [];
  for (let edge = 0; edge < 3 * mesh.triangleCount; edge++)
    if (twins[edge] > edge && mesh.isIllegal(edge)) suspects.push(edge);
  mesh.legalize(suspects);
  return mesh;
}
