import { inCircle, sideOf } from './predicates.ts';
import { next, previous, type Triangulation, triangleOf } from './triangulation.ts';

/** What `dig` answers when the point can go in, and when it cannot although no segment is in its way. */
export const OPEN = -1;
const BLOCKED = -2;

/** Inserts points after Bowyer (1981) and Watson (1981): the triangles whose circles hold a point give way to a fan. */
export class Cavity {
  /** The triangles that give way; after `fill`, those of the fan. */
  readonly triangles: number[] = [];
  size = 0;
  /** For each edge around the cavity, counter-clockwise: its start, its twin and its wall. */
  private readonly rim: number[] = [];
  private readonly stack: number[] = [];

  constructor(private readonly mesh: Triangulation) {}

  /**
   * Finds the cavity of a point in the circle of `triangle`. If the point lies behind a segment, or in the circle that
   * has the segment as its diameter, the answer is that segment's half-edge.
   */
  dig(triangle: number, x: number, y: number): number {
    const { xy, corners, twins, walls, triangleCount } = this.mesh;
    const { triangles, rim, stack } = this;
    let size = 0;
    let ends = 0;
    let top = 0;
    let answer = OPEN;
    triangles[size++] = triangle;
    for (let k = 2; k >= 0; k--) stack[top++] = 3 * triangle + k;
    while (top > 0) {
      const edge = stack[--top];
      const twin = twins[edge];
      const a = corners[edge];
      const b = corners[next(edge)];
      const faces = sideOf(xy, a, b, x, y) > 0;
      if (walls[edge] >= 0) {
        if (!faces || (xy[2 * a] - x) * (xy[2 * b] - x) + (xy[2 * a + 1] - y) * (xy[2 * b + 1] - y) < 0) return edge;
      } else if (twin >= 0 && inCircle(xy, b, a, corners[previous(twin)], x, y)) {
        if (size === triangleCount) return BLOCKED;
        triangles[size++] = triangleOf(twin);
        stack[top++] = previous(twin);
        stack[top++] = next(twin);
        continue;
      }
      if (!faces) answer = BLOCKED;
      rim[ends++] = a;
      rim[ends++] = twin;
      rim[ends++] = walls[edge];
    }
    this.size = size;
    return answer;
  }

  /** Fills the cavity just dug with a fan around a vertex. The first half-edge of each new triangle lies on the rim. */
  fill(vertex: number): void {
    const { mesh, triangles, rim } = this;
    const zone = mesh.zones[triangles[0]];
    triangles[this.size++] = mesh.addTriangle(zone);
    triangles[this.size++] = mesh.addTriangle(zone);
    const { size } = this;
    for (let i = 0; i < size; i++) {
      const edge = 3 * triangles[i];
      const after = i + 1 === size ? 0 : i + 1;
      mesh.setEdge(edge, rim[3 * i], rim[3 * i + 1], rim[3 * i + 2]);
      mesh.setEdge(edge + 1, rim[3 * after], 3 * triangles[after] + 2, -1);
      mesh.setEdge(3 * triangles[after] + 2, vertex, edge + 1, -1);
    }
  }

  /** Tries to add the point that lies `height` edge lengths to the left of a half-edge's middle. Answers as `dig` does. */
  insertBeside(edge: number, height: number): number {
    const { xy, corners } = this.mesh;
    const a = 2 * corners[edge];
    const b = 2 * corners[next(edge)];
    const x = (xy[a] + xy[b]) / 2 - height * (xy[b + 1] - xy[a + 1]);
    const y = (xy[a + 1] + xy[b + 1]) / 2 + height * (xy[b] - xy[a]);
    const answer = this.dig(triangleOf(edge), x, y);
    if (answer === OPEN) this.fill(this.mesh.addPoint(x, y));
    return answer;
  }
}
