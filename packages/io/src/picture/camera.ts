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

/** Points or vectors in the camera's axes. */
export function look(camera: Camera, points: ArrayLike<number>): Float64Array {
  const dimension = camera.length;
  const seen = new Float64Array(points.length);
  for (let axis = 0; axis < dimension; axis++) {
    for (let k = 0; k < dimension; k++) addMultiple(seen, axis, points, k, camera[axis][k], dimension);
  }
  return seen;
}

function addMultiple(
  target: Float64Array,
  to: number,
  source: ArrayLike<number>,
  from: number,
  factor: number,
  stride: number,
): void {
  if (factor !== 0) for (let at = 0; at < target.length; at += stride) target[at + to] += factor * source[at + from];
}

/** The box around points, in the camera's axes. */
export function seenBox(camera: Camera, points: Float64Array): Box {
  return boundingBox({ points: look(camera, points), spaceDimension: camera.length });
}
