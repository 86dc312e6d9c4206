import { formatPoint, InputError } from '@partita/diagnostics';
import { checkCellCount, extents, type Mesh, orientCells } from '@partita/mesh';
import { checkCoordinate, checkCount, LIMITS } from '../limits.ts';
import { withBentEdges } from './bent-edges.ts';
import { type MeshDraft, NumberList } from './draft.ts';
import { flatCells, mendFlatTriangles } from './flat-cells.ts';
import { namedGroups } from './groups.ts';
import { SimplexSet } from './simplex-set.ts';
import { splitFace, splitPolygon, splitSolid } from './split.ts';
import { findTangle } from './tangles.ts';
import { DOUBLE_PRECISION_NOISE, weldPoints } from './weld.ts';

/** An extent below this fraction of the largest is the noise of single precision. */
const NO_EXTENT = 1e-7;

/** A mesh, and where in its draft the parts come from. */
export interface FinishedMesh {
  readonly mesh: Mesh;
  readonly nodeOfVertex: Int32Array;
  readonly elementOfCell: Int32Array;
}

function checkNodes(draft: MeshDraft): void {
  const { corners, starts, nodeCount } = draft;
  for (let element = 0; element < draft.shapes.length; element++) {
    for (let i = starts.values[element]; i < starts.values[element + 1]; i++) {
      const node = corners.values[i];
      if (node < 0 || node >= nodeCount) draft.fail(element, 'a cell refers to a node that the file does not define');
    }
  }
}

function pick(points: Float64Array, indices: Int32Array, dimension: number): Float64Array {
  const picked = new Float64Array(dimension * indices.length);
  for (let i = 0; i < indices.length; i++) {
    for (let axis = 0; axis < dimension; axis++) picked[dimension * i + axis] = points[3 * indices[i] + axis];
  }
  return picked;
}

/** Numbers the nodes that cells use, in the file's order, with one number for those that are welded. */
function numberVertices(draft: MeshDraft, dimension: number): { vertexOfNode: Int32Array; nodeOfVertex: Int32Array } {
  const { corners, starts, coordinates } = draft;
  const inCell = new Uint8Array(draft.nodeCount);
  const inOther = new Uint8Array(draft.nodeCount);
  let uses = 0;
  draft.shapes.forEach((shape, element) => {
    const marks = shape.dimension === dimension ? inCell : inOther;
    for (let i = starts.values[element]; i < starts.values[element + 1]; i++) marks[corners.values[i]] = 1;
    if (marks === inCell) uses += starts.values[element + 1] - starts.values[element];
  });
  // The nodes of facets and points come last: they become vertices only by being welded to those of cells.
  const listed = new NumberList(Int32Array);
  for (let node = 0; node < inCell.length; node++) if (inCell[node]) listed.push(node);
  const cellNodes = listed.length;
  for (let node = 0; node < inCell.length; node++) if (inOther[node] > inCell[node]) listed.push(node);
  const used = listed.toArray();
  const points = pick(coordinates.values, used, 3);
  points.forEach(checkCoordinate);
  const extent = Math.max(...extents({ points, spaceDimension: 3 }));
  if (extent < 1 / LIMITS.coordinate) throw new InputError('the mesh has no extent: all its nodes lie at one point');
  // Some programs give every cell nodes of its own.
  const tolerance = draft.weldTolerance ?? (uses === cellNodes ? DOUBLE_PRECISION_NOISE : undefined);
  const welded = tolerance === undefined ? undefined : weldPoints(points, tolerance * extent);
  const vertexOfNode = new Int32Array(draft.nodeCount).fill(-1);
  const nodeOfVertex = new NumberList(Int32Array);
  used.forEach((node, i) => {
    if (welded && welded[i] !== i) vertexOfNode[node] = vertexOfNode[used[welded[i]]];
    else if (i < cellNodes) {
      vertexOfNode[node] = nodeOfVertex.length;
      nodeOfVertex.push(node);
    }
  });
  return { vertexOfNode, nodeOfVertex: nodeOfVertex.toArray() };
}

function spaceDimensionOf(points: Float64Array, cellDimension: number): number {
  const sizes = extents({ points, spaceDimension: 3 });
  const spanned = 1 + sizes.findLastIndex((size) => size > NO_EXTENT * Math.max(...sizes));
  if (cellDimension > 1 || spanned === 1) return Math.max(spanned, cellDimension);
  throw new InputError(
    'the file holds lines, but no triangles or tetrahedra. If it comes from Gmsh, mesh it in 2D or 3D, and put the ' +
      'surface or volume into a physical group too: once there are groups, Gmsh saves nothing else',
  );
}

/** The function that gives the simplices of an element, as lists of vertices. */
function splitter(draft: MeshDraft, vertexOfNode: Int32Array, points: Float64Array, cellDimension: number) {
  const { shapes, corners, starts } = draft;
  return (element: number): number[][] => {
    const shape = shapes[element];
    const vertices: number[] = [];
    for (let i = starts.values[element]; i < starts.values[element + 1]; i++)
      vertices.push(vertexOfNode[corners.values[i]]);
    if (vertices.includes(-1)) return [];
    if (vertices.length === shape.dimension + 1) return [vertices];
    if (shape.dimension === 3) return splitSolid(shape, vertices);
    checkCount(vertices.length, LIMITS.polygonCorners, 'corners in one polygon');
    const triangles = cellDimension === 3 ? splitFace(vertices) : splitPolygon(points, vertices);
    if (triangles) return triangles;
    const corner = formatPoint(points.subarray(3 * vertices[0], 3 * vertices[0] + 3));
    return draft.fail(
      element,
      `the mesh is tangled: the cell with a corner at ${corner} crosses itself or has no area`,
    );
  };
}

