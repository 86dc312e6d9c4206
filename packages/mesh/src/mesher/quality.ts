import { formatNumber, formatPoint, InputError } from '@partita/diagnostics';
import { curvePoint } from '../curves.ts';
import { checkCellCount } from '../limits.ts';
import { Cavity, OPEN } from './cavity.ts';
import type { Segment } from './drawing.ts';
import { fallsShort } from './front.ts';
import { centreHeight, dotAt, sideOf, squaredDistanceToSegment, squaredLength, turn } from './predicates.ts';
import type { Size } from './sampling.ts';
import { next, previous, type Triangulation } from './triangulation.ts';

const DEGREE = Math.PI / 180;
/** A little above the promised 25 degrees. */
const LEAST_ANGLE = 25.5 * DEGREE;
const LEAST_QUALITY = Math.sin(LEAST_ANGLE) ** 2;
/** Thin wedges that share a corner refine each other without end. They stop at this share of the free room around it. */
const CORE = 0.4;
/** The height over a short edge, in its lengths, from which it is seen under 30 degrees. */
const OFF_CENTRE = 0.5 / Math.tan(15 * DEGREE);
/** The largest circumradius, in sizes. */
const LARGEST_RADIUS = 0.9;
/** A gap between segments that are this many times longer than it is wide is bridged by thin triangles. */
const NARROWEST_GAP = 2000;
/** The most triangles that filling the wider gaps may take. */
const MOST_GAP_CELLS = 2e6;
const MOST_RETREATS = 24;

/**
 * Delaunay refinement (Ruppert 1995), with the off-centres of Üngör (2004) and with concentric shells around corners.
 * It leaves the thin triangles that the input forces: in sharp corners, and in gaps too narrow to be worth filling.
 */
export class QualityRefiner {
  private readonly cavity: Cavity;
  /** For each segment, the length of the one that it was cut from. */
  private readonly spans: number[];
  /** The vertices at which two segments meet under less than 60 degrees. */
  private readonly sharp = new Set<number>();
  /** For each corner that forces a thin triangle, the length below which the segments at it are not split. */
  private readonly cores = new Map<number, number>();
  private changed: number[] = [];

  constructor(
    private readonly mesh: Triangulation,
    private readonly size: Size,
    /** No edge shorter than this is refined. */
    private readonly floor: number,
  ) {
    const { xy, corners, walls, segments } = mesh;
    this.cavity = new Cavity(mesh);
    this.spans = segments.map(({ a, b }) => Math.sqrt(squaredLength(xy, a, b)));
    for (let edge = 0; edge < 3 * mesh.triangleCount; edge++) {
      if (walls[edge] < 0) continue;
      const [corner, a, b] = [corners[edge], corners[next(edge)], corners[this.wallBefore(edge)]];
      const area = turn(xy, corner, a, b);
      if (area > 0 && area < Math.tan(59 * DEGREE) * dotAt(xy, corner, a, b)) this.sharp.add(corner);
      if (area > 0 && area < Math.tan(LEAST_ANGLE) * dotAt(xy, corner, a, b)) this.cores.set(corner, Infinity);
    }
    for (let edge = 0; edge < 3 * mesh.triangleCount && this.cores.size > 0; edge++) {
      const core = this.cores.get(corners[edge]);
      if (core === undefined) continue;
      const [a, b] = [2 * corners[next(edge)], 2 * corners[previous(edge)]];
      const [x, y] = [xy[2 * corners[edge]] - xy[a], xy[2 * corners[edge] + 1] - xy[a + 1]];
      const room = Math.sqrt(squaredDistanceToSegment(x, y, xy[b] - xy[a], xy[b + 1] - xy[a + 1]));
      this.cores.set(corners[edge], Math.min(core, CORE * room));
    }
  }

  /** Turning counter-clockwise about the start of a half-edge, the first segment's half-edge that ends there. */
  private wallBefore(edge: number): number {
    const { twins, walls } = this.mesh;
    let wall = previous(edge);
    while (walls[wall] < 0 && twins[wall] !== edge) wall = previous(twins[wall]);
    return wall;
  }

  /** Likewise clockwise, the first that starts there. */
  private wallAfter(edge: number): number {
    const { twins, walls } = this.mesh;
    let wall = edge;
    while (walls[wall] < 0 && next(twins[wall]) !== edge) wall = next(twins[wall]);
    return wall;
  }

