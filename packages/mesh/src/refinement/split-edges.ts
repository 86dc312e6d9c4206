import { curvePoint } from '../curves.ts';
import { cellMeasures, squaredDistance } from '../geometry.ts';
import { type CurvedEdges, type Mesh, vertexCount } from '../mesh.ts';
import { projectOntoSphere } from '../midpoints.ts';

/** A finer mesh, and how it descends from the coarser one. The coarser mesh's vertices keep their numbers. */
export interface Refinement {
  readonly mesh: Mesh;
  /** For each cell, the coarser cell that it is a part of. Ascending. */
  readonly parents: Int32Array;
  /** For each new vertex in turn, the two earlier vertices that it lies halfway between. */
  readonly halved: Int32Array;
}

/** Appends the parts of a simplex to `parts`. */
export type Splitter = (simplex: number[], parts: number[]) => void;

/** An edge that stands for the stretch of a curve between two parameters. */
type CurvedEdge = readonly [a: number, b: number, curve: number, atA: number, atB: number];

/** Values by edge, chained from the edge's higher vertex. */
class EdgeTable {
  private readonly first: Int32Array[] = [];
  /** For each entry: the lower vertex, the value, and one more than the place of the next entry. */
  private readonly entries: number[] = [];

  get(a: number, b: number): number {
    const { entries } = this;
    const high = Math.max(a, b);
    for (let at = this.first[high >> 16]?.[high & 0xffff] ?? 0; at > 0; at = entries[at + 1]) {
      if (entries[at - 1] === a + b - high) return entries[at];
    }
    return -1;
  }

  set(a: number, b: number, value: number): void {
    const high = Math.max(a, b);
    this.first[high >> 16] ??= new Int32Array(0x10000);
    const page = this.first[high >> 16];
    page[high & 0xffff] = this.entries.push(a + b - high, value, page[high & 0xffff]) - 2;
  }
}

/** The edges of a mesh that have been halved, and their midpoints: on the curve or sphere, if an edge stands for one. */
export class SplitEdges {
  points: Float64Array;
  count: number;
  private readonly halved: number[] = [];
  private readonly midpoints = new EdgeTable();
  private readonly curved: CurvedEdge[] = [];
  private readonly curvedPlaces = new EdgeTable();
  private readonly representatives?: number[];
  /** On a periodic mesh, the first midpoint of any image of an edge, by the representatives of its ends. */
  private readonly images = new EdgeTable();

  constructor(private readonly mesh: Mesh) {
    this.points = mesh.points;
    this.count = vertexCount(mesh);
    this.representatives = mesh.representatives && Array.from(mesh.representatives);
    if (!mesh.curvedEdges) return;
    const { vertices, curveOf, parameters } = mesh.curvedEdges;
    curveOf.forEach((curve, i) => {
      this.addCurved([vertices[2 * i], vertices[2 * i + 1], curve, parameters[2 * i], parameters[2 * i + 1]], i);
    });
  }

  private addCurved(edge: CurvedEdge, place: number): void {
    this.curved[place] = edge;
    this.curvedPlaces.set(edge[0], edge[1], place);
  }

  representative(vertex: number): number {
    return this.representatives ? this.representatives[vertex] : vertex;
  }

  /** Whether an edge, or a periodic image of it, has been halved. */
  has(a: number, b: number): boolean {
    const { representatives } = this;
    return (representatives ? this.images.get(representatives[a], representatives[b]) : this.midpoints.get(a, b)) >= 0;
  }

  /** The vertex in the middle of an edge. It is made when first asked for. */
  midpoint(a: number, b: number): number {
    const known = this.midpoints.get(a, b);
    if (known >= 0) return known;
    const { spaceDimension, curvedEdges, sphere } = this.mesh;
    const vertex = this.count++;
    if (spaceDimension * vertex === this.points.length) {
      const larger = new Float64Array(2 * this.points.length);
      larger.set(this.points);
      this.points = larger;
    }
    this.midpoints.set(a, b, vertex);
    this.halved.push(a, b);
    this.straighten(vertex, a, b);
    const place = curvedEdges ? this.curvedPlaces.get(a, b) : -1;
    if (curvedEdges && place >= 0) {
      const [from, to, curve, t0, t1] = this.curved[place];
      const t = (t0 + t1) / 2;
      this.points.set(curvePoint(curvedEdges.curves[curve], t), 2 * vertex);
      this.addCurved([from, vertex, curve, t0, t], place);
      this.addCurved([vertex, to, curve, t, t1], this.curved.length);
    }
    if (sphere && this.isOnSphere(a, sphere) && this.isOnSphere(b, sphere)) {
      projectOntoSphere(this.points.subarray(3 * vertex, 3 * vertex + 3), sphere);
    }
    if (this.representatives) {
      const [p, q] = [this.representatives[a], this.representatives[b]];
      if (this.images.get(p, q) < 0) this.images.set(p, q, vertex);
      this.representatives.push(this.images.get(p, q));
    }
    return vertex;
  }

