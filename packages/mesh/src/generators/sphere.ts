import { orientCells } from '../geometry.ts';
import { checkCellCount, checkDivisions, checkLength } from '../limits.ts';
import type { Mesh } from '../mesh.ts';

/** The angle that an edge of an icosahedron spans at its centre. */
const EDGE_ANGLE = Math.atan(2);

/** An icosahedron with corners at the poles. Its faces list their corners in ascending order. */
function icosahedron(): { corners: number[][]; faces: number[][] } {
  const ring = Array.from({ length: 10 }, (_, i) =>
    [2 * Math.cos((i * Math.PI) / 5), 2 * Math.sin((i * Math.PI) / 5), i % 2 ? -1 : 1].map((x) => x / Math.sqrt(5)),
  );
  const faces = ring.flatMap((_, i) => [
    [i, (i + 2) % 10, 10 + (i % 2)],
    [i, (i + 1) % 10, (i + 2) % 10],
  ]);
  return { corners: [...ring, [0, 0, 1], [0, 0, -1]], faces: faces.map((face) => face.sort((a, b) => a - b)) };
}

/** Concentric geodesic spheres: in shell l, each edge of the icosahedron is cut into l parts. */
class Shells {
  readonly solid = icosahedron();
  readonly coordinates: number[] = [];
  /** The vertices on the icosahedron's edges, which several faces share. */
  private readonly shared = new Map<number, number>();

  constructor(
    private readonly centre: readonly number[],
    private readonly radius: number,
    private readonly divisions: number,
  ) {}

  /** The vertices of one shell over one face: entry [j][k], for k <= j <= level, has the weights level - j, j - k, k. */
  patch(face: readonly number[], level: number): number[][] {
    return Array.from({ length: level + 1 }, (_, j) =>
      Array.from({ length: j + 1 }, (_, k) => this.vertex(face, [level - j, j - k, k], level)),
    );
  }

  private vertex(face: readonly number[], weights: readonly number[], level: number): number {
    const index = this.coordinates.length / 3;
    if (weights.includes(0)) {
      const base = 12 * (this.divisions + 1);
      const key = weights.reduce((sum, weight, i) => (weight > 0 ? sum * base + 12 * weight + face[i] : sum), 0);
      const known = this.shared.get(key);
      if (known !== undefined) return known;
      this.shared.set(key, index);
    }
    // Sines of the weights space the vertices evenly along great circles.
    const u = Math.sin((EDGE_ANGLE * weights[0]) / level);
    const v = Math.sin((EDGE_ANGLE * weights[1]) / level);
    const w = Math.sin((EDGE_ANGLE * weights[2]) / level);
    const { centre, solid } = this;
    const along = (axis: number): number =>
      u * solid.corners[face[0]][axis] + v * solid.corners[face[1]][axis] + w * solid.corners[face[2]][axis];
    const scale = (this.radius * level) / this.divisions / Math.sqrt(along(0) ** 2 + along(1) ** 2 + along(2) ** 2);
    for (let axis = 0; axis < 3; axis++) this.coordinates.push(centre[axis] + (level > 0 ? scale * along(axis) : 0));
    return index;
  }

  /** Appends the triangles of a patch, with their normals pointing out. */
  addTriangles(face: readonly number[], patch: readonly number[][], triangles: number[]): void {
    const [a, b, c] = face.map((corner) => this.solid.corners[corner]);
    const outward =
      a.reduce((sum, x, i) => sum + x * (b[(i + 1) % 3] * c[(i + 2) % 3] - b[(i + 2) % 3] * c[(i + 1) % 3]), 0) > 0;
    const add = (p: number, q: number, r: number): number =>
      outward ? triangles.push(p, q, r) : triangles.push(p, r, q);
    for (let j = 0; j + 1 < patch.length; j++) {
      for (let k = 0; k <= j; k++) {
        add(patch[j][k], patch[j + 1][k], patch[j + 1][k + 1]);
        if (k < j) add(patch[j][k], patch[j + 1][k + 1], patch[j][k + 1]);
      }
    }
  }

  mesh(cellDimension: number, cells: Int32Array): Mesh {
    const points = Float64Array.from(this.coordinates);
    const sphere = { centre: [...this.centre], radius: this.radius };
    return { cellDimension, spaceDimension: 3, points, cells, regions: [], boundaries: [], pointGroups: [], sphere };
  }
}

/** The surface of a sphere, in `20 divisions²` triangles whose edges are about `1.2 radius / divisions` long. */
export function sphereMesh(radius: number, divisions: number, centre: readonly number[] = [0, 0, 0]): Mesh {
  checkLength('radius', radius);
  checkDivisions(divisions);
  checkCellCount(20 * divisions ** 2, 2);
  const shells = new Shells(centre, radius, divisions);
  const triangles: number[] = [];
  for (const face of shells.solid.faces) shells.addTriangles(face, shells.patch(face, divisions), triangles);
  return shells.mesh(2, Int32Array.from(triangles));
}

/** The two middle corners of each of Kuhn's tetrahedra in a cube, as steps in (level, j, k). */
const KUHN_PATHS = [
  [1, 0, 0, 1, 1, 0],
  [1, 0, 0, 1, 0, 1],
  [0, 1, 0, 1, 1, 0],
  [0, 1, 0, 0, 1, 1],
  [0, 0, 1, 1, 0, 1],
  [0, 0, 1, 0, 1, 1],
];

/** A solid ball in `20 divisions³` tetrahedra. Its boundary, `surface`, is the sphere's mesh of the same divisions. */
export function ballMesh(radius: number, divisions: number, centre: readonly number[] = [0, 0, 0]): Mesh {
  checkLength('radius', radius);
  checkDivisions(divisions);
  checkCellCount(20 * divisions ** 3, 3);
  const shells = new Shells(centre, radius, divisions);
  const cells = new Int32Array(80 * divisions ** 3);
  const surface: number[] = [];
  let at = 0;
  for (const face of shells.solid.faces) {
    let inner = shells.patch(face, 0);
    for (let level = 1; level <= divisions; level++) {
      const layer = [inner, shells.patch(face, level)];
      for (let j = 0; j < level; j++) {
        for (let k = 0; k <= j; k++) {
          for (const [l1, j1, k1, l2, j2, k2] of KUHN_PATHS) {
            const second = layer[l1][j + j1]?.[k + k1];
            const third = layer[l2][j + j2]?.[k + k2];
            if (second === undefined || third === undefined) continue;
            cells.set([inner[j][k], second, third, layer[1][j + 1][k + 1]], at);
            at += 4;
          }
        }
      }
      inner = layer[1];
    }
    shells.addTriangles(face, inner, surface);
  }
  return orientCells({ ...shells.mesh(3, cells), boundaries: [{ name: 'surface', facets: Int32Array.from(surface) }] });
}
