import { formatPoint, InputError } from '@partita/diagnostics';
import { BoxTree, simplexBoxes } from './box-tree.ts';
import { type Mesh, vertexCount } from './mesh.ts';

/** The point of a mesh that is nearest to a given one. */
export interface Location {
  readonly cell: number;
  /** Barycentric weights of the cell's corners: none is negative, and they add up to 1. */
  readonly weights: number[];
  readonly nearest: number[];
  /** From the given point to `nearest`. It is 0 for a point of the mesh, up to rounding on its boundary or a surface. */
  readonly distance: number;
}

/** An index costs about as much as this many passes over the mesh. */
const SCANS_BEFORE_INDEXING = 24;

function dot(u: readonly number[], v: readonly number[]): number {
  let sum = 0;
  for (let i = 0; i < u.length; i++) sum += u[i] * v[i];
  return sum;
}

/** The barycentric weights of the origin's projection onto the span of `corners`, by modified Gram-Schmidt. */
function projectOrigin(corners: readonly number[][]): number[] {
  const [base] = corners;
  const vectors = [...corners.slice(1).map((corner) => corner.map((x, k) => x - base[k])), base.map((x) => -x)];
  const last = vectors.length - 1;
  const factors: number[][] = [];
  for (let i = 0; i < last; i++) {
    const row: number[] = new Array(last + 1).fill(0);
    for (let j = i + 1; j <= last; j++) {
      row[j] = dot(vectors[i], vectors[j]) / dot(vectors[i], vectors[i]);
      for (let k = 0; k < base.length; k++) vectors[j][k] -= row[j] * vectors[i][k];
    }
    factors.push(row);
  }
  const weights: number[] = new Array(last + 1).fill(1);
  for (let i = last - 1; i >= 0; i--) {
    weights[i + 1] = factors[i][last];
    for (let j = i + 1; j < last; j++) weights[i + 1] -= factors[i][j] * weights[j + 1];
    weights[0] -= weights[i + 1];
  }
  return weights;
}

/** The point of a simplex that is nearest to the origin: its weights, and its squared distance. */
function nearestToOrigin(corners: readonly number[][]): { weights: number[]; squared: number } {
  const weights = projectOrigin(corners);
  if (weights.every((weight) => weight >= 0)) {
    if (corners.length > corners[0].length) return { weights, squared: 0 };
    const point = corners[0].map((_, axis) => corners.reduce((sum, corner, k) => sum + weights[k] * corner[axis], 0));
    return { weights, squared: dot(point, point) };
  }
  let best = { weights, squared: Infinity };
  weights.forEach((weight, k) => {
    if (weight >= 0) return;
    const onFacet = nearestToOrigin(corners.toSpliced(k, 1));
    if (onFacet.squared < best.squared)
      best = { weights: onFacet.weights.toSpliced(k, 0, 0), squared: onFacet.squared };
  });
  return best;
}

/** Finds the cells that hold points. It builds an index only once it has been asked often. */
export class PointLocator {
  private tree?: BoxTree;
  private scans = 0;

  constructor(private readonly mesh: Mesh) {}

  /** The nearest point of the mesh. Coordinates that `point` lacks count as 0. */
  locate(point: ArrayLike<number>): Location {
    const { points, cells, cellDimension, spaceDimension } = this.mesh;
    const target = Array.from({ length: spaceDimension }, (_, axis) => point[axis] ?? 0);
    const corners = (cell: number): number[][] => {
      const relative = [];
      for (let k = (cellDimension + 1) * cell; k < (cellDimension + 1) * (cell + 1); k++) {
        relative.push(target.map((x, axis) => points[spaceDimension * cells[k] + axis] - x));
      }
      return relative;
    };
    let best = { cell: -1, weights: [1], squared: Infinity };
    const visit = (cell: number): number => {
      const { weights, squared } = nearestToOrigin(corners(cell));
      if (squared < best.squared) best = { cell, weights, squared };
      return best.squared > 0 ? best.squared : -1;
    };
    if (this.scans++ < SCANS_BEFORE_INDEXING) this.scan(target, visit);
    else {
      this.tree ??= new BoxTree(simplexBoxes(points, spaceDimension, cells, cellDimension + 1), spaceDimension);
      this.tree.search(target, target, Infinity, visit);
    }
    const { cell, weights, squared } = best;
    if (cell < 0) throw new InputError(`no cell is near the point ${formatPoint(target)}`);
    const offsets = corners(cell);
    const nearest = target.map((x, axis) => offsets.reduce((sum, offset, k) => sum + weights[k] * offset[axis], x));
    return { cell, weights, nearest, distance: Math.sqrt(squared) };
  }

  /** Visits the cells that come as near to `target` as the nearest vertex does, along every axis. */
  private scan(target: readonly number[], visit: (cell: number) => number): void {
    const { cells, cellDimension } = this.mesh;
    const sides = sidesBeyond(this.mesh, target, distanceToVertices(this.mesh, target) * (1 + 1e-12));
    for (let at = 0, cell = 0; at < cells.length; at += cellDimension + 1, cell++) {
      let common = sides[cells[at]];
      for (let k = 1; k <= cellDimension; k++) common &= sides[cells[at + k]];
      if (common === 0 && visit(cell) < 0) return;
    }
  }
}

function distanceToVertices({ points, spaceDimension }: Mesh, target: readonly number[]): number {
  let least = Infinity;
  for (let at = 0; at < points.length; at += spaceDimension) {
    let sum = 0;
    for (let axis = 0; axis < spaceDimension; axis++) sum += (points[at + axis] - target[axis]) ** 2;
    if (sum < least) least = sum;
  }
  return Math.sqrt(least);
}

/** For each vertex, a bit for each side of the cube around `target` that it lies beyond. */
function sidesBeyond(mesh: Mesh, target: readonly number[], reach: number): Uint8Array {
  const { points, spaceDimension } = mesh;
  const sides = new Uint8Array(vertexCount(mesh));
  for (let vertex = 0; vertex < sides.length; vertex++) {
    for (let axis = 0; axis < spaceDimension; axis++) {
      const offset = points[spaceDimension * vertex + axis] - target[axis];
      if (Math.abs(offset) > reach) sides[vertex] |= (offset > 0 ? 1 : 2) << (2 * axis);
    }
  }
  return sides;
}
