import { curvePoint } from '../curves.ts';
import { type Segment, stretch } from './drawing.ts';
import { inCircle, sideOf } from './predicates.ts';

/** Triangle t has the half-edges 3t, 3t + 1 and 3t + 2, counter-clockwise. */
export function next(edge: number): number {
  return edge % 3 === 2 ? edge - 2 : edge + 1;
}

export function previous(edge: number): number {
  return edge % 3 === 0 ? edge + 2 : edge - 1;
}

export function triangleOf(edge: number): number {
  return (edge / 3) | 0;
}

export function enlarged<Numbers extends Float64Array | Int32Array | Uint8Array>(
  array: Numbers,
  length: number,
): Numbers {
  const larger = new (array.constructor as new (length: number) => Numbers)(length);
  larger.set(array);
  return larger;
}

/** A constrained triangulation in half-edges, which grows as points are added. Its arrays move when it does. */
export class Triangulation {
  pointCount: number;
  triangleCount: number;
  /** For each half-edge, the segment that it lies on, or -1. */
  walls: Int32Array;
  /** For each triangle, the part of the domain that it lies in. */
  zones: Int32Array;
  /** For each vertex, a half-edge that starts at it, or -1. */
  leaving: Int32Array;
  readonly segments: Segment[] = [];

  constructor(
    public xy: Float64Array,
    /** For each half-edge, the vertex at which it starts. */
    public corners: Int32Array,
    /** For each half-edge, the one that runs against it, or -1. */
    public twins: Int32Array,
  ) {
    this.pointCount = xy.length / 2;
    this.triangleCount = corners.length / 3;
    this.walls = new Int32Array(corners.length).fill(-1);
    this.zones = new Int32Array(this.triangleCount);
    this.leaving = new Int32Array(this.pointCount);
    this.indexVertices();
  }

  private indexVertices(): void {
    const { corners, leaving } = this;
    leaving.fill(-1);
    for (let edge = 3 * this.triangleCount - 1; edge >= 0; edge--) leaving[corners[edge]] = edge;
  }

  addPoint(x: number, y: number): number {
    const vertex = this.pointCount++;
    if (vertex === this.leaving.length) {
      this.leaving = enlarged(this.leaving, vertex + (vertex >> 1));
      this.xy = enlarged(this.xy, 2 * this.leaving.length);
    }
    this.xy[2 * vertex] = x;
    this.xy[2 * vertex + 1] = y;
    return vertex;
  }

  addTriangle(zone: number): number {
    const triangle = this.triangleCount++;
    if (triangle === this.zones.length) {
      this.zones = enlarged(this.zones, triangle + (triangle >> 1) + 1);
      this.corners = enlarged(this.corners, 3 * this.zones.length);
      this.twins = enlarged(this.twins, 3 * this.zones.length);
      this.walls = enlarged(this.walls, 3 * this.zones.length);
    }
    this.zones[triangle] = zone;
    return triangle;
  }

  /** Sets where a half-edge starts, which one runs against it, and the segment that both lie on. */
  setEdge(edge: number, start: number, twin: number, wall: number): void {
    this.corners[edge] = start;
    this.leaving[start] = edge;
    this.twins[edge] = twin;
    this.walls[edge] = wall;
    if (twin >= 0) this.twins[twin] = edge;
  }

  /** The half-edge from one vertex to another, or -1. */
  findEdge(from: number, to: number): number {
    const { corners, twins } = this;
    const first = this.leaving[from];
    let edge = first;
    do {
      if (corners[next(edge)] === to) return edge;
      edge = twins[previous(edge)];
    } while (edge >= 0 && edge !== first);
    if (edge === first) return -1;
    for (edge = twins[first]; edge >= 0; edge = twins[next(edge)]) {
      if (corners[next(next(edge))] === to) return next(edge);
    }
    return -1;
  }

  /** Replaces an edge by the other diagonal of its two triangles. */
  flip(edge: number): void {
    const { corners, twins, walls, leaving } = this;
    const twin = twins[edge];
    const near = previous(edge);
    const far = previous(twin);
    leaving[corners[edge]] = next(twin);
    leaving[corners[twin]] = next(edge);
    this.setEdge(edge, corners[far], twins[far], walls[far]);
    this.setEdge(twin, corners[near], twins[near], walls[near]);
    twins[near] = far;
    twins[far] = near;
    walls[near] = walls[far] = -1;
  }

