import { InputError } from '@partita/diagnostics';
import { curvePoint } from '../curves.ts';
import type { Point2 } from '../outline.ts';
import type { Segment } from './drawing.ts';

/** The wanted edge length: the same everywhere, or a function of position. */
export type Size = number | ((x: number, y: number) => number);

export function sizeAt(size: Size, x: number, y: number): number {
  return typeof size === 'number' ? size : size(x, y);
}

/** The most that a curve turns along one edge: a full circle has at least 32. */
const LARGEST_TURN = Math.PI / 16;
/** The most edges that turning alone asks of one curve, per length of the curve. It keeps a cusp from drawing them all. */
const FINEST_TURNING = 256;
/** A length of 3.2 edges is cut into three, and one of 3.3 into four. */
const SLACK = 0.25;
const DEEPEST = 40;
/** Where the size varies along a curve. */
const MOST_EDGES = 250_000;

function distance(p: Point2, q: Point2): number {
  return Math.sqrt((p[0] - q[0]) ** 2 + (p[1] - q[1]) ** 2);
}

/** The angle by which a smooth curve turns from p to q, judged by its middle point. */
function turning(p: Point2, middle: Point2, q: Point2): number {
  const [ux, uy, vx, vy] = [middle[0] - p[0], middle[1] - p[1], q[0] - middle[0], q[1] - middle[1]];
  return 2 * Math.abs(Math.atan2(ux * vy - uy * vx, ux * vx + uy * vy));
}

/** About the length of a segment's stretch of its curve, measured in edges of the given size. */
export function arcLength({ curve, t0, t1 }: Segment, size: Size = 1): number {
  const parts = curve.kind === 'line' ? 1 : 16;
  const point = (i: number): Point2 => curvePoint(curve, t0 + ((t1 - t0) * i) / parts);
  let length = 0;
  // The larger of two sizes, because one that is tiny at a single point asks for few edges.
  const larger = (i: number): number => Math.max(sizeAt(size, ...point(i + 0.3)), sizeAt(size, ...point(i + 0.8)));
  for (let i = 0; i < parts; i++)
    length += distance(point(i), point(i + 1)) / (typeof size === 'number' ? size : larger(i));
  return length;
}

/**
 * The parameters that cut a segment into edges of the wanted size, which follow its turns and stray from it by at most
 * `deviation`. The number of edges needed is tabulated along the curve, and then shared out evenly.
 */
export function cutsAlong(segment: Segment, size: Size, deviation: number): number[] {
  const { curve, t0, t1 } = segment;
  const straight = curve.kind === 'line';
  const whole = arcLength(segment);
  const parameters = [t0];
  const totals = [0];
  const tabulate = (from: number, p: Point2, to: number, q: Point2, depth: number): void => {
    const half = (from + to) / 2;
    const middle = curvePoint(curve, half);
    const length = distance(p, middle) + distance(middle, q);
    const angle = straight ? 0 : turning(p, middle, q);
    const forTurns = Math.max(angle / LARGEST_TURN, Math.sqrt((angle * length) / (8 * deviation)));
    const edges = Math.max(length / sizeAt(size, ...middle), Math.min(forTurns, (FINEST_TURNING * length) / whole));
    if (depth < DEEPEST && (edges > 0.25 || (depth < 3 && !straight))) {
      tabulate(from, p, half, middle, depth + 1);
      tabulate(half, middle, to, q, depth + 1);
    } else {
      if (parameters.push(to) > 8 * MOST_EDGES)
        throw new InputError(`this would put more than ${MOST_EDGES} edges on one curve: ask for a coarser mesh`);
      totals.push(totals[totals.length - 1] + edges);
    }
  };
  if (whole === 0) return [];
  if (straight && typeof size === 'number') {
    parameters.push(t1);
    totals.push(whole / size);
  } else tabulate(t0, curvePoint(curve, t0), t1, curvePoint(curve, t1), 0);
  const total = totals[totals.length - 1];
  const count = Math.ceil(total - SLACK);
  const cuts: number[] = [];
  for (let i = 1, row = 1; i < count; i++) {
    const wanted = (total * i) / count;
    while (totals[row] < wanted) row++;
    const share = (wanted - totals[row - 1]) / (totals[row] - totals[row - 1]);
    cuts.push(parameters[row - 1] + share * (parameters[row] - parameters[row - 1]));
  }
  return cuts;
}
