import { type Curve, type Mesh, meshEdges, type Point2 } from '@partita/mesh';
import type { MeshDraft } from './draft.ts';

/** A middle node nearer to the chord's midpoint than this share of the chord is off by the file's rounding. */
const STRAIGHT = 1e-4;

/** The parabola through three points as a cubic, unless it is straight, or so bent that the node cannot be meant. */
function parabola(from: Point2, to: Point2, middle: Point2): Curve | undefined {
  const bulge = [0, 1].map((axis) => middle[axis] - (from[axis] + to[axis]) / 2);
  const share = Math.hypot(...bulge) / Math.hypot(to[0] - from[0], to[1] - from[1]);
  if (!(share > STRAIGHT && share < 1)) return undefined;
  const control = (near: Point2, far: Point2): Point2 => [
    (2 * near[0] + far[0] + 4 * bulge[0]) / 3,
    (2 * near[1] + far[1] + 4 * bulge[1]) / 3,
  ];
  return { kind: 'cubic', from, to, controls: [control(from, to), control(to, from)] };
}

/** A plane mesh with the curves that its file's cells of second order describe. */
export function withBentEdges(mesh: Mesh, draft: MeshDraft, nodeOfVertex: Int32Array): Mesh {
  const { edgeNodes, coordinates, nodeCount } = draft;
  if (mesh.spaceDimension !== 2 || edgeNodes.length === 0) return mesh;
  const vertexOfNode = new Int32Array(nodeCount).fill(-1);
  for (const [vertex, node] of nodeOfVertex.entries()) vertexOfNode[node] = vertex;
  const at = (node: number): Point2 => [coordinates.values[3 * node], coordinates.values[3 * node + 1]];
  const edges = meshEdges(mesh);
  const bent = new Map<number, { curve: Curve; ends: number[] }>();
  for (let i = 0; i < edgeNodes.length; i += 3) {
    const [from, to, middle] = edgeNodes.values.subarray(i, i + 3);
    const ends = [vertexOfNode[from], vertexOfNode[to]];
    if (ends.includes(-1) || middle < 0 || middle >= nodeCount) continue;
    const [edge, curve] = [edges.between(ends[0], ends[1]), parabola(at(from), at(to), at(middle))];
    if (edge >= 0 && curve) bent.set(edge, { curve, ends });
  }
  if (bent.size === 0) return mesh;
  const found = [...bent.values()];
  const curvedEdges = {
    curves: found.map(({ curve }) => curve),
    vertices: Int32Array.from(found.flatMap(({ ends }) => ends)),
    curveOf: Int32Array.from(found.keys()),
    parameters: Float64Array.from(found.flatMap(() => [0, 1])),
  };
  return { ...mesh, curvedEdges };
}
