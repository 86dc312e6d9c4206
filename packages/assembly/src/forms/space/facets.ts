import { InputError, type KeyPath, locating } from '@partita/diagnostics';
import { facetSlots, facetTwins, findBoundary, findRegion, type Mesh } from '@partita/mesh';
import type { Domain } from '../integrals.ts';
import { Batch } from './batch.ts';
import type { FormSpace } from './form-space.ts';

/** The facets of a boundary that belong to none of the boundaries `except`. */
export function facetsOf(mesh: Mesh, name: string, except: readonly string[] = []): Int32Array {
  const { facets } = findBoundary(mesh, name);
  if (except.length === 0) return facets;
  const taken = new Set(except.flatMap((other) => [...facetSlots(mesh, findBoundary(mesh, other).facets)]));
  const slots = facetSlots(mesh, facets);
  return facets.filter((_, i) => !taken.has(slots[2 * Math.floor(i / mesh.cellDimension)]));
}

/** The cells that have a vertex on a boundary. */
export function cellsTouching(mesh: Mesh, name: string): Int32Array {
  const { cells, cellDimension, representatives } = mesh;
  const image = (vertex: number): number => representatives?.[vertex] ?? vertex;
  const vertices = new Set(findBoundary(mesh, name).facets.map(image));
  const found = new Set<number>();
  for (let i = 0; i < cells.length; i++)
    if (vertices.has(image(cells[i]))) found.add(Math.floor(i / (cellDimension + 1)));
  return Int32Array.from(found);
}

/** The slots of the facets of a domain, with the inner side first and -1 where there is no second cell. */
export function slotsOf(space: FormSpace, over: Domain, path: KeyPath): ArrayLike<number> {
  const { mesh, geometry, unknowns } = space;
  const zoneAt = (slot: number): number => geometry.zoneAt(slot);
  if (over.kind === 'boundary') {
    const slots = facetSlots(
      mesh,
      locating({ path, atKey: true }, () => facetsOf(mesh, over.name, over.except)),
    );
    // Inside is where more unknowns exist, or else the region that the mesh lists first.
    const ranks = geometry.zones.map(({ regions }, zone) => {
      const first = mesh.regions.findIndex(({ name }) => name === regions[0]);
      const fieldCount = unknowns.filter(({ nodes }) => nodes.zones.includes(zone)).length;
      return fieldCount * (mesh.regions.length + 1) - (first < 0 ? mesh.regions.length : first);
    });
    for (let i = 0; i < slots.length; i += 2) {
      if (slots[i + 1] >= 0 && ranks[zoneAt(slots[i + 1])] > ranks[zoneAt(slots[i])])
        slots.subarray(i, i + 2).reverse();
    }
    return slots;
  }
  // A part may miss an interface, so only the whole tells whether there is one.
  if (over.kind === 'interface' && space.part?.whole) slotsOf(space.part.whole, over, path);
  let isWanted = (slot: number, twin: number): boolean => slot < twin;
  if (over.kind === 'interface') {
    const [inside, outside] = (['inside', 'outside'] as const).map((side) => {
      const { name } = locating({ path: [...path.slice(0, -1), side] }, () => findRegion(mesh, over[side]));
      return geometry.zones.map(({ regions }) => regions.includes(name));
    });
    isWanted = (slot, twin) => inside[zoneAt(slot)] && outside[zoneAt(twin)] && !inside[zoneAt(twin)];
  }
  const slots: number[] = [];
  facetTwins(mesh).forEach((twin, slot) => {
    if (twin >= 0 && isWanted(slot, twin)) slots.push(slot, twin);
  });
  if (slots.length === 0 && over.kind === 'interface' && !mesh.isPart) {
    throw new InputError(`the regions '${over.inside}' and '${over.outside}' do not touch`, {
      path: path.slice(0, -1),
    });
  }
  return slots;
}

/** Facets that lie between the same zones, with the slots of the first of them. */
export interface FacetGroup {
  readonly batch: Batch;
  readonly zones: number[];
  readonly example: number[];
}

/** Groups pairs of slots by their zones, and further by the `label` of their first slot. */
export function facetGroups(
  { geometry }: FormSpace,
  slots: ArrayLike<number>,
  label?: (slot: number) => string,
): FacetGroup[] {
  const groups = new Map<string, number[]>();
  for (let i = 0; i < slots.length; i += 2) {
    const key = `${geometry.zoneAt(slots[i])} ${slots[i + 1] < 0 ? '' : geometry.zoneAt(slots[i + 1])} ${label?.(slots[i])}`;
    const group = groups.get(key);
    if (group) group.push(i);
    else groups.set(key, [i]);
  }
  return Array.from(groups.values(), (items) => {
    const example = [slots[items[0]], slots[items[0] + 1]].filter((slot) => slot >= 0);
    const zones = example.map((slot) => geometry.zoneAt(slot));
    const sides = zones.map((_, side) => Int32Array.from(items).map((i) => slots[i + side]));
    return {
      batch: new Batch(
        geometry,
        sides,
        true,
        zones.some((zone) => geometry.zones[zone].isCurved),
      ),
      zones,
      example,
    };
  });
}
