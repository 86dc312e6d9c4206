import { facetSlots, findBoundary, type Mesh } from '@partita/mesh';

/** The facets of a boundary that belong to none of the boundaries `except`. */
export function facetsOf(mesh: Mesh, name: string, except: readonly string[] = []): Int32Array {
  const { facets } = findBoundary(mesh, name);
  if (except.length === 0) return facets;
  const taken = new Set(except.flatMap((other) => [...facetSlots(mesh, findBoundary(mesh, other).facets)]));
  const slots = facetSlots(mesh, facets);
  return facets.filter((_, i) => !taken.has(slots[2 * Math.floor(i / mesh.cellDimension)]));
}
