import { cellCount, type Mesh } from './mesh.ts';

/** The least and the greatest coordinate along each axis. */
export interface Box {
  readonly min: number[];
  readonly max: number[];
}

/** The smallest box along the axes that holds all vertices. */
export function boundingBox({ points, spaceDimension }: Pick<Mesh, 'points' | 'spaceDimension'>): Box {
  const box: Box = { min: [], max: [] };
  for (let axis = 0; axis < spaceDimension; axis++) {
    let least = Infinity;
    let most = -Infinity;
    for (let i = axis; i < points.length; i += spaceDimension) {
      if (points[i] < least) least = points[i];
      if (points[i] > most) most = points[i];
    }
    box.min.push(least);
    box.max.push(most);
  }
  return box;
}

/** The sides of the bounding box. */
export function extents(mesh: Pick<Mesh, 'points' | 'spaceDimension'>): number[] {
  const { min, max } = boundingBox(mesh);
  return max.map((most, axis) => most - min[axis]);
}

/** By dimension: the measure of the regular simplex whose edges have length 1. */
export const REGULAR_MEASURES: readonly number[] = [1, 1, Math.sqrt(3) / 4, Math.SQRT2 / 12];

/** The measure of the simplex whose vertices start at `simplices[at]`. */
type Measure = (points: Float64Array, simplices: Int32Array, at: number) => number;

const signedLength: Measure = (p, s, at) => p[s[at + 1]] - p[s[at]];

const signedArea: Measure = (p, s, at) => {
  const a = 2 * s[at];
  const b = 2 * s[at + 1];
  const c = 2 * s[at + 2];
  return ((p[b] - p[a]) * (p[c + 1] - p[a + 1]) - (p[c] - p[a]) * (p[b + 1] - p[a + 1])) / 2;
};

/** Component `axis` of the cross product of a triangle's first two edges. */
function normalComponent(p: Float64Array, s: Int32Array, at: number, axis: number): number {
  const a = 3 * s[at];
  const b = 3 * s[at + 1];
  const c = 3 * s[at + 2];
  const i = (axis + 1) % 3;
  const j = (axis + 2) % 3;
  return (p[b + i] - p[a + i]) * (p[c + j] - p[a + j]) - (p[b + j] - p[a + j]) * (p[c + i] - p[a + i]);
}

const signedVolume: Measure = (p, s, at) => {
  let sum = 0;
  for (let axis = 0; axis < 3; axis++) {
    sum += normalComponent(p, s, at, axis) * (p[3 * s[at + 3] + axis] - p[3 * s[at] + axis]);
  }
  return sum / 6;
};

const surfaceArea: Measure = (p, s, at) =>
  Math.sqrt(normalComponent(p, s, at, 0) ** 2 + normalComponent(p, s, at, 1) ** 2 + normalComponent(p, s, at, 2) ** 2) /
  2;

export function squaredDistance(points: Float64Array, dimension: number, a: number, b: number): number {
  let sum = 0;
  for (let axis = 0; axis < dimension; axis++) {
    const difference = points[dimension * a + axis] - points[dimension * b + axis];
    sum += difference * difference;
  }
  return sum;
}

function measureOf(dimension: number, space: number): Measure {
  if (dimension === space) return [signedLength, signedArea, signedVolume][dimension - 1];
  if (dimension === 2) return surfaceArea;
  return dimension === 1 ? (p, s, at) => Math.sqrt(squaredDistance(p, space, s[at], s[at + 1])) : () => 1;
}

function measures(mesh: Mesh, simplices: Int32Array, dimension: number): Float64Array {
  const measure = measureOf(dimension, mesh.spaceDimension);
  const { points } = mesh;
  const result = new Float64Array(simplices.length / (dimension + 1));
  for (let i = 0; i < result.length; i++) result[i] = measure(points, simplices, i * (dimension + 1));
  return result;
}

/** Lengths, areas or volumes. A cell that is turned over has a negative one. */
export function cellMeasures(mesh: Mesh): Float64Array {
  return measures(mesh, mesh.cells, mesh.cellDimension);
}

/** The sum of the cells' measures. */
export function totalMeasure({ points, cells, cellDimension, spaceDimension }: Mesh): number {
  const measure = measureOf(cellDimension, spaceDimension);
  let total = 0;
  for (let at = 0; at < cells.length; at += cellDimension + 1) total += measure(points, cells, at);
  return total;
}

/** Lengths or areas of facets; the end of an interval has measure 1. */
export function facetMeasures(mesh: Mesh, facets: Int32Array): Float64Array {
  return measures(mesh, facets, mesh.cellDimension - 1);
}

/** The centres of the cells, or of other simplices with `corners` vertices each. */
export function centroids(mesh: Mesh, simplices = mesh.cells, corners = mesh.cellDimension + 1): Float64Array {
  const { points, spaceDimension } = mesh;
  const count = simplices.length / corners;
  const result = new Float64Array(count * spaceDimension);
  for (let i = 0; i < count; i++) {
    for (let axis = 0; axis < spaceDimension; axis++) {
      let sum = 0;
      for (let k = 0; k < corners; k++) sum += points[spaceDimension * simplices[corners * i + k] + axis];
      result[spaceDimension * i + axis] = sum / corners;
    }
  }
  return result;
}

/** The squared cosine of a triangle's smallest angle, which lies opposite its shortest edge. */
function squaredCosine(points: Float64Array, dimension: number, a: number, b: number, c: number): number {
  const u = squaredDistance(points, dimension, a, b);
  const v = squaredDistance(points, dimension, b, c);
  const w = squaredDistance(points, dimension, c, a);
  const shortest = Math.min(u, v, w);
  const sum = (u + v + w) / shortest - 2;
  return (sum * sum) / (4 * (u / shortest) * (v / shortest) * (w / shortest));
}

/** The smallest angle of any triangle, or of any face of a tetrahedron, in degrees. Segments have 180. */
export function smallestAngle(mesh: Mesh): number {
  const { points, cells, cellDimension, spaceDimension } = mesh;
  if (cellDimension === 1) return 180;
  const corners = cellDimension + 1;
  const faces = cellDimension === 2 ? 1 : 4;
  let largest = 0;
  for (let at = 0, end = corners * cellCount(mesh); at < end; at += corners) {
    for (let k = 0; k < faces; k++) {
      const b = cells[at + ((k + 1) & 3)];
      const c = cells[at + ((k + 2) & 3)];
      largest = Math.max(largest, squaredCosine(points, spaceDimension, cells[at + k], b, c));
    }
  }
  return (Math.acos(Math.sqrt(Math.min(largest, 1))) * 180) / Math.PI;
}

/** Swaps two vertices of each cell that is turned over. */
export function orientCells(mesh: Mesh): Mesh {
  const { cells } = mesh;
  const corners = mesh.cellDimension + 1;
  cellMeasures(mesh).forEach((measure, cell) => {
    if (measure < 0) cells.subarray(corners * (cell + 1) - 2, corners * (cell + 1)).reverse();
  });
  return mesh;
}