/** Collapsed and flat cells are dropped late, and may leave vertices behind. */
function withoutLooseVertices(finished: FinishedMesh): FinishedMesh {
  const { mesh, nodeOfVertex } = finished;
  const renumbered = new Int32Array(nodeOfVertex.length).fill(-1);
  for (let i = 0; i < mesh.cells.length; i++) renumbered[mesh.cells[i]] = 0;
  if (!renumbered.includes(-1)) return finished;
  let count = 0;
  for (let vertex = 0; vertex < renumbered.length; vertex++) if (renumbered[vertex] === 0) renumbered[vertex] = count++;
  const renumber = (vertices: Int32Array) =>
    vertices.map((vertex) => renumbered[vertex]).filter((vertex) => vertex >= 0);
  return {
    elementOfCell: finished.elementOfCell,
    nodeOfVertex: nodeOfVertex.filter((_, vertex) => renumbered[vertex] >= 0),
    mesh: {
      ...mesh,
      points: mesh.points.filter((_, i) => renumbered[Math.floor(i / mesh.spaceDimension)] >= 0),
      cells: renumber(mesh.cells),
      boundaries: mesh.boundaries.map((group) => ({ ...group, facets: renumber(group.facets) })),
      pointGroups: mesh.pointGroups.map((group) => ({ ...group, vertices: renumber(group.vertices) })),
    },
  };
}

/**
 * The clean-up that every format shares. The elements of the highest dimension become positively oriented simplices,
 * each once; the others serve only to name boundaries and points.
 */
export function finishMesh(draft: MeshDraft): FinishedMesh {
  const cellDimension = draft.shapes.reduce((highest, shape) => Math.max(highest, shape.dimension), 0);
  if (cellDimension === 0) throw new InputError('the file holds no cells: it is truncated, or nothing was meshed');
  checkNodes(draft);
  const { vertexOfNode, nodeOfVertex } = numberVertices(draft, cellDimension);
  const pointsInSpace = pick(draft.coordinates.values, nodeOfVertex, 3);
  const spaceDimension = spaceDimensionOf(pointsInSpace, cellDimension);
  const simplicesOf = splitter(draft, vertexOfNode, pointsInSpace, cellDimension);

  const cells = new SimplexSet(cellDimension + 1, draft.corners.length / 2);
  const elementOfCell = new NumberList(Int32Array);
  // Repeated elements share their cells: those of element e are listed from firstCell[e] on.
  const cellsOfElements = new NumberList(Int32Array);
  const firstCell = new Int32Array(draft.shapes.length + 1);
  draft.shapes.forEach((shape, element) => {
    for (const simplex of shape.dimension === cellDimension ? simplicesOf(element) : []) {
      const cell = cells.add(simplex);
      if (cell >= 0) cellsOfElements.push(cell);
      if (cell === elementOfCell.length) elementOfCell.push(element);
    }
    firstCell[element + 1] = cellsOfElements.length;
  });
  if (cells.size === 0) throw new InputError('every cell of the file is collapsed to a line or a point');
  checkCellCount(cells.size, cellDimension);

  let mesh: Mesh = {
    cellDimension,
    spaceDimension,
    points: pick(draft.coordinates.values, nodeOfVertex, spaceDimension),
    cells: cells.vertices.toArray(),
    regions: [],
    boundaries: [],
    pointGroups: [],
    ...(draft.yDown && { yDown: true }),
  };
  const forCellsOf = (element: number, visit: (cell: number) => void): void => {
    for (let i = firstCell[element]; i < firstCell[element + 1]; i++) visit(cellsOfElements.values[i]);
  };
  mesh = { ...mesh, ...namedGroups(draft, mesh, { forCellsOf, simplicesOf, nodeOfVertex }) };
  let finished: FinishedMesh = { mesh, nodeOfVertex, elementOfCell: elementOfCell.toArray() };
  let flat = flatCells(mesh);
  if (flat.length > 0 && cellDimension === 2) {
    const mended = mendFlatTriangles(mesh);
    finished = {
      mesh: mended.mesh,
      nodeOfVertex,
      elementOfCell: mended.origins.map((cell) => elementOfCell.values[cell]),
    };
    flat = flatCells(mended.mesh);
  }
  if (finished.mesh.cells.length === 0) throw new InputError('no cell of the file has an area');
  const tangle = findTangle(orientCells(finished.mesh), flat);
  if (tangle) draft.fail(finished.elementOfCell[tangle.cell], tangle.reason);
  const tidy = withoutLooseVertices(finished);
  return { ...tidy, mesh: withBentEdges(tidy.mesh, draft, tidy.nodeOfVertex) };
}
