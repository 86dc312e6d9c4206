/** A point of the plane. */
export type Point2 = readonly [x: number, y: number];

/** One piece of a path, from the end of the piece before it to `to`. */
export type Piece = {
  readonly to: Point2;
  /** The boundary that this piece belongs to, in place of its path's. */
  readonly boundary?: string;
} & (
  | { readonly kind: 'line' }
  | { readonly kind: 'cubic'; readonly controls: readonly [Point2, Point2] }
  /** The points `centre + cos(a) axes[0] + sin(a) axes[1]` for a from `angles[0]` to `angles[1]`: any elliptic arc. */
  | {
      readonly kind: 'arc';
      readonly centre: Point2;
      readonly axes: readonly [Point2, Point2];
      readonly angles: readonly [number, number];
    }
);

/** A piece with its start: a curve whose parameter runs from 0 to 1. */
export type Curve = Piece & { readonly from: Point2 };

/** Lines and curves, end to end. */
export interface Path {
  readonly start: Point2;
  readonly pieces: readonly Piece[];
  /** The name of the boundary or interface that the path becomes. */
  readonly boundary?: string;
}

/** A set of points in the plane. */
export type Shape = {
  /** The region that the shape's cells form. Its rim then becomes a line of the mesh, also inside the domain. */
  readonly region?: string;
} & (
  | {
      /** The inside of closed paths; a straight line closes a path that does not end at its start. */
      readonly kind: 'fill';
      readonly paths: readonly Path[];
      readonly rule: 'evenodd' | 'nonzero';
    }
  /** A difference is the first shape without all the others. */
  | { readonly kind: 'union' | 'difference' | 'intersection'; readonly shapes: readonly Shape[] }
  | {
      /** As in Triangle's `.poly` files: all that the paths enclose, less the parts that hold a hole's point. */
      readonly kind: 'enclosed';
      readonly paths: readonly Path[];
      readonly holes: readonly Point2[];
      /** Each names the part that holds its point. */
      readonly seeds: readonly { readonly at: Point2; readonly region: string }[];
    }
);

/** A plane domain, as the mesher takes it. */
export interface Outline {
  readonly shape: Shape;
  /** Shapes that name parts of the domain without adding to it. */
  readonly regions?: readonly Shape[];
  /** Open or closed paths that the mesh follows, where they lie in the domain. */
  readonly interfaces?: readonly Path[];
  /** Whether y points down, as in SVG and images; pictures then show the domain upright. */
  readonly yDown?: boolean;
}
