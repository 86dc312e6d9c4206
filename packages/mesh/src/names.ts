import { InputError, unknownName } from '@partita/diagnostics';
import { boundaryFacets } from './facets.ts';
import type { Boundary, Group, Mesh, PointGroup, Region } from './mesh.ts';

/** The name of the whole outer boundary, unless the mesh has a boundary of its own by that name. */
const ALL = 'all';

/** Whether two spellings mean the same name, however their accents are encoded. */
export function sameName(a: string, b: string): boolean {
  return a === b || a.normalize('NFKC') === b.normalize('NFKC');
}

function lookUp<Kind extends Group>(groups: readonly Kind[], name: string | number): Kind | undefined {
  const text = String(name);
  return (
    groups.find((group) => group.name === text) ??
    groups.find((group) => sameName(group.name, text)) ??
    groups.find((group) => group.label !== undefined && String(group.label) === text)
  );
}

function refuse(kind: string, name: string | number, groups: readonly Group[]): never {
  const names = groups.map((group) => group.name);
  throw new InputError(unknownName(kind, String(name), names));
}

/** The boundary or interface with this name or numeric label; `all` is the whole outer boundary. */
export function findBoundary(mesh: Mesh, name: string | number): Boundary {
  const found = lookUp(mesh.boundaries, name);
  if (found) return found;
  if (name === ALL) return { name: ALL, facets: boundaryFacets(mesh).facets };
  return refuse('boundary', name, [...mesh.boundaries, { name: ALL }]);
}

/** The region with this name or numeric label. */
export function findRegion(mesh: Mesh, name: string | number): Region {
  return lookUp(mesh.regions, name) ?? refuse('region', name, mesh.regions);
}

/** The group of vertices with this name or numeric label. */
export function findPointGroup(mesh: Mesh, name: string | number): PointGroup {
  return lookUp(mesh.pointGroups, name) ?? refuse('point group', name, mesh.pointGroups);
}
