import { InputError, type KeyPath, locating } from '@partita/diagnostics';
import {
  type Boundary,
  boundaryFacets,
  cellCount,
  centroids,
  facetsAt,
  facetTwins,
  findRegion,
  type Group,
  type Mesh,
  meshEdges,
  type Point2,
  type Region,
  sameName,
  squaredDistance,
} from '@partita/mesh';
import { passing, REST, readPart } from './parts.ts';
import type { Domain, Part } from './settings.ts';
import { readPoints } from './shapes.ts';
import type { Source } from './source.ts';

/** The groups with one more, which takes the place of any by the same name. */
function including<Kind extends Group>(groups: readonly Kind[], group: Kind): Kind[] {
  return [...groups.filter(({ name }) => !sameName(name, group.name)), group];
}

function indicesOf(flags: Uint8Array): Int32Array {
  return new Int32Array(flags.length).map((_, i) => i).filter((i) => flags[i]);
}

function membership(mesh: Mesh, regions: readonly Region[]): Uint8Array {
  const members = new Uint8Array(cellCount(mesh));
  for (const { cells } of regions) for (const cell of cells) members[cell] = 1;
  return members;
}

/** The facets, of `corners` vertices each, that `keep` accepts by their index. */
export function someFacets(facets: Int32Array, corners: number, keep: (facet: number) => unknown): Int32Array {
  return facets.filter((_, at) => keep(Math.floor(at / corners)));
}

function cellsIn(part: Part, mesh: Mesh, source: Source, path: KeyPath): Uint8Array {
  return passing(readPart(part, mesh, source, path), centroids(mesh), mesh.spaceDimension);
}

function withRegions(mesh: Mesh, entries: [string, Part][], source: Source): Mesh {
  let { regions } = mesh;
  for (const [name, part] of entries.toSorted((a, b) => Number(a[1] === REST) - Number(b[1] === REST))) {
    const path = ['domain', 'regions', name];
    const members =
      part === REST ? membership(mesh, regions).map((taken) => 1 - taken) : cellsIn(part, mesh, source, path);
    if (!members.includes(1)) {
      const cause = part === REST ? 'every cell is in another region' : 'no cell has its centre there';
      throw new InputError(`the region is empty: ${cause}`, { path });
    }
    regions = including(regions, { name, cells: indicesOf(members) });
  }
  return { ...mesh, regions };
}

/** A facet is picked by its centre, or by all its vertices: the centre of a chord is not on its curve. */
function boundaryIn(part: Part, mesh: Mesh, source: Source, path: KeyPath): Int32Array {
  const { facets } = boundaryFacets(mesh);
  const corners = mesh.cellDimension;
  const test = readPart(part, mesh, source, path, true);
  const [centres, ends] = [corners, 1].map((count) =>
    passing(test, centroids(mesh, facets, count), mesh.spaceDimension),
  );
  return someFacets(facets, corners, (f) => centres[f] || !ends.subarray(corners * f, corners * (f + 1)).includes(0));
}

/** The facets with a cell of `first` on one side, and on the other a cell that is in `second` but not in `first`. */
function facetsBetween(mesh: Mesh, first: Uint8Array, second: Uint8Array): Int32Array {
  const slots: number[] = [];
  const cellOf = (slot: number): number => Math.floor(slot / (mesh.cellDimension + 1));
  facetTwins(mesh).forEach((twin, slot) => {
    if (twin < slot) return;
    const [near, far] = [cellOf(slot), cellOf(twin)];
    const alike = first[near] === first[far] && second[near] === second[far];
    if (!alike && ((first[near] && second[far]) || (first[far] && second[near]))) slots.push(slot);
  });
  return facetsAt(mesh, slots).facets;
}

/** The edges of a plane mesh that make up a polyline. */
function edgesAlong(mesh: Mesh, line: readonly Point2[], path: KeyPath): Int32Array {
  if (mesh.spaceDimension !== 2)
    throw new InputError('a list of points can be an interface in the plane only', { path });
  const { vertices } = meshEdges(mesh);
  const { points } = mesh;
  const edges = line.slice(1).flatMap(([bx, by], i) => {
    const [ax, ay] = line[i];
    const squared = (bx - ax) ** 2 + (by - ay) ** 2;
    const onLine = (x: number, y: number): boolean =>
      Math.abs((x - ax) * (by - ay) - (y - ay) * (bx - ax)) < 1e-6 * squared &&
      (x - ax) * (x - bx) + (y - ay) * (y - by) < 1e-6 * squared;
    const near = passing(onLine, points, 2);
    const found = someFacets(vertices, 2, (edge) => near[vertices[2 * edge]] && near[vertices[2 * edge + 1]]);
    let covered = 0;
    for (let at = 0; at < found.length; at += 2)
      covered += Math.sqrt(squaredDistance(points, 2, found[at], found[at + 1]));
    if (covered >= (1 - 1e-5) * Math.sqrt(squared)) return [...found];
    const advice = 'this mesh is fixed, so choose points at its vertices, or name the facets `between` two regions';
    throw new InputError(`the line does not run along edges of the mesh: ${advice}`, { path: [...path, i] });
  });
  return Int32Array.from(edges);
}

function interfaceFacets(
  entry: NonNullable<Domain['interfaces']>[string],
  mesh: Mesh,
  source: Source,
  path: KeyPath,
): Int32Array {
  if (Array.isArray(entry)) return edgesAlong(mesh, readPoints(entry, 2, source.context, path), path);
  if ('between' in entry) {
    const [first, second] = entry.between.map((name, i) =>
      membership(mesh, [locating({ path: [...path, 'between', i] }, () => findRegion(mesh, name))]),
    );
    return facetsBetween(mesh, first, second);
  }
  const inside = cellsIn(entry, mesh, source, path);
  return facetsBetween(
    mesh,
    inside,
    inside.map((flag) => 1 - flag),
  );
}

/** Adds the `regions`, `boundaries` and `interfaces` of a domain to its mesh. */
export function nameParts(
  plain: Mesh,
  names: Pick<Domain, 'regions' | 'boundaries' | 'interfaces'>,
  source: Source,
): Mesh {
  const { regions = {}, boundaries = {}, interfaces = {} } = names;
  if (Object.keys({ ...regions, ...boundaries, ...interfaces }).length === 0) return plain;
  const mesh = withRegions(plain, Object.entries(regions), source);
  const named: Boundary[] = [];
  for (const [name, part] of Object.entries(boundaries)) {
    const path = ['domain', 'boundaries', name];
    const facets = boundaryIn(part, mesh, source, path);
    if (facets.length === 0) throw new InputError('no facet of the boundary lies there', { path });
    named.push({ name, facets });
  }
  for (const [name, entry] of Object.entries(interfaces)) {
    const path = ['domain', 'interfaces', name];
    const facets = interfaceFacets(entry, mesh, source, path);
    const cause = 'between' in entry ? 'the two regions do not meet' : 'it does not pass through the domain';
    if (facets.length === 0) throw new InputError(`the interface is empty: ${cause}`, { path });
    named.push({ name, facets });
  }
  return { ...mesh, boundaries: named.reduce(including, [...mesh.boundaries]) };
}
