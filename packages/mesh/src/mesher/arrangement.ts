import { formatPoint, InputError } from '@partita/diagnostics';
import { BoxTree } from '../box-tree.ts';
import { crossingOfCurves, curvePoint, footOnCurve } from '../curves.ts';
import type { Point2 } from '../outline.ts';
import { addPoint, type Drawing, type Segment, stretch, withoutLoosePoints } from './drawing.ts';
import { crosses, dotAt, sideOf, squaredLength, turn } from './predicates.ts';

const MOST_CROSSINGS = 100_000;
/** In these first rounds, new points go onto the true curves. Later ones settle for the edges, which always succeeds. */
const FAITHFUL_ROUNDS = 10;
const MOST_ROUNDS = 30;

interface Cut {
  readonly vertex: number;
  readonly t: number;
}

/** One round of finding where segments meet, and of cutting them there. */
class Round {
  private readonly xy: number[];
  private readonly cuts = new Map<Segment, Cut[]>();
  /** For each point that merges with another, that other. */
  private readonly merged = new Map<number, number>();
  private crossings = 0;
  /** A point at which something was found, or -1. */
  lastContact = -1;

  constructor(
    private readonly drawing: Drawing,
    private readonly tolerance: number,
    private readonly faithful: boolean,
  ) {
    const { xy, segments } = drawing;
    this.xy = xy;
    const reaches = segments.map((segment) => tolerance + 2 * this.bulge(segment));
    const boxes = new Float64Array(4 * segments.length);
    segments.forEach(({ a, b }, i) => {
      for (let axis = 0; axis < 2; axis++) {
        boxes[4 * i + axis] = Math.min(xy[2 * a + axis], xy[2 * b + axis]) - reaches[i];
        boxes[4 * i + 2 + axis] = Math.max(xy[2 * a + axis], xy[2 * b + axis]) + reaches[i];
      }
    });
    const tree = new BoxTree(boxes, 2);
    segments.forEach((segment, i) => {
      tree.search([boxes[4 * i], boxes[4 * i + 1]], [boxes[4 * i + 2], boxes[4 * i + 3]], 0, (j) => {
        if (j > i) this.compare(segment, reaches[i], segments[j], reaches[j]);
        return 0;
      });
      if (squaredLength(xy, segment.a, segment.b) <= tolerance ** 2) this.merge(segment.a, segment.b);
    });
  }

  private point(vertex: number): Point2 {
    return [this.xy[2 * vertex], this.xy[2 * vertex + 1]];
  }

  /** How far a segment's curve strays from it. */
  private bulge({ a, b, curve, t0, t1 }: Segment): number {
    if (curve.kind === 'line' || !this.faithful) return 0;
    const areas = [0.25, 0.5, 0.75].map((s) =>
      Math.abs(sideOf(this.xy, a, b, ...curvePoint(curve, t0 + s * (t1 - t0)))),
    );
    return Math.max(...areas) / Math.max(Math.sqrt(squaredLength(this.xy, a, b)), this.tolerance);
  }

  private compare(s: Segment, reachOfS: number, r: Segment, reachOfR: number): void {
    const touches = [
      this.touch(s, reachOfS, r.a),
      this.touch(s, reachOfS, r.b),
      this.touch(r, reachOfR, s.a),
      this.touch(r, reachOfR, s.b),
    ];
    if (!touches.includes(true) && crosses(this.xy, s.a, s.b, r.a, r.b)) this.cross(s, r);
  }

  /** Deals with a vertex at the end of a segment, on it, or between it and its curve. Tells whether it is on it. */
  private touch(segment: Segment, reach: number, vertex: number): boolean {
    const { xy, tolerance } = this;
    const { a, b, curve, t0, t1 } = segment;
    if (vertex === a || vertex === b) return true;
    const end = squaredLength(xy, a, vertex) < squaredLength(xy, b, vertex) ? a : b;
    if (squaredLength(xy, end, vertex) <= tolerance ** 2) return this.merge(end, vertex);
    const squared = squaredLength(xy, a, b);
    const share = dotAt(xy, a, b, vertex) / squared;
    if (!(share > 0 && share < 1)) return false;
    const offset = Math.abs(turn(xy, a, b, vertex)) / Math.sqrt(squared);
    if (offset > reach) return false;
    const guess = t0 + share * (t1 - t0);
    if (reach > tolerance) {
      const t = footOnCurve(curve, guess, this.point(vertex));
      const foot = curvePoint(curve, t);
      const gap = Math.hypot(foot[0] - xy[2 * vertex], foot[1] - xy[2 * vertex + 1]);
      if (t > t0 && t < t1) {
        if (gap <= tolerance) return this.cut(segment, vertex, t);
        // The edge may pass the vertex on the wrong side. A point of the curve abreast of the vertex settles that.
        if (gap < reach && squaredLength(xy, end, vertex) > (4 * gap) ** 2) {
          this.cutAt(segment, t);
          return false;
        }
      }
    }
    return offset <= tolerance && this.cut(segment, vertex, guess);
  }

