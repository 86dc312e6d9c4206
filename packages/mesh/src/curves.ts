import type { Curve, Point2 } from './outline.ts';

/** The point of a curve at a parameter from 0 to 1. */
export function curvePoint(curve: Curve, t: number): Point2 {
  const { from, to } = curve;
  if (t === 0) return from;
  if (t === 1) return to;
  if (curve.kind === 'line') return [from[0] + t * (to[0] - from[0]), from[1] + t * (to[1] - from[1])];
  if (curve.kind === 'cubic') {
    const [p, q] = curve.controls;
    const s = 1 - t;
    const along = (k: number): number =>
      from[k] + t * (3 * s * (s * (p[k] - from[k]) + t * (q[k] - from[k])) + t * t * (to[k] - from[k]));
    return [along(0), along(1)];
  }
  const { centre, axes, angles } = curve;
  const angle = angles[0] + t * (angles[1] - angles[0]);
  const cos = Math.cos(angle);
  const sin = Math.sin(angle);
  return [centre[0] + cos * axes[0][0] + sin * axes[1][0], centre[1] + cos * axes[0][1] + sin * axes[1][1]];
}