  /** Refines until every triangle that can be mended is. */
  run(): void {
    const { mesh } = this;
    let stubborn: number[] = [];
    for (let triangle = 0; triangle < mesh.triangleCount; triangle++) if (this.isBad(triangle)) stubborn.push(triangle);
    this.checkGaps(stubborn);
    // A triangle that resists may yield once its neighbours have changed.
    for (let before = -1; before < mesh.pointCount; ) {
      before = mesh.pointCount;
      this.changed = stubborn;
      stubborn = [];
      while (this.changed.length > 0) {
        const bad = [...new Set(this.changed)].filter((triangle) => this.isBad(triangle));
        this.changed = [];
        for (const triangle of bad) if (this.isBad(triangle) && !this.mend(triangle)) stubborn.push(triangle);
        checkCellCount(mesh.triangleCount, 2);
      }
    }
  }

  private isBad(triangle: number): boolean {
    return fallsShort(this.mesh, triangle, this.size, LARGEST_RADIUS, LEAST_QUALITY);
  }

  private squared(edge: number): number {
    const { xy, corners } = this.mesh;
    return squaredLength(xy, corners[edge], corners[next(edge)]);
  }

  private shortestEdge(triangle: number): number {
    let edge = 3 * triangle;
    for (let other = edge + 1; other < 3 * triangle + 3; other++)
      if (this.squared(other) < this.squared(edge)) edge = other;
    return edge;
  }

  /** The distance of a vertex from the line of a half-edge. */
  private offset(edge: number, vertex: number): number {
    const { xy, corners } = this.mesh;
    return Math.abs(turn(xy, corners[edge], corners[next(edge)], vertex)) / Math.sqrt(this.squared(edge));
  }

  /** The segments that run beside that of a half-edge, at the far corner of its triangle. */
  private wallsBeside(edge: number): number[] {
    const { xy, corners, walls } = this.mesh;
    const [a, b] = [corners[edge], corners[next(edge)]];
    return [this.wallBefore(previous(edge)), this.wallAfter(previous(edge))].filter((wall) => {
      const [c, d] = [corners[wall], corners[next(wall)]];
      if (walls[wall] < 0 || dotAt(xy, a, b, d) > dotAt(xy, a, b, c)) return false;
      return Math.abs(this.offset(edge, c) - this.offset(edge, d)) < 2 * DEGREE * Math.sqrt(this.squared(wall));
    });
  }

  /** Whether the triangle of a half-edge bridges a narrow gap between the segment there and one that runs beside it. */
  private bridgesGap(edge: number): boolean {
    const { corners, walls } = this.mesh;
    if (walls[edge] < 0) return false;
    const least = NARROWEST_GAP * this.offset(edge, corners[previous(edge)]);
    return least <= this.spans[walls[edge]] && this.wallsBeside(edge).some((wall) => least < this.spans[walls[wall]]);
  }

  /** Refuses gaps that would take too many triangles: about one for each width of their length. */
  private checkGaps(triangles: readonly number[]): void {
    const { xy, corners, walls, triangleCount } = this.mesh;
    let [total, most, worst] = [0, 0, 0];
    for (const edge of triangles.flatMap((triangle) => [3 * triangle, 3 * triangle + 1, 3 * triangle + 2])) {
      const [wall] = walls[edge] < 0 || this.bridgesGap(edge) ? [] : this.wallsBeside(edge);
      if (wall === undefined) continue;
      const width = Math.max(this.offset(edge, corners[wall]), this.offset(edge, corners[next(wall)]));
      const length = Math.sqrt(Math.min(this.squared(edge), this.squared(wall)));
      const cells = Math.min(length / width, NARROWEST_GAP) / 2;
      total += cells;
      if (cells > most) [most, worst] = [cells, corners[edge]];
    }
    if (total > MOST_GAP_CELLS) {
      const place = formatPoint([xy[2 * worst], xy[2 * worst + 1]]);
      throw new InputError(
        `the narrow parts of the outline, as at ${place}, would take about ${formatNumber(total, 2)} triangles with fair ` +
          `angles, and the limit is ${MOST_GAP_CELLS / 1e6} million: widen them, or leave some out`,
      );
    }
    checkCellCount(triangleCount + total, 2);
  }

