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

/** The derivative of `curvePoint` with respect to the parameter. */
function curveTangent(curve: Curve, t: number): Point2 {
  const { from, to } = curve;
  if (curve.kind === 'line') return [to[0] - from[0], to[1] - from[1]];
  if (curve.kind === 'cubic') {
    const [p, q] = curve.controls;
    const s = 1 - t;
    const along = (k: number): number =>
      3 * (s * s * (p[k] - from[k]) + 2 * s * t * (q[k] - p[k]) + t * t * (to[k] - q[k]));
    return [along(0), along(1)];
  }
  const { axes, angles } = curve;
  const sweep = angles[1] - angles[0];
  const cos = sweep * Math.cos(angles[0] + t * sweep);
  const sin = sweep * Math.sin(angles[0] + t * sweep);
  return [cos * axes[1][0] - sin * axes[0][0], cos * axes[1][1] - sin * axes[0][1]];
}

const NEWTON_STEPS = 12;

/** The parameter of the curve's point that is nearest to `point`, sought from `t` on. */
export function footOnCurve(curve: Curve, t: number, point: Point2): number {
  for (let step = 0; step < NEWTON_STEPS; step++) {
    const [x, y] = curvePoint(curve, t);
    const [dx, dy] = curveTangent(curve, t);
    t += ((point[0] - x) * dx + (point[1] - y) * dy) / (dx * dx + dy * dy);
  }
  return t;
}

/** The parameters at which two curves cross, by Newton's method from s and t. The caller checks that they do. */
export function crossingOfCurves(first: Curve, s: number, second: Curve, t: number): [number, number] {
  for (let step = 0; step < NEWTON_STEPS; step++) {
    const [p, q] = [curvePoint(first, s), curvePoint(second, t)];
    const [u, v] = [curveTangent(first, s), curveTangent(second, t)];
    const determinant = u[0] * v[1] - u[1] * v[0];
    s += ((q[0] - p[0]) * v[1] - (q[1] - p[1]) * v[0]) / determinant;
    t += ((q[0] - p[0]) * u[1] - (q[1] - p[1]) * u[0]) / determinant;
  }
  return [s, t];
}
