import type { Curve } from './outline.ts';

/** A named set of cells, facets or vertices. Groups may overlap. */
export interface Group {
  /** The name that models use. A group that its file only numbers has that number as its name. */
  readonly name: string;
  /** The group's number in the file that it came from; models may use it in place of the name. */
  readonly label?: number;
}

/** A named set of cells. */
export interface Region extends Group {
  /** Indices of cells. */
  readonly cells: Int32Array;
}

/** Facets on the edge of the domain, or inside it (an interface). */
export interface Boundary extends Group {
  /** `cellDimension` vertices for each facet, in no particular orientation. */
  readonly facets: Int32Array;
}

/** A named set of vertices. */
export interface PointGroup extends Group {
  readonly vertices: Int32Array;
}

/** The logical grid under an interval, rectangle or box. Vertex (i, j, k) is number i + (nx + 1) (j + (ny + 1) k). */
export interface Grid {
  /** Grid cells along each axis. Each is cut into 1, 2 or 6 consecutive cells of the mesh, x fastest. */
  readonly divisions: readonly number[];
  /** Whether a map has moved the vertices; otherwise they are evenly spaced along the axes. */
  readonly mapped: boolean;
  readonly periodic: readonly boolean[];
}

/** The edges of a plane mesh that stand for stretches of curves. */
export interface CurvedEdges {
  readonly curves: readonly Curve[];
  /** Two vertices for each edge. */
  readonly vertices: Int32Array;
  /** The curve of each edge. */
  readonly curveOf: Int32Array;
  /** The curve's parameter at each of `vertices`. */
  readonly parameters: Float64Array;
}

/**
 * A conforming mesh of segments, triangles or tetrahedra, as plain data. Every vertex belongs to a cell. Where the two
 * dimensions agree, cells are positively oriented; triangles in three dimensions form a curved surface.
 */
export interface Mesh {
  readonly cellDimension: number;
  readonly spaceDimension: number;
  /** `spaceDimension` coordinates for each vertex. */
  readonly points: Float64Array;
  /** `cellDimension + 1` vertices for each cell. */
  readonly cells: Int32Array;
  readonly regions: readonly Region[];
  readonly boundaries: readonly Boundary[];
  readonly pointGroups: readonly PointGroup[];
  /**
   * On a periodic mesh, the vertex that stands for each vertex: itself, or its image of lowest index. Cells keep their
   * own copies of the identified vertices, so that their geometry needs no wrapping.
   */
  readonly representatives?: Int32Array;
  /** Whether y points down, as in SVG and images; pictures then show the domain upright. */
  readonly yDown?: boolean;
  /** @internal Whether it was cut from a larger mesh. Its groups may then be empty, and its boundary `all` is that of the whole. */
  readonly isPart?: boolean;
  readonly grid?: Grid;
  readonly curvedEdges?: CurvedEdges;
  /** The sphere that a surface, or the boundary of a solid, stands for. */
  readonly sphere?: { readonly centre: readonly number[]; readonly radius: number };
}

/** The number of vertices, periodic images included. */
export function vertexCount(mesh: Mesh): number {
  return mesh.points.length / mesh.spaceDimension;
}

/** The number of segments, triangles or tetrahedra. */
export function cellCount(mesh: Mesh): number {
  return mesh.cells.length / (mesh.cellDimension + 1);
}
