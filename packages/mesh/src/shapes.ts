import type { Path, Point2, Shape } from './outline.ts';

/** Names for a shape's cells and for its rim. */
export interface ShapeNames {
  readonly region?: string;
  readonly boundary?: string;
}

/** The straight lines through `points`. `sides[i]` names the one that starts at point i. */
export function polyline(
  points: readonly Point2[],
  boundary?: string,
  sides: readonly (string | undefined)[] = [],
): Path {
  return {
    start: points[0],
    pieces: points.slice(1).map((to, i) => ({ kind: 'line', to, boundary: sides[i] })),
    boundary,
  };
}

/** The inside of a ring of corners, in either direction. `sides[i]` names the side that starts at corner i. */
export function polygon(
  corners: readonly Point2[],
  { region, boundary, sides }: ShapeNames & { readonly sides?: readonly (string | undefined)[] } = {},
): Shape {
  const paths = corners.length > 0 ? [polyline([...corners, corners[0]], boundary, sides)] : [];
  return { kind: 'fill', rule: 'evenodd', paths, region };
}

/** An ellipse with the half axes `radii`, turned counter-clockwise by `angle` radians. */
export function ellipse(
  centre: Point2,
  radii: Point2,
  { region, boundary, angle = 0 }: ShapeNames & { readonly angle?: number } = {},
): Shape {
  const [cos, sin] = [Math.cos(angle), Math.sin(angle)];
  const major: Point2 = [radii[0] * cos, radii[0] * sin];
  const minor: Point2 = [-radii[1] * sin, radii[1] * cos];
  // Four quarters put a vertex at each end of both axes, where users probe and where other shapes touch.
  const end = (quarter: number): Point2 => {
    const [axis, sign] = [quarter % 2 ? minor : major, quarter % 4 < 2 ? 1 : -1];
    return [centre[0] + sign * axis[0], centre[1] + sign * axis[1]];
  };
  const pieces = [0, 1, 2, 3].map((quarter) => {
    const angles = [(quarter * Math.PI) / 2, ((quarter + 1) * Math.PI) / 2] as const;
    return { kind: 'arc', to: end(quarter + 1), centre, axes: [major, minor], angles } as const;
  });
  return { kind: 'fill', rule: 'nonzero', paths: [{ start: end(0), pieces, boundary }], region };
}

/** A disk, whose rim stays an exact circle. */
export function disk(centre: Point2, radius: number, names?: ShapeNames): Shape {
  return ellipse(centre, [radius, radius], names);
}

/** What lies in any of the shapes. */
export function union(...shapes: Shape[]): Shape {
  return { kind: 'union', shapes };
}

/** The first shape without all the others. */
export function difference(...shapes: Shape[]): Shape {
  return { kind: 'difference', shapes };
}

/** What lies in all of the shapes. */
export function intersection(...shapes: Shape[]): Shape {
  return { kind: 'intersection', shapes };
}
