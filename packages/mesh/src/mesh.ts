/** A named set of cells, facets or vertices. Groups may overlap. */
export interface Group {
  /** The name that models use. A group that its file only numbers has that number as its name. */
  readonly name: string;
  /** The group's number in the file that it came from; models may use it in place of the name. */
  readonly label?: number;
}

export interface Region extends Group {
  /** Indices of cells. */
  readonly cells: Int32Array;
}

/** Facets on the edge of the domain, or inside it (an interface). */
export interface Boundary extends Group {
  /** `cellDimension` vertices for each facet, in no particular orientation. */
  readonly facets: Int32Array;
}

export interface PointGroup extends Group {
  readonly vertices: Int32Array;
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
}

export function vertexCount(mesh: Mesh): number {
  return mesh.points.length / mesh.spaceDimension;
}

export function cellCount(mesh: Mesh): number {
  return mesh.cells.length / (mesh.cellDimension + 1);
}
