import { boundaryFacets, facetSlots } from './facets.ts';
import { type CurvedEdges, cellCount, type Mesh, vertexCount } from './mesh.ts';
import { identifiedCells } from './topology.ts';

/** Some cells of a mesh, as a mesh of their own. */
export interface Submesh {
  readonly mesh: Mesh;
  /** The numbers of its cells and vertices in the whole. Both ascend, so sums over them keep their order. */
  readonly cells: Int32Array;
  readonly vertices: Int32Array;
}

function marked(marks: Uint8Array): Int32Array {
  const indices = new Int32Array(marks.length);
  let count = 0;
  for (let i = 0; i < marks.length; i++) if (marks[i]) indices[count++] = i;
  return indices.slice(0, count);
}

/** The new number of each of `total` items, or -1 if it is not kept. */
function renumbering(kept: Int32Array, total: number): Int32Array {
  const numbers = new Int32Array(total).fill(-1);
  for (let i = 0; i < kept.length; i++) numbers[kept[i]] = i;
  return numbers;
}

/** The rows `kept` of a table with `width` columns. */
export function pickRows<Values extends Int32Array | Float64Array>(
  table: Values,
  width: number,
  kept: ArrayLike<number>,
): Values {
  const rows = new (table.constructor as new (length: number) => Values)(kept.length * width);
  for (let i = 0; i < kept.length; i++)
    for (let k = 0; k < width; k++) rows[i * width + k] = table[kept[i] * width + k];
  return rows;
}

/** Marks also the cells that share a vertex with a marked one, across periodic sides too. */
export function withNeighbours(mesh: Mesh, marks: Uint8Array): Uint8Array {
  const cells = identifiedCells(mesh);
  const corners = mesh.cellDimension + 1;
  const isTouched = new Uint8Array(vertexCount(mesh));
  const grown = new Uint8Array(marks.length);
  for (let i = 0; i < cells.length; i++) if (marks[(i / corners) | 0]) isTouched[cells[i]] = 1;
  for (let i = 0; i < cells.length; i++) if (isTouched[cells[i]]) grown[(i / corners) | 0] = 1;
  return grown;
}

/** The indices of the facets that have a marked cell on `some` or on `every` side. */
function facetsWith(side: 'some' | 'every', mesh: Mesh, facets: Int32Array, marks: Uint8Array): number[] {
  // A cell across a periodic seam does not hold the facet's own vertices.
  const slots = facetSlots({ ...mesh, representatives: undefined }, facets);
  const isMarked = (slot: number): number => marks[Math.floor(slot / (mesh.cellDimension + 1))];
  const slotsOf = (i: number): number[] => [slots[2 * i], slots[2 * i + 1]].filter((slot) => slot >= 0);
  return [...Array(slots.length / 2).keys()].filter((i) => slotsOf(i).length > 0 && slotsOf(i)[side](isMarked));
}

function keptCurves({ curves, vertices, curveOf, parameters }: CurvedEdges, kept: number[], numbers: Int32Array) {
  return {
    curves,
    vertices: pickRows(vertices, 2, kept).map((vertex) => numbers[vertex]),
    curveOf: pickRows(curveOf, 1, kept),
    parameters: pickRows(parameters, 2, kept),
  };
}

/** Of the images of a vertex that are kept, the first stands for the others. */
function keptRepresentatives(representatives: Int32Array, vertices: Int32Array): Int32Array {
  const firsts = new Int32Array(representatives.length).fill(-1);
  return vertices.map((vertex, i) => {
    if (firsts[representatives[vertex]] < 0) firsts[representatives[vertex]] = i;
    return firsts[representatives[vertex]];
  });
}

/**
 * The marked cells of a mesh. Every name stays, even if nothing is left of its group, and `all` still means the boundary
 * of the whole. A facet stays if the cells on both its sides do, unless `keepsCutFacets` asks for only one.
 */
export function submesh(whole: Mesh, marks: Uint8Array, keepsCutFacets = false): Submesh {
  const { cellDimension, spaceDimension, representatives, curvedEdges, sphere, yDown } = whole;
  const corners = cellDimension + 1;
  const cells = marked(marks);
  const cellVertices = pickRows(whole.cells, corners, cells);
  const isUsed = new Uint8Array(vertexCount(whole));
  for (let i = 0; i < cellVertices.length; i++) isUsed[cellVertices[i]] = 1;
  const vertices = marked(isUsed);
  const [cellNumbers, vertexNumbers] = [renumbering(cells, cellCount(whole)), renumbering(vertices, isUsed.length)];
  const keep = (items: Int32Array, numbers: Int32Array): Int32Array =>
    items.map((item) => numbers[item]).filter((item) => item >= 0);
  const keepFacets = (facets: Int32Array): Int32Array => {
    const kept = facetsWith(keepsCutFacets ? 'some' : 'every', whole, facets, marks);
    return keep(pickRows(facets, cellDimension, kept), vertexNumbers);
  };
  const hasAll = whole.boundaries.some(({ name }) => name === 'all');
  const boundaries = [...whole.boundaries, ...(hasAll ? [] : [{ name: 'all', facets: boundaryFacets(whole).facets }])];
  const mesh: Mesh = {
    cellDimension,
    spaceDimension,
    points: pickRows(whole.points, spaceDimension, vertices),
    cells: cellVertices.map((vertex) => vertexNumbers[vertex]),
    regions: whole.regions.map((region) => ({ ...region, cells: keep(region.cells, cellNumbers) })),
    boundaries: boundaries.map((boundary) => ({ ...boundary, facets: keepFacets(boundary.facets) })),
    pointGroups: whole.pointGroups.map((group) => ({ ...group, vertices: keep(group.vertices, vertexNumbers) })),
    representatives: representatives && keptRepresentatives(representatives, vertices),
    curvedEdges:
      curvedEdges && keptCurves(curvedEdges, facetsWith('some', whole, curvedEdges.vertices, marks), vertexNumbers),
    sphere,
    yDown,
    isPart: true,
  };
  return { mesh, cells, vertices };
}
