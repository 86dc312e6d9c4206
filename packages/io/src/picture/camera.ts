import { type Box, boundingBox, type Mesh } from '@partita/mesh';

/** A parallel projection: the directions in space of the screen's right, down and, in three dimensions, away. */
export type Camera = readonly (readonly number[])[];

/** Looks from the side of positive x, negative y and positive z, with z up. */
function obliqueCamera(azimuth: number, elevation: number): Camera {
  const [sinA, cosA, sinE, cosE] = [Math.sin(azimuth), Math.cos(azimuth), Math.sin(elevation), Math.cos(elevation)];
  return [
    [cosA, sinA, 0],
    [sinA * sinE, -cosA * sinE, -cosE],
    [-sinA * cosE, cosA * cosE, -sinE],
  ];
}

export function cameraFor({ spaceDimension, yDown }: Mesh): Camera {
  if (spaceDimension === 3) return obliqueCamera(0.6, 0.45);
  return [
    [1, 0],
    [0, yDown ? 1 : -1],
  ];
}

/** Writes `factors . point + shift` for each point into its component `axis` in `target`. */
export function projectAxis(
  points: Float64Array,
  factors: readonly number[],
  shift: number,
  target: Float64Array,
  axis: number,
): void {
  const [x, y, z] = factors;
  const dimension = factors.length;
  for (let at = 0; at < points.length; at += dimension) {
    target[at + axis] = x * points[at] + y * points[at + 1] + (dimension === 3 ? z * points[at + 2] : 0) + shift;
  }
}

/** The box around points, in the camera's axes. */
export function seenBox(camera: Camera, points: Float64Array): Box {
  const spaceDimension = camera.length;
  // A plane camera looks along the axes, so two corners stand for all points.
  const own = boundingBox({ points, spaceDimension });
  const extremes = spaceDimension === 2 ? Float64Array.of(...own.min, ...own.max) : points;
  const seen = new Float64Array(extremes.length);
  for (const [axis, direction] of camera.entries()) projectAxis(extremes, direction, 0, seen, axis);
  return boundingBox({ points: seen, spaceDimension });
}
