import { InputError } from '@partita/diagnostics';
import { boundaryFacets, boundingBox, type Mesh } from '@partita/mesh';
import { type Body, MODES } from './bodies.ts';

/** The shortest way between two bodies, or a locally shortest one from a body to a wall. */
export interface Contact {
  readonly body: number;
  /** An earlier body, or a negative number that tells the edges of the walls apart. */
  readonly other: number;
  /** A unit vector towards `body`. */
  readonly normal: readonly [number, number];
  /** Negative if they overlap. */
  readonly gap: number;
}

/** The walls of a plane mesh and its periods, and how near bodies are to the walls and to each other. */
export class Surroundings {
  /** By axis; 0 where the mesh is not periodic. */
  private readonly periods: readonly number[];
  private readonly middle: readonly number[];
  /** The start and the end of each edge of the boundary. */
  private readonly edges: Int32Array;
  /** The edge that goes on from each edge's end. */
  private readonly following: readonly (number | undefined)[];

  constructor(
    private readonly mesh: Mesh,
    private readonly bodies: readonly Body[],
  ) {
    const { grid, representatives } = mesh;
    if (representatives && grid?.mapped !== false) {
      throw new InputError('particles can cross the periodic sides only of a rectangle without a map', {
        path: ['domain'],
        atKey: true,
      });
    }
    const { min, max } = boundingBox(mesh);
    this.periods = min.map((low, axis) => (grid?.periodic[axis] ? max[axis] - low : 0));
    this.middle = min.map((low, axis) => (low + max[axis]) / 2);
    const narrow = bodies.findIndex(({ radius }) => this.periods.some((period) => period > 0 && period < 3 * radius));
    if (narrow >= 0) {
      throw new InputError('must be at most a third of the period of the domain', {
        path: ['particles', narrow, 'radius'],
      });
    }
    this.edges = boundaryFacets(mesh).facets;
    const ends = (side: number): number[] =>
      Array.from(this.edges.filter((_, at) => at % 2 === side)).map((vertex) => representatives?.[vertex] ?? vertex);
    const leaving = new Map(ends(0).map((vertex, edge) => [vertex, edge]));
    this.following = ends(1).map((vertex) => leaving.get(vertex));
  }

  /** The shortest of the differences in a coordinate that its period makes equal. */
  shortest(difference: number, axis: number): number {
    const period = this.periods[axis];
    return period === 0 ? difference : difference - period * Math.round(difference / period);
  }

  /** Where the mesh has the centre of a body, which may have crossed periodic sides. */
  centre(poses: ArrayLike<number>, body: number): number[] {
    return this.middle.map((middle, axis) => {
      const coordinate = poses[MODES * body + axis];
      return this.periods[axis] === 0 ? coordinate : middle + this.shortest(coordinate - middle, axis);
    });
  }

  /** The vertices of the wall's edge in a contact with a wall. */
  verticesOf({ other }: Contact): number[] {
    return [...this.edges.subarray(-2 * other - 2, -2 * other)];
  }

  /** The contacts whose gap is less than the radii on its sides together. */
  near(poses: ArrayLike<number>): Contact[] {
    const { bodies } = this;
    const found: Contact[] = [];
    this.visit(poses, (body, other, gap, nx, ny) => {
      if (gap < bodies[body].radius + (bodies[other]?.radius ?? 0)) found.push({ body, other, gap, normal: [nx, ny] });
    });
    return found;
  }

  /** A lone body in a domain without walls has the period's gap to its own image. */
  closest(poses: ArrayLike<number>): Omit<Contact, 'normal'> {
    const period = Math.min(...this.periods.filter((length) => length > 0));
    let best = { body: 0, other: 0, gap: period - 2 * this.bodies[0].radius };
    this.visit(poses, (body, other, gap) => {
      if (gap < best.gap) best = { body, other, gap };
    });
    return best;
  }

  private visit(
    poses: ArrayLike<number>,
    take: (body: number, other: number, gap: number, nx: number, ny: number) => void,
  ): void {
    const { bodies, edges, following } = this;
    const { points } = this.mesh;
    const shares = new Float64Array(following.length);
    const offsets = new Float64Array(edges.length);
    for (const [body, { radius }] of bodies.entries()) {
      const [x, y] = [poses[MODES * body], poses[MODES * body + 1]];
      const meet = (other: number, dx: number, dy: number): void => {
        const distance = Math.sqrt(dx * dx + dy * dy);
        take(body, other, distance - radius - (other < 0 ? 0 : bodies[other].radius), dx / distance, dy / distance);
      };
      for (let other = 0; other < body; other++) {
        meet(other, this.shortest(x - poses[MODES * other], 0), this.shortest(y - poses[MODES * other + 1], 1));
      }
      for (let edge = 0; edge < shares.length; edge++) {
        const [from, to] = [2 * edges[2 * edge], 2 * edges[2 * edge + 1]];
        const [ex, ey] = [points[to] - points[from], points[to + 1] - points[from + 1]];
        const dx = this.shortest(x - points[from] - ex / 2, 0) + ex / 2;
        const dy = this.shortest(y - points[from + 1] - ey / 2, 1) + ey / 2;
        shares[edge] = (dx * ex + dy * ey) / (ex * ex + ey * ey);
        offsets[2 * edge] = dx - Math.min(shares[edge], 1) * ex;
        offsets[2 * edge + 1] = dy - Math.min(shares[edge], 1) * ey;
      }
      // The distance along a wall is least within an edge, or at a corner that both its edges lead up to.
      for (let edge = 0; edge < shares.length; edge++) {
        const isLeast = shares[edge] < 1 ? shares[edge] >= 0 : shares[following[edge] ?? edge] < 0;
        if (isLeast) meet(-1 - edge, offsets[2 * edge], offsets[2 * edge + 1]);
      }
    }
  }
}
