import { smallestAngle, totalMeasure } from './geometry.ts';
import { cellCount, type Mesh, vertexCount } from './mesh.ts';

/** The facts about a mesh that a run reports. */
export interface MeshSummary {
  vertices: number;
  cells: number;
  /** The total length, area or volume. */
  measure: number;
  /** The smallest angle of any triangle, or of any face of a tetrahedron, in degrees. */
  minAngle: number;
  /** The names of the boundaries and interfaces. */
  boundaries: string[];
  regions: string[];
  /** The names of groups of vertices, if there are any. */
  points?: string[];
}

/** The size, the quality and the names of a mesh. */
export function describeMesh(mesh: Mesh): MeshSummary {
  return {
    vertices: vertexCount(mesh),
    cells: cellCount(mesh),
    measure: totalMeasure(mesh),
    // Rounded, so that equilateral triangles report 60 and not the noise of their coordinates.
    minAngle: Number(smallestAngle(mesh).toFixed(8)),
    boundaries: mesh.boundaries.map(({ name }) => name),
    regions: mesh.regions.map(({ name }) => name),
    ...(mesh.pointGroups.length > 0 && { points: mesh.pointGroups.map(({ name }) => name) }),
  };
}