  squaredLength(a: number, b: number): number {
    return squaredDistance(this.points, this.mesh.spaceDimension, a, b);
  }

  private straighten(vertex: number, a: number, b: number): void {
    const { points } = this;
    const space = this.mesh.spaceDimension;
    for (let k = 0; k < space; k++) points[space * vertex + k] = (points[space * a + k] + points[space * b + k]) / 2;
  }

  private isOnSphere(vertex: number, { centre, radius }: NonNullable<Mesh['sphere']>): boolean {
    const squared = centre.reduce((sum, x, axis) => sum + (this.points[3 * vertex + axis] - x) ** 2, 0);
    return squared > (1 - 1e-9) * radius ** 2;
  }

  /** In a cusp, a point on the curve can turn a thin cell over. The new corners of such a cell go back onto their edges. */
  private untangle(fine: Mesh): void {
    const old = vertexCount(this.mesh);
    const straight = new Uint8Array(this.count);
    for (let progress = true; progress; ) {
      progress = false;
      const mark = (vertex: number): void => {
        if (vertex < old || straight[vertex]) return;
        straight[vertex] = 1;
        progress = true;
        for (let k = 0; k < 2; k++) mark(this.halved[2 * (vertex - old) + k]);
      };
      cellMeasures(fine).forEach((measure, cell) => {
        if (measure <= 0) fine.cells.subarray(3 * cell, 3 * cell + 3).forEach(mark);
      });
      for (let vertex = straight.indexOf(1); vertex >= 0; vertex = straight.indexOf(1, vertex + 1)) {
        this.straighten(vertex, this.halved[2 * (vertex - old)], this.halved[2 * (vertex - old) + 1]);
      }
    }
  }

  private curvedEdges({ curves }: CurvedEdges): CurvedEdges {
    return {
      curves,
      vertices: Int32Array.from(this.curved.flatMap((edge) => edge.slice(0, 2))),
      curveOf: Int32Array.from(this.curved, (edge) => edge[2]),
      parameters: Float64Array.from(this.curved.flatMap((edge) => edge.slice(3))),
    };
  }

  /** The finer mesh with these cells. Regions follow the cells' `parents`, and facets are cut by `split`. */
  finish(cells: Int32Array, parents: Int32Array, split: Splitter): Refinement {
    const { grid: _, ...mesh } = this.mesh;
    const { cellDimension, spaceDimension } = mesh;
    const firstChild = new Int32Array(parents[parents.length - 1] + 2);
    for (let cell = 0; cell < parents.length; cell++) firstChild[parents[cell] + 1] = cell + 1;
    const regions = mesh.regions.map((region) => {
      const members: number[] = [];
      for (const cell of region.cells) for (let i = firstChild[cell]; i < firstChild[cell + 1]; i++) members.push(i);
      return { ...region, cells: Int32Array.from(members) };
    });
    const boundaries = mesh.boundaries.map((boundary) => {
      const parts: number[] = [];
      for (let at = 0; at < boundary.facets.length; at += cellDimension) {
        split([...boundary.facets.subarray(at, at + cellDimension)], parts);
      }
      return { ...boundary, facets: Int32Array.from(parts) };
    });
    this.points = this.points.slice(0, spaceDimension * this.count);
    const fine: Mesh = {
      ...mesh,
      points: this.points,
      cells,
      regions,
      boundaries,
      ...(this.representatives && { representatives: Int32Array.from(this.representatives) }),
      ...(mesh.curvedEdges && { curvedEdges: this.curvedEdges(mesh.curvedEdges) }),
    };
    if (mesh.curvedEdges) this.untangle(fine);
    return { mesh: fine, parents, halved: Int32Array.from(this.halved) };
  }
}

/** Carries values at the vertices of the coarser mesh, `components` for each, over to the finer one, linearly. */
export function prolong({ halved }: Refinement, values: ArrayLike<number>, components = 1): Float64Array {
  const result = new Float64Array(values.length + (components * halved.length) / 2);
  result.set(values);
  for (let i = 0, at = values.length; i < halved.length; i += 2) {
    for (let k = 0; k < components; k++) {
      result[at++] = (result[components * halved[i] + k] + result[components * halved[i + 1] + k]) / 2;
    }
  }
  return result;
}
