import { type Edges, type Mesh, meshEdges } from '@partita/mesh';

const known = new WeakMap<Int32Array, Edges>();

/** The edges that quadratic fields refer to, numbered once for all frames of a mesh, however it is deformed. */
export function sharedEdges(mesh: Mesh): Edges {
  const edges = known.get(mesh.cells) ?? meshEdges(mesh);
  known.set(mesh.cells, edges);
  return edges;
}
