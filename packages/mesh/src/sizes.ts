import { boundingBox } from './geometry.ts';
import type { Mesh } from './mesh.ts';

/** By dimension: the measure of the regular simplex whose edges have length 1. */
export const REGULAR_MEASURES: readonly number[] = [1, 1, Math.sqrt(3) / 4, Math.SQRT2 / 12];

/** The sides of the bounding box. */
export function extents(mesh: Pick<Mesh, 'points' | 'spaceDimension'>): number[] {
  const { min, max } = boundingBox(mesh);
  return max.map((most, axis) => most - min[axis]);
}