  /** Whether an edge is free to flip, and the circle of one of its triangles holds the other's far corner. */
  isIllegal(edge: number): boolean {
    const { xy, corners } = this;
    const twin = this.twins[edge];
    if (twin < 0 || this.walls[edge] >= 0) return false;
    const far = corners[previous(twin)];
    return inCircle(xy, corners[edge], corners[twin], corners[previous(edge)], xy[2 * far], xy[2 * far + 1]);
  }

  /** Lawson's flips from the `suspects` on, which it uses up. The triangles that change are added to `changed`. */
  legalize(suspects: number[], changed?: number[]): void {
    for (let edge = suspects.pop(); edge !== undefined; edge = suspects.pop()) {
      if (!this.isIllegal(edge)) continue;
      const twin = this.twins[edge];
      this.flip(edge);
      suspects.push(edge, next(edge), twin, next(twin));
      changed?.push(triangleOf(edge), triangleOf(twin));
    }
  }

  /** Splits the segment with the one or two half-edges `sides` at its curve's parameter t. Its second part comes last. */
  splitSegment(sides: readonly number[], t: number, changed: number[]): void {
    const wall = this.walls[sides[0]];
    const segment = this.segments[wall];
    const vertex = this.addPoint(...curvePoint(segment.curve, t));
    this.segments[wall] = stretch(segment, segment.a, vertex, segment.t0, t);
    const added = this.segments.push(stretch(segment, vertex, segment.b, t, segment.t1)) - 1;
    const fresh = sides.map((side) => 3 * this.addTriangle(this.zones[triangleOf(side)]));
    const { corners, twins, walls } = this;
    const suspects: number[] = [];
    sides.forEach((side, k) => {
      const [start, end, apex] = [corners[side], corners[next(side)], corners[previous(side)]];
      const [first, second] = start === segment.a ? [wall, added] : [added, wall];
      this.setEdge(fresh[k] + 1, end, twins[next(side)], walls[next(side)]);
      this.setEdge(fresh[k] + 2, apex, next(side), -1);
      this.setEdge(next(side), vertex, fresh[k] + 2, -1);
      this.setEdge(fresh[k], vertex, sides[1 - k] ?? -1, second);
      this.setEdge(side, start, fresh[1 - k] ?? -1, first);
      suspects.push(previous(side), next(side), fresh[k] + 1);
      changed.push(triangleOf(side), triangleOf(fresh[k]));
    });
    this.legalize(suspects, changed);
  }

  /** The triangle that holds a point, or -1 outside the hull. The walk starts at `triangle` and ignores segments. */
  locate(x: number, y: number, triangle: number): number {
    const { xy, corners, twins } = this;
    // A walk that always tried the edges in the same order could go round in circles.
    for (let tried = 0, random = 1, edge = 3 * triangle; ; ) {
      if (sideOf(xy, corners[edge], corners[next(edge)], x, y) >= 0) {
        if (++tried === 3) return triangleOf(edge);
        edge = next(edge);
      } else {
        if (twins[edge] < 0) return -1;
        random = (random * 48271) % 2147483647;
        edge = 3 * triangleOf(twins[edge]) + (random % 3);
        tried = 0;
      }
    }
  }

  /** Removes the triangles whose zone is negative. */
  dropOutside(): void {
    const { corners, twins, walls, zones } = this;
    const shifts = new Int32Array(this.triangleCount);
    let dropped = 0;
    for (let triangle = 0; triangle < shifts.length; triangle++)
      shifts[triangle] = zones[triangle] < 0 ? -++dropped : dropped;
    for (let triangle = 0; triangle < shifts.length; triangle++) {
      const shift = shifts[triangle];
      if (shift < 0) continue;
      zones[triangle - shift] = zones[triangle];
      for (let edge = 3 * triangle; edge < 3 * triangle + 3; edge++) {
        const twinShift = shifts[triangleOf(twins[edge])];
        corners[edge - 3 * shift] = corners[edge];
        walls[edge - 3 * shift] = walls[edge];
        twins[edge - 3 * shift] = twinShift < 0 ? -1 : twins[edge] - 3 * twinShift;
      }
    }
    this.triangleCount -= dropped;
    this.indexVertices();
  }
}
