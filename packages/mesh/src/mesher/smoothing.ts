import { shapeQuality, squaredLength } from './predicates.ts';
import { next, previous, type Triangulation } from './triangulation.ts';

/** A move may lower the quality around a vertex down to that of 35 degrees, and otherwise has to raise it. */
const FAIR_QUALITY = Math.sin((35 * Math.PI) / 180) ** 2;
/** A move of less than this share of an edge is not made. */
const SETTLED = 0.02;

/** Moves the vertices that lie on no segment towards the middle of their neighbours, and keeps the mesh Delaunay. */
export class Smoother {
  /** The half-edges that leave the vertex at hand. */
  private readonly spokes: number[] = [];
  private degree = 0;
  private readonly suspects: number[] = [];

  constructor(
    private readonly mesh: Triangulation,
    /** The range of the vertices that came from a lattice. Among their like they are in balance. */
    private readonly lattice: readonly [from: number, to: number],
  ) {}

  private unsettled(): Uint8Array {
    const { corners, pointCount, triangleCount } = this.mesh;
    const [from, to] = this.lattice;
    const due = new Uint8Array(pointCount);
    for (let edge = 0; edge < 3 * triangleCount; edge++) {
      if (corners[edge] < from || corners[edge] >= to) due[corners[edge]] = due[corners[next(edge)]] = 1;
    }
    return due;
  }

  /** Sweeps start away from the lattice, and follow wherever something has moved. */
  run(sweeps: number): void {
    const { mesh, spokes, suspects } = this;
    const due = this.unsettled();
    for (let sweep = 0; sweep < sweeps; sweep++) {
      for (let vertex = due.indexOf(1); vertex >= 0; vertex = due.indexOf(1, vertex + 1)) {
        due[vertex] = 0;
        if (!this.gather(vertex) || !this.move(vertex)) continue;
        for (let i = 0; i < this.degree; i++) {
          due[mesh.corners[next(spokes[i])]] = 1;
          suspects.push(spokes[i], next(spokes[i]));
        }
        mesh.legalize(suspects);
      }
    }
  }

  /** Collects the spokes of a vertex, and tells whether it is free to move. */
  private gather(vertex: number): boolean {
    const { twins, walls, leaving } = this.mesh;
    let edge = leaving[vertex];
    if (edge < 0) return false;
    this.degree = 0;
    do {
      if (walls[previous(edge)] >= 0) return false;
      this.spokes[this.degree++] = edge;
      edge = twins[previous(edge)];
    } while (edge !== leaving[vertex]);
    return true;
  }

  private worstQuality(vertex: number): number {
    const { xy, corners } = this.mesh;
    let worst = 1;
    for (let i = 0; i < this.degree; i++) {
      const edge = this.spokes[i];
      worst = Math.min(worst, shapeQuality(xy, vertex, corners[next(edge)], corners[previous(edge)]));
    }
    return worst;
  }

  private move(vertex: number): boolean {
    const { xy, corners } = this.mesh;
    const { spokes, degree } = this;
    const x = xy[2 * vertex];
    const y = xy[2 * vertex + 1];
    let dx = 0;
    let dy = 0;
    for (let i = 0; i < degree; i++) {
      const other = corners[next(spokes[i])];
      dx += (xy[2 * other] - x) / degree;
      dy += (xy[2 * other + 1] - y) / degree;
    }
    if (dx * dx + dy * dy < SETTLED ** 2 * squaredLength(xy, vertex, corners[next(spokes[0])])) return false;
    const needed = Math.min(FAIR_QUALITY, this.worstQuality(vertex));
    for (let share = 1; share > 0.2; share /= 2) {
      xy[2 * vertex] = x + share * dx;
      xy[2 * vertex + 1] = y + share * dy;
      if (this.worstQuality(vertex) > needed) return true;
    }
    xy[2 * vertex] = x;
    xy[2 * vertex + 1] = y;
    return false;
  }
}
