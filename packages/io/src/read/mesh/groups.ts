import {
  type Boundary,
  boundaryFacets,
  facetSlots,
  type Group,
  type Mesh,
  type PointGroup,
  type Region,
} from '@partita/mesh';
import type { DraftGroup, MeshDraft } from './draft.ts';
import { SimplexSet } from './simplex-set.ts';

/** How the elements and nodes of a draft turn up in its mesh. */
export interface Correspondence {
  forCellsOf(element: number, visit: (cell: number) => void): void;
  simplicesOf(element: number): number[][];
  readonly nodeOfVertex: Int32Array;
}

const byLabel = (a: Group, b: Group): number => (a.label ?? Number.MAX_VALUE) - (b.label ?? Number.MAX_VALUE);

function distinct(values: readonly number[]): Int32Array {
  return Int32Array.from(values)
    .sort()
    .filter((value, i, sorted) => i === 0 || value !== sorted[i - 1]);
}

/** Groups of the same name are one group, which has no number of its own. */
function merged(groups: readonly DraftGroup[]): { group: Group; elements: number[] }[] {
  const byName = new Map<string, DraftGroup[]>();
  for (const group of groups) {
    const name = (group.name || String(group.key)).normalize();
    if (!byName.get(name)?.push(group)) byName.set(name, [group]);
  }
  return Array.from(byName, ([name, parts]) => {
    const { key, elements } = parts[0];
    if (parts.length > 1) return { group: { name }, elements: parts.flatMap((part) => part.elements) };
    return { group: typeof key === 'number' ? { name, label: key } : { name }, elements };
  }).sort((a, b) => byLabel(a.group, b.group));
}

/** The boundaries, less the facets that border no cell. */
function onMesh(mesh: Mesh, boundaries: readonly Boundary[]): Boundary[] {
  if (boundaries.length === 0) return [];
  const slots = facetSlots(mesh, Int32Array.from(boundaries.flatMap(({ facets }) => [...facets])));
  let passed = 0;
  return boundaries.flatMap((boundary) => {
    const facets = boundary.facets.filter((_, i) => slots[2 * Math.floor((passed + i) / mesh.cellDimension)] >= 0);
    passed += boundary.facets.length;
    return facets.length > 0 ? [{ ...boundary, facets }] : [];
  });
}

/** For each vertex, how far the boundary is from being straight or flat there. */
function sharpness(mesh: Mesh, facets: Int32Array): Float64Array {
  const { points, cellDimension, spaceDimension } = mesh;
  const pull = new Float64Array(points.length);
  facets.forEach((vertex, i) => {
    for (const other of facets.subarray(i - (i % cellDimension), i - (i % cellDimension) + cellDimension)) {
      const edge = Array.from(
        { length: spaceDimension },
        (_, k) => points[spaceDimension * other + k] - points[spaceDimension * vertex + k],
      );
      for (let k = 0; k < spaceDimension; k++)
        pull[spaceDimension * vertex + k] += edge[k] / (Math.hypot(...edge) || 1);
    }
  });
  return Float64Array.from({ length: points.length / spaceDimension }, (_, vertex) =>
    Math.hypot(...pull.subarray(spaceDimension * vertex, spaceDimension * (vertex + 1))),
  );
}

function labelled(members: Iterable<readonly [label: number, vertex: number]>): [Group, Int32Array][] {
  const lists = new Map<number, number[]>();
  for (const [label, vertex] of members) if (label !== 0 && !lists.get(label)?.push(vertex)) lists.set(label, [vertex]);
  return [...lists]
    .sort(([a], [b]) => a - b)
    .map(([label, list]) => [{ name: String(label), label }, Int32Array.from(list)]);
}

/** A corner bears the marker of only one of its sides, so a facet takes that of its vertex which is least of a corner. */
function markedBoundaries(mesh: Mesh, markers: readonly number[]): Boundary[] {
  const { facets } = boundaryFacets(mesh);
  const sharp = sharpness(mesh, facets);
  const members: [number, number][] = [];
  for (let at = 0; at < facets.length; at += mesh.cellDimension) {
    const facet = [...facets.subarray(at, at + mesh.cellDimension)];
    if (facet.some((vertex) => markers[vertex] === 0)) continue;
    const plainest = facet.reduce((best, vertex) => (sharp[vertex] < sharp[best] ? vertex : best));
    for (const vertex of facet) members.push([markers[plainest], vertex]);
  }
  return labelled(members).map(([group, facets]) => ({ ...group, facets }));
}

/** The regions, boundaries and point groups that a draft names. Empty ones are left out. */
export function namedGroups(
  draft: MeshDraft,
  mesh: Mesh,
  { forCellsOf, simplicesOf, nodeOfVertex }: Correspondence,
): Pick<Mesh, 'regions' | 'boundaries' | 'pointGroups'> {
  const { cellDimension } = mesh;
  const { groups, nodeMarkers } = draft;
  const regions = merged(groups.filter(({ dimension }) => dimension === cellDimension)).map(
    ({ group, elements }): Region => {
      const cells: number[] = [];
      for (const element of elements) forCellsOf(element, (cell) => cells.push(cell));
      return { ...group, cells: distinct(cells) };
    },
  );
  const listed = merged(groups.filter(({ dimension }) => dimension === cellDimension - 1)).map(
    ({ group, elements }): Boundary => {
      const facets = new SimplexSet(cellDimension, elements.length);
      for (const element of elements) for (const facet of simplicesOf(element)) facets.add(facet);
      return { ...group, facets: facets.vertices.toArray() };
    },
  );
  let boundaries = onMesh(mesh, listed);
  let pointGroups = merged(groups.filter(({ dimension }) => dimension < cellDimension - 1)).map(
    ({ group, elements }): PointGroup => ({ ...group, vertices: distinct(elements.flatMap(simplicesOf).flat()) }),
  );
  if (boundaries.length === 0 && nodeMarkers?.some((marker) => marker !== 0)) {
    const markers = Array.from(nodeOfVertex, (node) => nodeMarkers[node] ?? 0);
    boundaries = markedBoundaries(mesh, markers);
    if (pointGroups.length === 0) {
      pointGroups = labelled(markers.map((marker, vertex) => [marker, vertex])).map(([group, vertices]) => ({
        ...group,
        vertices,
      }));
    }
  }
  return {
    regions: regions.filter(({ cells }) => cells.length > 0),
    boundaries,
    pointGroups: pointGroups.filter(({ vertices }) => vertices.length > 0),
  };
}
