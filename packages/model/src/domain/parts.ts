import { type KeyPath, locating } from '@partita/diagnostics';
import { COORDINATES, compile } from '@partita/formula';
import { extents, insideOf, type Mesh } from '@partita/mesh';
import { forgiving } from './conditions.ts';
import type { Part, PlaneShape } from './settings.ts';
import { ShapeReader } from './shapes.ts';
import type { Source } from './source.ts';
import { readRange } from './structured.ts';

/** Whether a point belongs to a part of the domain. */
export type Test = (x: number, y: number, z: number) => boolean;

/** The region of all cells that are in no other. */
export const REST = 'rest';
/** A point this share of the domain's extent outside a shape still lies on its rim. */
const RIM = 1e-6;

export function isPlaneShape(part: Part): part is PlaneShape {
  return typeof part === 'object' && part.shape !== 'box' && part.shape !== 'ball';
}

/** The test of a condition or shape for the points of a mesh. With `withRim`, a shape's rim counts as inside. */
export function readPart(part: Part, mesh: Mesh, source: Source, path: KeyPath, withRim = false): Test {
  const { context } = source;
  const extent = Math.max(...extents(mesh));
  const rim = withRim ? RIM * extent : 0;
  if (typeof part !== 'object') {
    const condition = context.formula(part, path, { space: mesh.spaceDimension });
    const holds = compile(forgiving(condition, extent), COORDINATES);
    return (x, y, z) => holds(x, y, z) > 0;
  }
  if (part.shape === 'ball') {
    const radius = context.positive(part.radius, [...path, 'radius']) + rim;
    const [cx, cy, cz] = context.numbers(part.centre ?? [0, 0, 0], [...path, 'centre']);
    return (x, y, z) => (x - cx) ** 2 + (y - cy) ** 2 + (z - cz) ** 2 <= radius ** 2;
  }
  if (part.shape === 'box') {
    const [inX, inY, inZ] = (['x', 'y', 'z'] as const).map((axis) => {
      const [from, to] = part[axis] ? readRange(part[axis], context, [...path, axis]) : [-Infinity, Infinity];
      return (value: number) => value >= from - rim && value <= to + rim;
    });
    return (x, y, z) => inX(x) && inY(y) && inZ(z);
  }
  const inside = locating({ path }, () => insideOf(new ShapeReader(source).read(part, path, false)));
  if (!withRim) return inside;
  return (x, y) =>
    inside(x + rim, y + rim) || inside(x - rim, y + rim) || inside(x + rim, y - rim) || inside(x - rim, y - rim);
}

/** For each of the points, whether it passes. */
export function passing(test: Test, points: Float64Array, space: number): Uint8Array {
  const passes = new Uint8Array(points.length / space);
  for (let i = 0, at = 0; i < passes.length; i++, at += space) {
    passes[i] = test(points[at], space > 1 ? points[at + 1] : 0, space > 2 ? points[at + 2] : 0) ? 1 : 0;
  }
  return passes;
}
