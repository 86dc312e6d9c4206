import type { FormSpace, NodeSet } from '@partita/assembly';
import { cellMeasures, LOCAL_EDGES, REGULAR_MEASURES } from '@partita/mesh';
import { cutSimplex } from './cutting.ts';

/** The region in which a quadratic field is positive. */
export interface Extent {
  readonly volume: number;
  /** Of the zero contour, without what the region has of the domain's boundary. */
  readonly area: number;
  readonly centroid: number[];
  /** The size of the largest cell on the contour, and the mean of all. */
  readonly cellSize: { readonly largest: number; readonly mean: number };
}

/** The length of a segment or the area of a triangle. */
function facetMeasure([origin, ...others]: number[][]): number {
  const [a, b] = others.map((corner) => corner.map((x, axis) => x - origin[axis]));
  if (!b) return Math.hypot(...a);
  return Math.hypot(a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]) / 2;
}

/** Integrates over the inside of the zero contour of quadratic fields. */
export class Region {
  private readonly dimension: number;
  private readonly nodes: NodeSet;
  private readonly places: Int32Array;
  private readonly points: Float64Array;
  private readonly measures: Float64Array;
  /** The integral over the region of the basis function at each place. */
  private readonly weights: Float64Array;
  private readonly basis: Float64Array;

  constructor(forms: FormSpace) {
    this.dimension = forms.mesh.spaceDimension;
    this.nodes = forms.nodes(2);
    this.places = forms.geometry.placesOfCells(2);
    this.points = forms.geometry.points;
    this.measures = cellMeasures(forms.mesh);
    this.weights = new Float64Array(this.nodes.ofPlaces.length);
    this.basis = new Float64Array(this.nodes.width);
  }

  /** Finds the region of `phase`, over which `mean` then averages. */
  find(phase: Float64Array): Extent {
    const { dimension, measures, weights, places } = this;
    const { width, ofCells } = this.nodes;
    const scale = (dimension + 1) * (dimension + 2);
    const [vertexWeight, edgeWeight] = [(2 - dimension) / scale, 4 / scale];
    const sizes: number[] = [];
    let area = 0;
    weights.fill(0);
    for (let cell = 0; cell < measures.length; cell++) {
      let inside = 0;
      for (let k = 0; k < width; k++) if (phase[ofCells[width * cell + k]] > 0) inside++;
      if (inside % width > 0 || this.mayBulge(cell, phase)) {
        area += this.cut(cell, phase);
        sizes.push((measures[cell] / REGULAR_MEASURES[dimension]) ** (1 / dimension));
      } else if (inside > 0) {
        for (let k = 0; k < width; k++)
          weights[places[width * cell + k]] += measures[cell] * (k <= dimension ? vertexWeight : edgeWeight);
      }
    }
    const cellSize = {
      largest: sizes.reduce((a, b) => Math.max(a, b), 0),
      mean: sizes.reduce((a, b) => a + b, 0) / sizes.length,
    };
    return { volume: weights.reduce((a, b) => a + b), area, centroid: this.average(this.points), cellSize };
  }

  /** The mean of a quadratic vector field. */
  mean(values: Float64Array): number[] {
    return this.average(values, this.nodes.ofPlaces);
  }

  private average(values: Float64Array, ofPlaces?: Int32Array): number[] {
    const { dimension, weights } = this;
    const sums = new Array<number>(dimension).fill(0);
    let volume = 0;
    for (let place = 0; place < weights.length; place++) {
      const first = dimension * (ofPlaces?.[place] ?? place);
      for (let axis = 0; axis < dimension; axis++) sums[axis] += weights[place] * values[first + axis];
      volume += weights[place];
    }
    return sums.map((sum) => sum / volume);
  }

  /** Whether a field of one sign at the nodes may change it between them; its Bernstein coefficients bound it. */
  private mayBulge(cell: number, phase: Float64Array): boolean {
    const { width, ofCells } = this.nodes;
    const edges = LOCAL_EDGES[this.dimension];
    const first = width * cell;
    for (let k = 0; k < edges.length; k++) {
      const ends = phase[ofCells[first + edges[k][0]]] + phase[ofCells[first + edges[k][1]]];
      if (4 * Math.abs(phase[ofCells[first + this.dimension + 1 + k]]) < Math.abs(ends)) return true;
    }
    return false;
  }

  /** Adds a cut cell to the weights, and gives the area of its contour. */
  private cut(cell: number, phase: Float64Array): number {
    const { dimension, weights, places, points } = this;
    const { width, ofCells } = this.nodes;
    const first = width * cell;
    const combine = (point: readonly number[], values: Float64Array, of: Int32Array, stride = 1, axis = 0): number => {
      const basis = this.basisAt(point);
      let sum = 0;
      for (let k = 0; k < width; k++) sum += basis[k] * values[stride * of[first + k] + axis];
      return sum;
    };
    const position = (point: number[]): number[] =>
      point.slice(1).map((_, axis) => combine(point, points, places, dimension, axis));
    let area = 0;
    cutSimplex(dimension, (point) => combine(point, phase, ofCells), {
      inside: (centroid, share) => {
        const basis = this.basisAt(centroid);
        for (let k = 0; k < width; k++) weights[places[first + k]] += share * this.measures[cell] * basis[k];
      },
      contour(corners) {
        area += facetMeasure(corners.map(position));
      },
    });
    return area;
  }

  private basisAt(point: readonly number[]): Float64Array {
    const { basis, dimension } = this;
    const edges = LOCAL_EDGES[dimension];
    for (let k = 0; k <= dimension; k++) basis[k] = point[k] * (2 * point[k] - 1);
    for (let k = 0; k < edges.length; k++) basis[dimension + 1 + k] = 4 * point[edges[k][0]] * point[edges[k][1]];
    return basis;
  }
}