  private cross(s: Segment, r: Segment): void {
    const { xy } = this;
    if (++this.crossings > MOST_CROSSINGS) {
      throw new InputError(
        `the outline is tangled: it crosses itself more than ${MOST_CROSSINGS} times; are its points in order?`,
      );
    }
    const shareOf = ({ a, b }: Segment, other: Segment): number => {
      const before = turn(xy, other.a, other.b, a);
      return before / (before - turn(xy, other.a, other.b, b));
    };
    const share = shareOf(s, r);
    let [onS, onR] = [s.t0 + share * (s.t1 - s.t0), r.t0 + shareOf(r, s) * (r.t1 - r.t0)];
    const [from, to] = [this.point(s.a), this.point(s.b)];
    let point: Point2 = [from[0] + share * (to[0] - from[0]), from[1] + share * (to[1] - from[1])];
    const curved = [s, r].filter(({ curve }) => curve.kind !== 'line');
    if (this.faithful && curved.length > 0) {
      [onS, onR] = crossingOfCurves(s.curve, onS, r.curve, onR);
      const [p, q] = [curvePoint(s.curve, onS), curvePoint(r.curve, onR)];
      const within = onS > s.t0 && onS < s.t1 && onR > r.t0 && onR < r.t1;
      if (!(within && Math.hypot(p[0] - q[0], p[1] - q[1]) <= this.tolerance)) {
        for (const segment of curved) {
          const t = (segment.t0 + segment.t1) / 2;
          this.cutAt(segment, t);
        }
        return;
      }
      point = s.curve.kind === 'line' ? p : q;
    }
    const vertex = addPoint(xy, point);
    this.cut(s, vertex, onS);
    this.cut(r, vertex, onR);
  }

  private cut(segment: Segment, vertex: number, t: number): true {
    const cuts = this.cuts.get(segment);
    if (cuts) cuts.push({ vertex, t });
    else this.cuts.set(segment, [{ vertex, t }]);
    this.lastContact = vertex;
    return true;
  }

  /** Cuts a segment at a new point of its curve, once. */
  private cutAt(segment: Segment, t: number): void {
    if (this.cuts.get(segment)?.some((cut) => cut.t === t)) return;
    this.cut(segment, addPoint(this.xy, curvePoint(segment.curve, t)), t);
  }

  private survivor(vertex: number): number {
    let last = vertex;
    for (let other = this.merged.get(last); other !== undefined; other = this.merged.get(last)) last = other;
    if (last !== vertex) this.merged.set(vertex, last);
    return last;
  }

  /** The older point survives, so that the corners of the input stay as they were given. */
  private merge(first: number, second: number): true {
    const [a, b] = [this.survivor(first), this.survivor(second)];
    if (a !== b) this.merged.set(Math.max(a, b), Math.min(a, b));
    this.lastContact = first;
    return true;
  }

  /** The drawing after all cuts and merges. */
  result(): Drawing {
    const segments: Segment[] = [];
    for (const segment of this.drawing.segments) {
      const cuts = this.cuts.get(segment)?.sort((p, q) => p.t - q.t) ?? [];
      let [a, t0] = [this.survivor(segment.a), segment.t0];
      for (const { vertex, t } of [...cuts, { vertex: segment.b, t: segment.t1 }]) {
        const b = this.survivor(vertex);
        segments.push(stretch(segment, a, b, t0, t));
        [a, t0] = [b, t];
      }
    }
    return { xy: this.xy, segments };
  }
}

/** Segments with the same ends become one, with the owners and names of all. Those without length go. */
function withoutRepeats({ xy, segments }: Drawing): Drawing {
  const unique = new Map<number, Segment>();
  for (const segment of segments) {
    const { a, b } = segment;
    const key = Math.min(a, b) * xy.length + Math.max(a, b);
    const kept = unique.get(key);
    if (a !== b) unique.set(key, kept ? overlay(kept, segment) : segment);
  }
  return { xy, segments: [...unique.values()] };
}

function overlay(kept: Segment, other: Segment): Segment {
  const owners = other.owners.map((owner) => (other.a === kept.a ? owner : -owner));
  return { ...kept, owners: kept.owners.concat(owners), names: [...new Set([...kept.names, ...other.names])] };
}

/**
 * Cuts segments where they cross, touch or overlap, and merges points within `tolerance`, until segments meet at their
 * ends only. A cut bends a segment a little and may cause new contacts, so the search repeats until it finds none.
 */
export function arrange(drawing: Drawing, tolerance: number): Drawing {
  for (let count = 0; ; count++) {
    const late = Math.max(0, count - FAITHFUL_ROUNDS);
    drawing = withoutRepeats(drawing);
    const round = new Round(drawing, tolerance * 1.5 ** late, late === 0);
    if (round.lastContact < 0) return withoutLoosePoints(drawing);
    drawing = round.result();
    if (count === MOST_ROUNDS) {
      const place = formatPoint(drawing.xy.slice(2 * round.lastContact, 2 * round.lastContact + 2));
      throw new InputError(`the outline is too tangled to be resolved near ${place}`);
    }
  }
}
