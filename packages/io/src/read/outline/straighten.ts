import type { Point2 } from '@partita/mesh';
import { distance } from './rings.ts';

/** In pixels. The middles of the steps of a slanted line stray up to 1 from a chord; the sides of a thin line are 1 apart. */
const TOLERANCE = 0.9;
/** Rings of up to this many pixel sides have no slanted side worth finding. */
const SMALLEST_RING = 16;
const FARTHEST_CORNER = 1.5;

interface Line {
  readonly through: Point2;
  /** Of length 1. */
  readonly along: Point2;
}

/** The indices at which a closed chain bends (Douglas and Peucker, 1973). */
function bends(chain: readonly Point2[]): number[] {
  const last = chain.length - 1;
  const kept = [0];
  const ends = [last];
  for (let from = 0; ends.length > 0; ) {
    const to = ends[ends.length - 1];
    const [[x, y], length] = [chain[from], distance(chain[from], chain[to])];
    const [dx, dy] = length > 0 ? [(chain[to][0] - x) / length, (chain[to][1] - y) / length] : [0, 0];
    let [farthest, most] = [-1, TOLERANCE ** 2];
    for (let i = from + 1; i < to; i++) {
      const along = Math.min(Math.max((chain[i][0] - x) * dx + (chain[i][1] - y) * dy, 0), length);
      const away = (chain[i][0] - x - along * dx) ** 2 + (chain[i][1] - y - along * dy) ** 2;
      if (away > most) [farthest, most] = [i, away];
    }
    if (farthest >= 0) ends.push(farthest);
    else {
      kept.push(to);
      ends.pop();
      from = to;
    }
  }
  return kept;
}

/** The line nearest to points, by least squares. */
function fit(points: readonly Point2[]): Line {
  const mean = (value: (point: Point2) => number): number =>
    points.reduce((sum, point) => sum + value(point), 0) / points.length;
  const [x, y] = [mean((point) => point[0]), mean((point) => point[1])];
  const angle =
    Math.atan2(
      2 * mean((p) => (p[0] - x) * (p[1] - y)),
      mean((p) => (p[0] - x) ** 2 - (p[1] - y) ** 2),
    ) / 2;
  return { through: [x, y], along: [Math.cos(angle), Math.sin(angle)] };
}

const pointOn = ({ through, along }: Line, t: number): Point2 => [through[0] + t * along[0], through[1] + t * along[1]];

/** Where two sides meet near `bend`: at their crossing, or else midway between them; the end of a thin line has two corners. */
function corners(a: Line, b: Line, bend: Point2): Point2[] {
  const gap = [b.through[0] - a.through[0], b.through[1] - a.through[1]];
  const crossing = pointOn(
    a,
    (gap[0] * b.along[1] - gap[1] * b.along[0]) / (a.along[0] * b.along[1] - a.along[1] * b.along[0]),
  );
  if (distance(crossing, bend) <= FARTHEST_CORNER) return [crossing];
  const [p, q] = [a, b].map((line) =>
    pointOn(line, (bend[0] - line.through[0]) * line.along[0] + (bend[1] - line.through[1]) * line.along[1]),
  );
  return distance(p, q) > TOLERANCE ? [p, q] : [[(p[0] + q[0]) / 2, (p[1] + q[1]) / 2]];
}

/** A staircase of pixel corners as a polygon of few sides. The sides are fitted, not chords, so the area has no bias. */
export function straighten(ring: readonly Point2[]): Point2[] {
  const at = (i: number): Point2 => ring[(i + ring.length) % ring.length];
  const middles = [...ring, ring[0]].map(([x, y], i): Point2 => [(x + at(i + 1)[0]) / 2, (y + at(i + 1)[1]) / 2]);
  const kept = ring.length > SMALLEST_RING ? bends(middles) : [];
  if (kept.length < 4) return ring.filter((_, i) => at(i - 1)[0] !== at(i + 1)[0] && at(i - 1)[1] !== at(i + 1)[1]);
  // A side's ends may lie around the corner already.
  const sides = kept
    .slice(1)
    .map((to, i) => fit(to - kept[i] > 2 ? middles.slice(kept[i] + 1, to) : middles.slice(kept[i], to + 1)));
  const rounded = (value: number): number => Math.round(value * 1e6) / 1e6 || 0;
  return sides
    .flatMap((side, i) => corners(sides[(i || sides.length) - 1], side, middles[kept[i]]))
    .map(([x, y]) => [rounded(x), rounded(y)]);
}
