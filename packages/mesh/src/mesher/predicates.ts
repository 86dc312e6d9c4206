import { incircle, orient2d } from 'robust-predicates';

/** Twice the signed area of the triangle from vertex a over vertex b to (x, y). Its sign is exact. */
export function sideOf(xy: ArrayLike<number>, a: number, b: number, x: number, y: number): number {
  // The library counts clockwise turns as positive.
  return orient2d(xy[2 * b], xy[2 * b + 1], xy[2 * a], xy[2 * a + 1], x, y);
}

/** Positive if three vertices turn counter-clockwise, and zero only if they are exactly in line. */
export function turn(xy: ArrayLike<number>, a: number, b: number, c: number): number {
  return sideOf(xy, a, b, xy[2 * c], xy[2 * c + 1]);
}

/** Whether (x, y) lies strictly inside the circle through a counter-clockwise triangle. */
export function inCircle(xy: ArrayLike<number>, a: number, b: number, c: number, x: number, y: number): boolean {
  return incircle(xy[2 * a], xy[2 * a + 1], xy[2 * b], xy[2 * b + 1], xy[2 * c], xy[2 * c + 1], x, y) > 0;
}

/** Whether the segments from a to b and from c to d cross at a point inside both. */
export function crosses(xy: ArrayLike<number>, a: number, b: number, c: number, d: number): boolean {
  return (
    Math.sign(turn(xy, a, b, c)) * Math.sign(turn(xy, a, b, d)) < 0 &&
    Math.sign(turn(xy, c, d, a)) * Math.sign(turn(xy, c, d, b)) < 0
  );
}

export function squaredLength(xy: ArrayLike<number>, a: number, b: number): number {
  const dx = xy[2 * b] - xy[2 * a];
  const dy = xy[2 * b + 1] - xy[2 * a + 1];
  return dx * dx + dy * dy;
}

/** The dot product of the vectors from vertex `from` to a and to b. */
export function dotAt(xy: ArrayLike<number>, from: number, a: number, b: number): number {
  const x = xy[2 * from];
  const y = xy[2 * from + 1];
  return (xy[2 * a] - x) * (xy[2 * b] - x) + (xy[2 * a + 1] - y) * (xy[2 * b + 1] - y);
}

/** The squared sine of a triangle's smallest angle; negative if the triangle is turned over. */
export function shapeQuality(xy: ArrayLike<number>, a: number, b: number, c: number): number {
  const u = squaredLength(xy, a, b);
  const v = squaredLength(xy, b, c);
  const w = squaredLength(xy, c, a);
  const area = turn(xy, a, b, c);
  return (area * Math.abs(area)) / Math.max(u * v, v * w, w * u);
}

/** How far the circumcentre of a, b, c lies to the left of the middle of the edge from a to b, in lengths of that edge. */
export function centreHeight(xy: ArrayLike<number>, a: number, b: number, c: number): number {
  return dotAt(xy, c, a, b) / (2 * turn(xy, a, b, c));
}

/** From (x, y) to the segment that runs from the origin to (dx, dy). */
export function squaredDistanceToSegment(x: number, y: number, dx: number, dy: number): number {
  const share = Math.max(0, Math.min(1, (x * dx + y * dy) / (dx * dx + dy * dy)));
  return (x - share * dx) ** 2 + (y - share * dy) ** 2;
}
