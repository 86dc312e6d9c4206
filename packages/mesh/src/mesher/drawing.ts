import { curvePoint } from '../curves.ts';
import type { Curve, Point2 } from '../outline.ts';

/** A straight edge from vertex a to vertex b that stands for its curve between the parameters t0 < t1. */
export interface Segment {
  readonly a: number;
  readonly b: number;
  readonly curve: Curve;
  readonly t0: number;
  readonly t1: number;
  /** The areas that it bounds, counted from 1; negative where the area's rim runs from b to a. */
  readonly owners: readonly number[];
  /** The boundaries that it belongs to. */
  readonly names: readonly string[];
}

/** Points in the plane, and segments between them. */
export interface Drawing {
  readonly xy: number[];
  readonly segments: readonly Segment[];
}

export function addPoint(xy: number[], [x, y]: Point2): number {
  return xy.push(x, y) / 2 - 1;
}

/** The stretch of a segment between two of its points. */
export function stretch({ curve, owners, names }: Segment, a: number, b: number, t0: number, t1: number): Segment {
  return { a, b, curve, t0, t1, owners, names };
}

/** Cuts each segment at the ascending parameters that `cutsOf` gives for it. */
export function subdivide(drawing: Drawing, cutsOf: (segment: Segment) => readonly number[]): Drawing {
  const xy = drawing.xy.slice();
  const segments: Segment[] = [];
  for (const segment of drawing.segments) {
    let { a, t0 } = segment;
    for (const t of cutsOf(segment)) {
      const b = addPoint(xy, curvePoint(segment.curve, t));
      segments.push(stretch(segment, a, b, t0, t));
      a = b;
      t0 = t;
    }
    segments.push(stretch(segment, a, segment.b, t0, segment.t1));
  }
  return { xy, segments };
}

/** The drawing without the points that no segment ends at. */
export function withoutLoosePoints(drawing: Drawing): Drawing {
  const xy: number[] = [];
  const numbers = new Int32Array(drawing.xy.length / 2).fill(-1);
  const keep = (vertex: number): number => {
    if (numbers[vertex] < 0) numbers[vertex] = addPoint(xy, [drawing.xy[2 * vertex], drawing.xy[2 * vertex + 1]]);
    return numbers[vertex];
  };
  return { xy, segments: drawing.segments.map((s) => stretch(s, keep(s.a), keep(s.b), s.t0, s.t1)) };
}

/** Joins consecutive stretches of one curve again, where nothing else ends between them and nothing changes. */
export function joinStretches({ xy, segments }: Drawing): Drawing {
  const degrees = new Int32Array(xy.length / 2);
  const leaving = new Map<number, Segment>();
  for (const segment of segments) {
    degrees[segment.a]++;
    degrees[segment.b]++;
    leaving.set(segment.a, segment);
  }
  const sequel = (segment: Segment): Segment | undefined => {
    const other = leaving.get(segment.b);
    if (degrees[segment.b] !== 2 || other?.curve !== segment.curve || other.t0 < segment.t1) return undefined;
    return String([other.owners, other.names]) === String([segment.owners, segment.names]) ? other : undefined;
  };
  const sequels = new Set(segments.map(sequel));
  const joined = segments
    .filter((segment) => !sequels.has(segment))
    .map((first) => {
      let last = first;
      for (let other = sequel(last); other; other = sequel(last)) last = other;
      return stretch(first, first.a, last.b, first.t0, last.t1);
    });
  return { xy, segments: joined };
}
