export { bisectCells } from './bisection.ts';
export { BoxTree, simplexBoxes } from './box-tree.ts';
export { describeMesh, type MeshSummary } from './describe.ts';
export { boundaryFacets, facetSlots, facetsAt, facetTwins, LOCAL_FACETS } from './facets.ts';
export {
  boxMesh,
  checkGrid,
  gridMesh,
  intervalMesh,
  type Range,
  rectangleMesh,
} from './generators/grid.ts';
export { hexagonMesh } from './generators/hexagon.ts';
export { ballMesh, sphereMesh } from './generators/sphere.ts';
export {
  type Box,
  boundingBox,
  cellMeasures,
  centroids,
  extents,
  facetMeasures,
  orientCells,
  REGULAR_MEASURES,
  squaredDistance,
} from './geometry.ts';
export { type CellCheck, checkCellCount, withCellCheck } from './limits.ts';
export { type Location, PointLocator } from './locator.ts';
export * from './mesh.ts';
export { meshOutline } from './mesher/mesh-outline.ts';
export { insideOf, shapeBox } from './mesher/queries.ts';
export { edgeMidpoints } from './midpoints.ts';
export { findBoundary, findPointGroup, findRegion, sameName } from './names.ts';
export type * from './outline.ts';
export { refineMarked } from './refinement/marked.ts';
export { prolong, type Refinement } from './refinement/split-edges.ts';
export { refineUniformly } from './refinement/uniform.ts';
export * from './shapes.ts';
export { pickRows, type Submesh, submesh, withNeighbours } from './submesh.ts';
export {
  type Edges,
  identifiedCells,
  LOCAL_EDGES,
  meshEdges,
  vertexGraph,
} from './topology.ts';