  /** Inserts a point that does away with a triangle, or splits the segment in its way. Tells whether it did either. */
  private mend(triangle: number): boolean {
    const { xy, corners, walls } = this.mesh;
    const edge = this.shortestEdge(triangle);
    if (this.squared(edge) < this.floor ** 2) return false;
    const [after, before] = [next(edge), previous(edge)];
    if (this.bridgesGap(edge) || this.bridgesGap(after) || this.bridgesGap(before)) return false;
    if (walls[after] >= 0 && walls[before] >= 0) {
      // The smallest angle is the input's own. Equal legs give the triangle beyond it a fair base.
      const [short, long] = this.squared(after) < this.squared(before) ? [after, before] : [before, after];
      const uneven = dotAt(
        xy,
        corners[short === after ? after : edge],
        corners[before],
        corners[short === after ? edge : after],
      );
      if (uneven > -0.5 * Math.sqrt(this.squared(edge) * this.squared(short))) return false;
      return this.split(long, triangle);
    }
    const height = Math.min(OFF_CENTRE, centreHeight(xy, corners[edge], corners[after], corners[before]));
    const obstacle = this.cavity.insertBeside(edge, height);
    if (obstacle !== OPEN) return obstacle >= 0 && this.split(obstacle, triangle);
    for (let i = 0; i < this.cavity.size; i++) this.changed.push(this.cavity.triangles[i]);
    return true;
  }

  /**
   * The parameter at which a segment is split. Next to a sharp corner that is where the distance from it is a power of
   * two, so that the segments there end up equally long and stop splitting each other.
   */
  private splitParameter(wall: number, length: number): number {
    const { xy, segments } = this.mesh;
    const { a, b, curve, t0, t1 } = segments[wall];
    if (this.sharp.has(a) === this.sharp.has(b)) return (t0 + t1) / 2;
    const [corner, from, to] = this.sharp.has(a) ? [a, t0, t1] : [b, t1, t0];
    const radius = 2 ** Math.round(Math.log2(length / 2));
    let share = radius / length;
    for (let step = 0; step < 4 && curve.kind !== 'line'; step++) {
      const [x, y] = curvePoint(curve, from + share * (to - from));
      share = Math.min(0.9, share * Math.sqrt(radius / Math.hypot(x - xy[2 * corner], y - xy[2 * corner + 1])));
    }
    return from + share * (to - from);
  }

  /**
   * A parameter near t at which a segment's curve stays within the triangles of its `sides`. A curve can bulge
   * out of a thin triangle, but it is still inside abreast of the far corner.
   */
  private parameterWithin(sides: readonly number[], segment: Segment, t: number): number | undefined {
    const { xy, corners, walls } = this.mesh;
    const edges = sides.flatMap((side) => [next(side), previous(side)]);
    let { t0: low, t1: high } = segment;
    for (let tries = 0; tries < MOST_RETREATS; tries++, t = (low + high) / 2) {
      const [x, y] = curvePoint(segment.curve, t);
      const passed = edges.find((edge) => sideOf(xy, corners[edge], corners[next(edge)], x, y) <= 0);
      if (passed === undefined) return t;
      if (walls[passed] >= 0 || sides.some((side) => this.bridgesGap(side))) break;
      if (corners[passed] === segment.a || corners[next(passed)] === segment.a) low = t;
      else high = t;
    }
    return undefined;
  }

  /** Splits a segment at a point of its curve, unless that would turn a triangle over. `culprit` gets another turn. */
  private split(edge: number, culprit: number): boolean {
    const { mesh } = this;
    const wall = mesh.walls[edge];
    const segment = mesh.segments[wall];
    const length = Math.sqrt(this.squared(edge));
    const cores = [segment.a, segment.b].map((end) => this.cores.get(end) ?? 0);
    if (length < Math.max(2 * this.floor, ...cores)) return false;
    const sides = mesh.twins[edge] < 0 ? [edge] : [edge, mesh.twins[edge]];
    const wanted = this.splitParameter(wall, length);
    const t = this.parameterWithin(sides, segment, wanted);
    if (t === undefined) return false;
    // Where two curves touch, ever shorter parts would creep into the cusp.
    const part = (length * Math.min(t - segment.t0, segment.t1 - t)) / (segment.t1 - segment.t0);
    if (t !== wanted && part ** 2 < this.squared(this.shortestEdge(culprit)) / 4) return false;
    mesh.splitSegment(sides, t, this.changed);
    this.spans.push(this.spans[wall]);
    this.changed.push(culprit);
    return true;
  }
}
