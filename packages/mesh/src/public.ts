export { describeMesh, type MeshSummary } from './describe.ts';
export { boundaryFacets, type CellFacets } from './facets.ts';
export { boxMesh, type GridOptions, intervalMesh, type Range, rectangleMesh } from './generators/grid.ts';
export { hexagonMesh } from './generators/hexagon.ts';
export { ballMesh, sphereMesh } from './generators/sphere.ts';
export { type Box, boundingBox, cellMeasures, centroids, facetMeasures } from './geometry.ts';
export { type Location, PointLocator } from './locator.ts';
export {
  type Boundary,
  cellCount,
  type Grid,
  type Group,
  type Mesh,
  type PointGroup,
  type Region,
  vertexCount,
} from './mesh.ts';
export { type MeshOptions, meshOutline } from './mesher/mesh-outline.ts';
export type { Size } from './mesher/sampling.ts';
export { findBoundary, findRegion } from './names.ts';
export type { Outline, Path, Piece, Point2, Shape } from './outline.ts';
export { refineMarked } from './refinement/marked.ts';
export { prolong, type Refinement } from './refinement/split-edges.ts';
export { refineUniformly } from './refinement/uniform.ts';
export { difference, disk, ellipse, intersection, polygon, polyline, type ShapeNames, union } from './shapes.ts';
