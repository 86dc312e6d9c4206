import { type PackedField, type SurfacePacket, unpack } from '@partita/io/portable';

/** How far from the planes through a solid's centre its sections may lie, through rounding. */
export const CUT_SLACK = 1e-5;

/** A surface's points in three dimensions, and the lines that are drawn on it. */
export class Geometry {
  /** From the surface's centre, in units of its scale. */
  readonly rest: Float32Array;
  readonly triangles: Uint32Array;
  /** The triangles from this one on are the sections of a solid. */
  readonly outside: number;

  constructor(readonly surface: SurfacePacket) {
    const { points, dimension, triangles, outside, origin, centre, scale } = surface;
    this.rest = new Float32Array((3 * points.length) / dimension);
    for (let i = 0; i < points.length; i++) {
      const k = i % dimension;
      this.rest[3 * Math.floor(i / dimension) + k] = (points[i] + (origin[k] - centre[k])) / scale;
    }
    this.triangles = Uint32Array.from(triangles);
    this.outside = outside ?? triangles.length / 3;
  }

  /** A vector field's values, as three numbers for each site. */
  static vectors({ components }: PackedField): Float64Array {
    const parts = components.map(unpack);
    return new Float64Array(3 * parts[0].length).map((_, at) => parts[at % 3]?.[Math.floor(at / 3)] || 0);
  }

  displaced(field: PackedField, magnification: number): Float32Array {
    const shifts = Geometry.vectors(field);
    return this.rest.map((x, at) => x + (magnification * shifts[at]) / this.surface.scale);
  }

  /** Pairs of points: the cells' edges among the triangles from `first` to before `end`. */
  edges(first: number, end: number): Uint32Array {
    const { triangles, surface } = this;
    const pairs: number[] = [];
    for (let t = first; t < end; t++) {
      const [a, b, c] = triangles.subarray(3 * t, 3 * t + 3);
      if (!surface.quartered) pairs.push(a, b, b, c, c, a);
      else if (t % 4 < 3) pairs.push(a, b, c, a);
    }
    return Uint32Array.from(pairs);
  }

  /** Whether a point of a triangle, given by its weights, shows when a solid's corner is cut away or not. */
  shows(triangle: number, weights: readonly number[], isCut: boolean): boolean {
    const isSection = triangle >= this.outside;
    if (!isCut) return !isSection;
    const [x, y, z] = this.pointAt(triangle, weights);
    return Math.min(x, -y, z) > -CUT_SLACK === isSection;
  }

  pointAt(triangle: number, weights: readonly number[]): number[] {
    const { rest, triangles } = this;
    return [0, 1, 2].map((k) =>
      weights.reduce((sum, weight, a) => sum + weight * rest[3 * triangles[3 * triangle + a] + k], 0),
    );
  }

  /** The nearest triangle at (x, y) on the screen, where the points are `seen`. */
  pick(seen: Float64Array, x: number, y: number, isCut: boolean): { triangle: number; weights: number[] } | undefined {
    const { triangles } = this;
    let nearest = Infinity;
    let found: { triangle: number; weights: number[] } | undefined;
    for (let at = 0; at < triangles.length; at += 3) {
      const a = 3 * triangles[at];
      const b = 3 * triangles[at + 1];
      const c = 3 * triangles[at + 2];
      const first = (seen[b] - x) * (seen[c + 1] - y) - (seen[c] - x) * (seen[b + 1] - y);
      const second = (seen[c] - x) * (seen[a + 1] - y) - (seen[a] - x) * (seen[c + 1] - y);
      const third = (seen[a] - x) * (seen[b + 1] - y) - (seen[b] - x) * (seen[a + 1] - y);
      if (first * second < 0 || second * third < 0 || third * first < 0) continue;
      const weights = [first, second, third].map((area) => area / (first + second + third));
      const depth = weights[0] * seen[a + 2] + weights[1] * seen[b + 2] + weights[2] * seen[c + 2];
      if (!(depth < nearest) || !this.shows(at / 3, weights, isCut)) continue;
      nearest = depth;
      found = { triangle: at / 3, weights };
    }
    return found;
  }
}
