import type { SparseMatrix } from '@partita/linalg';
import { type Body, MODES } from './bodies.ts';
import type { Surroundings } from './contacts.ts';

/** A node within this share of the radius from the surface counts as inside, which keeps the springs finite. */
const SKIN = 1e-6;
/** The nodes of quadratic elements in a disk that is one cell across. */
const NODES_PER_CELL = 3.6;

/** A node of the velocity that moves with a body, or is drawn along by it. */
export interface Tie {
  readonly node: number;
  readonly body: number;
  /** From the body's centre to the node. */
  readonly x: number;
  readonly y: number;
  /** From the surface, negative inside. */
  readonly distance: number;
  /** The force for each unit of slip against the body's motion. */
  spring: number;
}

/**
 * The fictitious domain: which nodes of the fixed mesh the bodies hold.
 *
 * Nodes `inside` alone would make a staircase. The slip is proportional to the distance d from the surface, so a node i
 * `beside` it should see the slip w_i d_j / d_i at a neighbour j inside, in place of zero. That is a spring on the
 * diagonal (Gibou, Fedkiw, Cheng and Kang, 2002), which changes smoothly as the body moves.
 */
export class Ties {
  inside: Tie[] = [];
  beside: Tie[] = [];
  private all: Tie[] = [];

  /** `isFixed` has an entry for each component at each of the `points`. */
  constructor(
    private readonly points: Float64Array,
    private readonly isFixed: Uint8Array,
    private readonly bodies: readonly Body[],
    private readonly surroundings: Surroundings,
  ) {}

  /** Without the matrix of `friction`, no node is beside a body. */
  place(poses: ArrayLike<number>, friction?: SparseMatrix): void {
    const { points, surroundings } = this;
    const inside = new Map<number, Tie>();
    for (const [body, { radius }] of this.bodies.entries()) {
      const [x, y, reach] = [poses[MODES * body], poses[MODES * body + 1], radius * (1 + SKIN)];
      for (let at = 0; at < points.length; at += 2) {
        if (Math.abs(surroundings.shortest(points[at + 1] - y, 1)) > reach) continue;
        if (Math.abs(surroundings.shortest(points[at] - x, 0)) > reach) continue;
        const tie = this.tie(at / 2, body, poses);
        if (tie && tie.distance < SKIN * radius) inside.set(tie.node, tie);
      }
    }
    this.inside = [...inside.values()];
    this.beside = friction ? this.neighbours(inside, poses, friction) : [];
    this.all = [...this.inside, ...this.beside];
  }

  /** For each body, about how many cells span it. */
  resolutions(): number[] {
    const counts = this.bodies.map(() => 0);
    for (const { body } of this.inside) counts[body]++;
    return counts.map((count) => Math.sqrt(count / NODES_PER_CELL));
  }

  /** Gives the nodes inside the velocities of the bodies. */
  impose(velocity: Float64Array, motions: Float64Array): void {
    for (const { node } of this.inside) velocity.fill(0, 2 * node, 2 * node + 2);
    this.spread(velocity, motions, this.inside);
  }

  /** Adds the velocities of the bodies at the tied nodes. */
  spread(velocity: Float64Array, motions: Float64Array, ties = this.all): void {
    for (const { node, body, x, y } of ties) {
      const spin = motions[MODES * body + 2];
      velocity[2 * node] += motions[MODES * body] - spin * y;
      velocity[2 * node + 1] += motions[MODES * body + 1] + spin * x;
    }
  }

  /** The transpose of `spread`: adds up forces at the tied nodes to each body's force and torque. */
  gather(out: Float64Array, forces: Float64Array): void {
    for (const { node, body, x, y } of this.all) {
      out[MODES * body] += forces[2 * node];
      out[MODES * body + 1] += forces[2 * node + 1];
      out[MODES * body + 2] += x * forces[2 * node + 1] - y * forces[2 * node];
    }
  }

  private neighbours(
    inside: ReadonlyMap<number, Tie>,
    poses: ArrayLike<number>,
    { rowStarts, columns, values }: SparseMatrix,
  ): Tie[] {
    const beside = new Map<number, Tie>();
    for (const { node, body, distance } of inside.values()) {
      for (let k = rowStarts[2 * node]; k < rowStarts[2 * node + 1]; k++) {
        const neighbour = columns[k] >> 1;
        if (columns[k] % 2 === 1 || inside.has(neighbour)) continue;
        const known = beside.get(neighbour);
        const tie = known?.body === body ? known : this.tie(neighbour, body, poses);
        // A node between two bodies belongs to the nearer.
        if (!tie || (known && known.distance < tie.distance)) continue;
        tie.spring += (values[k] * distance) / tie.distance;
        beside.set(neighbour, tie);
      }
    }
    return [...beside.values()].filter(({ spring }) => spring > 0);
  }

  private tie(node: number, body: number, poses: ArrayLike<number>): Tie | undefined {
    const { points, isFixed, surroundings } = this;
    if (isFixed[2 * node] || isFixed[2 * node + 1]) return undefined;
    const x = surroundings.shortest(points[2 * node] - poses[MODES * body], 0);
    const y = surroundings.shortest(points[2 * node + 1] - poses[MODES * body + 1], 1);
    return { node, body, x, y, distance: Math.sqrt(x * x + y * y) - this.bodies[body].radius, spring: 0 };
  }
}
