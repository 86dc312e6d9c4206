import { checkCellCount } from '../limits.ts';
import { cellCount, type Mesh } from '../mesh.ts';
import { LOCAL_EDGES } from '../topology.ts';
import { type Refinement, SplitEdges } from './split-edges.ts';

const TETRAHEDRON_TIPS = [0, 4, 6, 7, 4, 1, 5, 8, 6, 5, 2, 9, 7, 8, 9, 3];

/** The parts of a simplex by dimension, in its corners followed by the midpoints of its `LOCAL_EDGES`. */
const PARTS = [[0], [0, 2, 2, 1], [0, 3, 5, 3, 1, 4, 5, 4, 2, 3, 4, 5]];

/** A tetrahedron's inner octahedron is cut around one of three diagonals; the shortest keeps the shapes from decaying. */
const TETRAHEDRON_PARTS = [
  { from: 4, to: 9, ring: [5, 6, 7, 8] },
  { from: 5, to: 7, ring: [6, 4, 8, 9] },
  { from: 6, to: 8, ring: [4, 5, 9, 7] },
].map(({ from, to, ring }) => ({
  from,
  to,
  parts: [...TETRAHEDRON_TIPS, ...ring.flatMap((node, k) => [from, to, node, ring[(k + 1) % 4]])],
}));

/** Halves every edge: each segment, triangle or tetrahedron becomes 2, 4 or 8. All names are kept. */
export function refineUniformly(mesh: Mesh): Refinement {
  const { cellDimension } = mesh;
  const children = 2 ** cellDimension;
  checkCellCount(children * cellCount(mesh), cellDimension);
  const edges = new SplitEdges(mesh);
  const nodes = new Int32Array(10);
  const partsOf = (simplices: ArrayLike<number>, at: number, dimension: number): number[] => {
    const local = LOCAL_EDGES[dimension];
    for (let k = 0; k <= dimension; k++) nodes[k] = simplices[at + k];
    for (let k = 0; k < local.length; k++)
      nodes[dimension + 1 + k] = edges.midpoint(nodes[local[k][0]], nodes[local[k][1]]);
    if (dimension < 3) return PARTS[dimension];
    const lengths = TETRAHEDRON_PARTS.map(({ from, to }) => edges.squaredLength(nodes[from], nodes[to]));
    return TETRAHEDRON_PARTS[lengths.indexOf(Math.min(...lengths))].parts;
  };
  const cells = new Int32Array(children * mesh.cells.length);
  for (let at = 0; at < mesh.cells.length; at += cellDimension + 1) {
    const parts = partsOf(mesh.cells, at, cellDimension);
    for (let k = 0; k < parts.length; k++) cells[children * at + k] = nodes[parts[k]];
  }
  const parents = new Int32Array(children * cellCount(mesh)).map((_, cell) => cell >> cellDimension);
  return edges.finish(cells, parents, (facet, parts) => {
    for (const node of partsOf(facet, 0, cellDimension - 1)) parts.push(nodes[node]);
  });
}
