import { squaredDistance } from '@partita/mesh';
import type { ElementShape } from './draft.ts';

/** Corners whose sine is below this count as straight. */
const STRAIGHT = 1e-10;

/** A polygon without repeated corners, from its lowest vertex towards the lower neighbour: one form for every listing. */
function canonical(polygon: readonly number[]): number[] {
  const ring = polygon.filter((vertex, i) => vertex !== polygon[(i + 1) % polygon.length]);
  const lowest = ring.indexOf(Math.min(...ring));
  const count = ring.length;
  const step = ring[(lowest + 1) % count] < ring[(lowest + count - 1) % count] ? 1 : count - 1;
  return ring.map((_, i) => ring[(lowest + i * step) % count]);
}

/** The triangles of a face of a solid. They depend on the vertex numbers alone, so both neighbours agree on them. */
export function splitFace(face: readonly number[]): number[][] {
  const ring = canonical(face);
  return ring.slice(2).map((vertex, i) => [ring[0], ring[i + 1], vertex]);
}

/** Conforming tetrahedra: the cones from a solid's lowest vertex over its other faces (Dompierre et al., 1999). */
export function splitSolid(shape: ElementShape, corners: readonly number[]): number[][] {
  const apex = Math.min(...corners);
  const tetrahedra: number[][] = [];
  for (const local of shape.faces ?? []) {
    const face = local.map((k) => corners[k]);
    if (!face.includes(apex)) for (const [a, b, c] of splitFace(face)) tetrahedra.push([apex, a, b, c]);
  }
  return tetrahedra;
}

/** The two axes on which a polygon in space has its largest shadow, ordered so that it runs anticlockwise there. */
function shadowAxes(points: Float64Array, ring: readonly number[]): [number, number] {
  let largest = -1;
  let axes: [number, number] = [0, 1];
  for (let u = 0; u < 3; u++) {
    const v = (u + 1) % 3;
    let area = 0;
    for (let i = 2; i < ring.length; i++) area += turn(points, u, v, ring[0], ring[i - 1], ring[i]);
    if (Math.abs(area) > largest) axes = area > 0 ? [u, v] : [v, u];
    largest = Math.max(largest, Math.abs(area));
  }
  return axes;
}

function turn(p: Float64Array, u: number, v: number, a: number, b: number, c: number): number {
  return (
    (p[3 * b + u] - p[3 * a + u]) * (p[3 * c + v] - p[3 * a + v]) -
    (p[3 * b + v] - p[3 * a + v]) * (p[3 * c + u] - p[3 * a + u])
  );
}

/**
 * The triangles of a polygon, convex or not, or undefined if it crosses itself. It loses the ear with the shortest
 * diagonal, again and again. Corners on a straight side are kept, because the neighbours use them.
 */
export function splitPolygon(points: Float64Array, polygon: readonly number[]): number[][] | undefined {
  const ring = canonical(polygon);
  if (ring.length < 3) return [];
  const [u, v] = shadowAxes(points, ring);
  const earAt = (i: number): number[] => [ring[(i || ring.length) - 1], ring[i], ring[(i + 1) % ring.length]];
  const cost = (i: number): number => {
    const [a, b, c] = earAt(i);
    const diagonal = squaredDistance(points, 3, a, c);
    const margin = STRAIGHT * diagonal;
    const left = (from: number, to: number, p: number): boolean => turn(points, u, v, from, to, p) >= -margin;
    const blocks = (p: number): boolean =>
      p !== a && p !== b && p !== c && left(c, a, p) && left(a, b, p) && left(b, c, p);
    return turn(points, u, v, a, b, c) <= margin || ring.some(blocks) ? Infinity : diagonal;
  };
  const costs = ring.map((_, i) => cost(i));
  const triangles: number[][] = [];
  while (ring.length > 3) {
    let best = 0;
    for (let i = 1; i < costs.length; i++) if (costs[i] < costs[best]) best = i;
    if (costs[best] === Infinity) return undefined;
    triangles.push(earAt(best));
    ring.splice(best, 1);
    costs.splice(best, 1);
    if (ring.length > 3) for (const i of [(best || ring.length) - 1, best % ring.length]) costs[i] = cost(i);
  }
  if (triangles.length > 0 && turn(points, u, v, ring[0], ring[1], ring[2]) < 0) return undefined;
  triangles.push(ring);
  // A surface keeps the side that its file calls the outside.
  const lowest = polygon.lastIndexOf(Math.min(...polygon));
  const reversed = polygon[(lowest + 1) % polygon.length] > polygon[(lowest || polygon.length) - 1];
  return reversed ? triangles.map((triangle) => triangle.reverse()) : triangles;
}
