import type { Formula } from '@partita/formula';

export type Pair = [Formula, Formula];
export type Triple = [Formula, Formula, Formula];

/** Names that a plane shape gives to its parts. */
interface Named {
  /** The name of the shape's whole rim. It replaces the names of its sides. */
  boundary?: string | number;
  /** The name of the region that the shape's cells form. */
  region?: string | number;
}

/** A rectangle with the sides `left`, `right`, `bottom` and `top`. */
export interface RectangleShape extends Named {
  shape: 'rectangle';
  /** The range of x. Default: [0, 1]. */
  x?: Pair;
  /** The range of y. Default: [0, 1]. */
  y?: Pair;
}

/** A regular hexagon around the origin, with corners at (±side, 0). */
export interface HexagonShape extends Named {
  shape: 'hexagon';
  /** The length of a side. Default: 1. */
  side?: Formula;
}

export interface DiskShape extends Named {
  shape: 'disk';
  /** Default: 1. */
  radius?: Formula;
  /** Default: [0, 0]. */
  centre?: Pair;
}

export interface EllipseShape extends Named {
  shape: 'ellipse';
  /** The half axes along x and y, before any turn. */
  radii: Pair;
  /** Default: [0, 0]. */
  centre?: Pair;
  /** The turn about the centre, counter-clockwise, in degrees. Default: 0. */
  angle?: Formula;
}

export interface PolygonShape extends Named {
  shape: 'polygon';
  /** The corners, in either direction. */
  points: Pair[];
  /** A boundary name for each side; side i runs from point i to the next. `null` leaves a side unnamed. */
  sides?: (string | number | null)[];
  /** Each hole is a list of corners, or a shape. In a map, the keys name the holes' boundaries. */
  holes?: (Pair[] | PlaneShape)[] | Record<string, Pair[] | PlaneShape>;
}

export interface CombinedShape extends Named {
  /** A difference is the first shape without all the others. */
  shape: 'union' | 'difference' | 'intersection';
  shapes: PlaneShape[];
}

/** An outline from a file, as a part of a larger domain. */
export interface FileShape extends Named {
  shape?: never;
  /** The file's path, relative to the model. */
  file: string;
}

/** A shape that can be combined with others, or mark a region. */
export type PlaneShape =
  RectangleShape | HexagonShape | DiskShape | EllipseShape | PolygonShape | CombinedShape | FileShape;

/** A box that picks a part of a solid or a surface. A range that is left out is unbounded. */
export interface BoxPart {
  shape: 'box';
  x?: Pair;
  y?: Pair;
  z?: Pair;
}

/** A ball that picks a part of a solid or a surface. */
export interface BallPart {
  shape: 'ball';
  radius: Formula;
  /** Default: [0, 0, 0]. */
  centre?: Triple;
}

/** A set of points: a condition such as `x < 1/2`, or a shape. In space, a plane shape holds for every z. */
export type Part = string | PlaneShape | BoxPart | BallPart;

/** What every domain takes. */
interface Meshing {
  /** The wanted edge length. For outlines, rectangles, hexagons and meshes from files, it may be a formula of position. */
  size?: Formula;
  /** How many times every edge of the finished mesh is halved. Default: 0. */
  refine?: Formula;
  /**
   * Named parts of the domain: the cells whose centres lie in a shape or meet a condition such as `x < 1/2`; `rest`
   * picks those that are in no other region. The mesher follows the rims of shapes, and the lines and ellipses of conditions.
   */
  regions?: Record<string, Part>;
  /** Named parts of the outer boundary: the facets that meet a condition such as `y > 0 and x == 1`, or lie in a shape. */
  boundaries?: Record<string, Part>;
  /** Named lines inside the domain: a list of points, the rim of a shape, or the facets `between` two regions. */
  interfaces?: Record<string, Pair[] | PlaneShape | Between>;
}

export interface Between {
  /** The names of the two regions. */
  between: [string | number, string | number];
}

/** An interval with the ends `left` and `right`. */
export interface IntervalDomain extends Meshing {
  shape: 'interval';
  /** The range of x. Default: [0, 1]. */
  x?: Pair;
  /** The number of segments. */
  divisions?: Formula | [Formula];
  /** Whether the two ends are joined. */
  periodic?: boolean | 'x'[];
  /** Where each vertex goes, as a formula of x: a graded grid. */
  map?: Formula | [Formula];
}

export interface RectangleDomain extends RectangleShape, Meshing {
  /** Grid cells along x and y; each is cut into two triangles. */
  divisions?: Formula | Pair;
  /** The directions whose opposite sides are joined; `true` joins all. */
  periodic?: boolean | ('x' | 'y')[];
  /** Where each vertex goes, as formulas of x and y. */
  map?: Pair;
}

/** A logically rectangular grid between four curves, by transfinite interpolation. Each curve is [x, y] as formulas of s from 0 to 1. */
export interface TransfiniteDomain extends Meshing {
  shape: 'transfinite';
  /** From left to right. */
  bottom: Pair;
  /** From left to right. */
  top: Pair;
  /** From bottom to top. */
  left: Pair;
  /** From bottom to top. */
  right: Pair;
  /** Grid cells along `bottom` and along `left`. */
  divisions?: Formula | Pair;
}

export interface HexagonDomain extends HexagonShape, Meshing {
  /** Edges along each side. The mesh has 6 divisions² equilateral triangles. */
  divisions?: Formula;
}

/** A box with the sides `left` and `right` (x), `front` and `back` (y), and `bottom` and `top` (z). */
export interface BoxDomain extends Meshing {
  shape: 'box';
  /** The range of x. Default: [0, 1]. */
  x?: Pair;
  /** The range of y. Default: [0, 1]. */
  y?: Pair;
  /** The range of z. Default: [0, 1]. */
  z?: Pair;
  /** Grid cells along x, y and z; each is cut into six tetrahedra. */
  divisions?: Formula | Triple;
  /** The directions whose opposite sides are joined; `true` joins all. */
  periodic?: boolean | ('x' | 'y' | 'z')[];
  /** Where each vertex goes, as formulas of x, y and z. */
  map?: Triple;
}

export interface SphereDomain extends Meshing {
  /** A sphere is the curved surface alone; a ball is solid, and its boundary is `surface`. */
  shape: 'sphere' | 'ball';
  /** Default: 1. */
  radius?: Formula;
  /** Default: [0, 0, 0]. */
  centre?: Triple;
  /** The parts into which each edge of an icosahedron is cut. */
  divisions?: Formula;
}

export interface DiskDomain extends DiskShape, Meshing {}
export interface EllipseDomain extends EllipseShape, Meshing {}
export interface PolygonDomain extends PolygonShape, Meshing {}
export interface CombinedDomain extends CombinedShape, Meshing {}

/** A mesh, or an outline to be meshed, from a file. */
export interface FileDomain extends FileShape, Meshing {}

/** Where the equations hold, and how finely that is meshed. */
export type Domain =
  | IntervalDomain
  | RectangleDomain
  | TransfiniteDomain
  | HexagonDomain
  | BoxDomain
  | SphereDomain
  | DiskDomain
  | EllipseDomain
  | PolygonDomain
  | CombinedDomain
  | FileDomain;
