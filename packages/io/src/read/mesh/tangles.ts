import { formatPoint } from '@partita/diagnostics';
import {
  BoxTree,
  cellCount,
  cellMeasures,
  centroids,
  facetTwins,
  LOCAL_FACETS,
  type Mesh,
  simplexBoxes,
} from '@partita/mesh';

/** 1 or -1, by the order in which a cell's outward facet lists its vertices. */
function facetParity({ cells, cellDimension }: Mesh, slot: number): number {
  const k = slot % (cellDimension + 1);
  if (cellDimension === 1) return k === 0 ? 1 : -1;
  const local = LOCAL_FACETS[cellDimension][k];
  const a = cells[slot - k + local[0]];
  const b = cells[slot - k + local[1]];
  if (cellDimension === 2) return Math.sign(b - a);
  const c = cells[slot - k + local[2]];
  return Math.sign((b - a) * (c - a) * (c - b));
}

/** Two positively oriented cells lie on opposite sides of a facet if they list it in opposite senses. */
function foldedCell(mesh: Mesh, twins: Int32Array): number | undefined {
  for (let slot = 0; slot < twins.length; slot++) {
    const twin = twins[slot];
    if (twin < 0 || (twin > slot && twins[twin] === slot)) continue;
    if (twins[twin] !== slot || facetParity(mesh, slot) === facetParity(mesh, twin)) {
      return Math.floor(slot / (mesh.cellDimension + 1));
    }
  }
  return undefined;
}

/** For each cell, the first cell of its connected piece. */
function pieces(twins: Int32Array, corners: number): Int32Array {
  const piece = new Int32Array(twins.length / corners).fill(-1);
  for (let seed = piece.indexOf(-1); seed >= 0; seed = piece.indexOf(-1, seed)) {
    piece[seed] = seed;
    const stack = [seed];
    for (let cell = stack.pop(); cell !== undefined; cell = stack.pop()) {
      for (let slot = corners * cell; slot < corners * (cell + 1); slot++) {
        const neighbour = Math.floor(twins[slot] / corners);
        if (neighbour < 0 || piece[neighbour] >= 0) continue;
        piece[neighbour] = seed;
        stack.push(neighbour);
      }
    }
  }
  return piece;
}

/** Whether a point lies in a cell: then it can replace any corner without turning the cell over. */
function holds(mesh: Mesh, cell: number, point: Float64Array): boolean {
  const { spaceDimension: dimension } = mesh;
  const corners = dimension + 1;
  const points = new Float64Array(dimension * (corners + 1));
  mesh.cells.subarray(corners * cell, corners * (cell + 1)).forEach((vertex, k) => {
    points.set(mesh.points.subarray(dimension * vertex, dimension * (vertex + 1)), dimension * k);
  });
  points.set(point, dimension * corners);
  const cells = new Int32Array(corners * corners).map((_, i) => (i % (corners + 1) === 0 ? corners : i % corners));
  return cellMeasures({ ...mesh, points, cells }).every((measure) => measure >= 0);
}

/** A cell on the rim of one piece whose centre lies in another piece. */
function coveredCell(mesh: Mesh, twins: Int32Array): number | undefined {
  const { spaceDimension: dimension } = mesh;
  const corners = dimension + 1;
  const piece = pieces(twins, corners);
  if (piece.every((seed) => seed === 0)) return undefined;
  const rim: number[] = [];
  for (let slot = twins.indexOf(-1); slot >= 0; slot = twins.indexOf(-1, slot + 1))
    rim.push(Math.floor(slot / corners));
  const centres = centroids(mesh);
  const tree = new BoxTree(simplexBoxes(centres, dimension, rim, 1), dimension);
  const boxes = simplexBoxes(mesh.points, dimension, mesh.cells, corners);
  const row = (values: Float64Array, i: number) => values.subarray(dimension * i, dimension * (i + 1));
  let covered: number | undefined;
  for (let cell = 0; cell < cellCount(mesh) && covered === undefined; cell++) {
    tree.search(row(boxes, 2 * cell), row(boxes, 2 * cell + 1), 0, (i) => {
      if (piece[rim[i]] !== piece[cell] && holds(mesh, cell, row(centres, rim[i]))) covered = rim[i];
      return 0;
    });
  }
  return covered;
}

/** What makes an oriented mesh unfit for computing, if anything. Surfaces may branch and cross. */
export function findTangle(mesh: Mesh, flatCells: readonly number[]): { cell: number; reason: string } | undefined {
  const corners = mesh.cellDimension + 1;
  const centre = (cell: number): string =>
    formatPoint(centroids(mesh, mesh.cells.subarray(corners * cell, corners * (cell + 1))));
  if (flatCells.length > 0) {
    const measure = ['length', 'area', 'volume'][mesh.cellDimension - 1];
    return { cell: flatCells[0], reason: `the cell at ${centre(flatCells[0])} has no ${measure}` };
  }
  if (mesh.cellDimension < mesh.spaceDimension) return undefined;
  const twins = facetTwins(mesh);
  const folded = foldedCell(mesh, twins);
  if (folded !== undefined) {
    return { cell: folded, reason: `the mesh is tangled: the cell at ${centre(folded)} overlaps its neighbour` };
  }
  const covered = coveredCell(mesh, twins);
  if (covered === undefined) return undefined;
  const advice = 'join the shapes before meshing them (in Gmsh, with BooleanFragments)';
  return { cell: covered, reason: `the mesh is tangled: two of its pieces overlap at ${centre(covered)}; ${advice}` };
}
