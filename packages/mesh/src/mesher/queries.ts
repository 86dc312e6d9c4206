import { type Box, boundingBox } from '../geometry.ts';
import type { Shape } from '../outline.ts';
import { layOut, sampled, triangulateZones } from './layout.ts';
import { arcLength } from './sampling.ts';

/** How far, as a share of a shape's perimeter, a point may lie on the wrong side of a curve. */
const DEVIATION = 1e-7;

/** A test of whether a shape holds a point. It is quickest for points that follow each other closely. */
export function insideOf(shape: Shape): (x: number, y: number) => boolean {
  const layout = layOut({ shape });
  const perimeter = layout.drawing.segments.reduce((sum, segment) => sum + arcLength(segment), 0);
  const mesh = triangulateZones(sampled(layout, Infinity, DEVIATION * perimeter));
  const { min, max } = boundingBox({ points: mesh.xy.subarray(0, -8), spaceDimension: 2 });
  let triangle = 0;
  return (x, y) => {
    if (!(x >= min[0] && x <= max[0] && y >= min[1] && y <= max[1])) return false;
    triangle = mesh.locate(x, y, triangle);
    return mesh.zones[triangle] >= 0;
  };
}

/** The box around a shape, up to the bulge of its curves between 32 points of a circle. */
export function shapeBox(shape: Shape): Box {
  const { xy } = sampled(layOut({ shape }), Infinity, Infinity);
  return boundingBox({ points: Float64Array.from(xy), spaceDimension: 2 });
}
