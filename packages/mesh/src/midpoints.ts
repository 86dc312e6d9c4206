import { curvePoint } from './curves.ts';
import { boundaryFacets } from './facets.ts';
import { centroids } from './geometry.ts';
import type { Mesh } from './mesh.ts';
import { findBoundary } from './names.ts';
import type { Edges } from './topology.ts';

/** Moves a point along its radius onto a sphere. */
export function projectOntoSphere(point: Float64Array, { centre, radius }: NonNullable<Mesh['sphere']>): void {
  const scale = radius / Math.hypot(point[0] - centre[0], point[1] - centre[1], point[2] - centre[2]);
  for (let axis = 0; axis < 3; axis++) point[axis] = centre[axis] + scale * (point[axis] - centre[axis]);
}

/** The midpoint of each edge. Where an edge stands for a stretch of a curve or of a sphere, the point lies on that. */
export function edgeMidpoints(mesh: Mesh, edges: Edges): Float64Array {
  const midpoints = centroids(mesh, edges.vertices, 2);
  const { curvedEdges, sphere } = mesh;
  if (curvedEdges) {
    const { curves, vertices, curveOf, parameters } = curvedEdges;
    curveOf.forEach((curve, i) => {
      const point = curvePoint(curves[curve], (parameters[2 * i] + parameters[2 * i + 1]) / 2);
      midpoints.set(point, 2 * edges.between(vertices[2 * i], vertices[2 * i + 1]));
    });
  }
  if (sphere) {
    const triangles =
      mesh.cellDimension === 2 ? mesh.cells : (mesh.isPart ? findBoundary(mesh, 'all') : boundaryFacets(mesh)).facets;
    for (let i = 0; i < triangles.length; i++) {
      const edge = edges.between(triangles[i], triangles[i % 3 === 2 ? i - 2 : i + 1]);
      projectOntoSphere(midpoints.subarray(3 * edge, 3 * edge + 3), sphere);
    }
  }
  return midpoints;
}
