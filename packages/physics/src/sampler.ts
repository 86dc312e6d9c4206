import { cellCount, type Edges, LOCAL_EDGES, type Location, type Mesh, meshEdges, PointLocator } from '@partita/mesh';
import type { Field } from './frame.ts';

/** Weights below this are rounding. Without them a point at a vertex gets that vertex's value exactly. */
const NEGLIGIBLE = 1e-12;

/** Reads the fields of a mesh at any point. */
export class FrameSampler {
  private readonly locator: PointLocator;
  private edges?: Edges;

  /** Points are looked for in the cells `searched`, by default all. */
  constructor(
    readonly mesh: Mesh,
    private readonly searched?: readonly number[],
  ) {
    const cells = searched && Int32Array.from(searched.flatMap((cell) => [...this.cornersOf(cell)]));
    this.locator = new PointLocator(cells ? withOnly(mesh, cells) : mesh);
  }

  /** A sampler that keeps to the cells where `field` lives. */
  whereLiving({ location, components, values }: Field): FrameSampler {
    if (!values.some(Number.isNaN)) return this;
    const isKnown = (site: number): boolean => !Number.isNaN(values[site * components]);
    const lives = (cell: number): boolean =>
      location === 'cell' ? isKnown(cell) : this.cornersOf(cell).every(isKnown);
    return new FrameSampler(this.mesh, [...Array(cellCount(this.mesh)).keys()].filter(lives));
  }

  locate(point: ArrayLike<number>): Location {
    const found = this.locator.locate(point);
    const kept = found.weights.map((weight) => (weight < NEGLIGIBLE ? 0 : weight));
    const total = kept.reduce((sum, weight) => sum + weight);
    return { ...found, cell: this.searched?.[found.cell] ?? found.cell, weights: kept.map((weight) => weight / total) };
  }

  /** The components of `field` at a located point; NaN where it does not live. */
  valuesAt({ cell, weights }: Location, { location, components, values, edgeValues, cornerValues }: Field): number[] {
    if (cornerValues)
      return [weights.reduce((sum, weight, a) => sum + weight * cornerValues[cell * weights.length + a], 0)];
    if (location === 'cell') return Array.from(values.subarray(cell * components, (cell + 1) * components));
    const result: number[] = Array(components).fill(0);
    const add = (weight: number, source: Float64Array, site: number): void => {
      for (let k = 0; weight !== 0 && k < components; k++) result[k] += weight * source[site * components + k];
    };
    this.cornersOf(cell).forEach((vertex, a) => {
      add(edgeValues ? weights[a] * (2 * weights[a] - 1) : weights[a], values, vertex);
    });
    if (!edgeValues) return result;
    this.edges ??= meshEdges(this.mesh);
    const pairs = LOCAL_EDGES[this.mesh.cellDimension];
    for (const [i, [a, b]] of pairs.entries()) {
      add(4 * weights[a] * weights[b], edgeValues, this.edges.ofCells[cell * pairs.length + i]);
    }
    return result;
  }

  private cornersOf(cell: number): Int32Array {
    const corners = this.mesh.cellDimension + 1;
    return this.mesh.cells.subarray(cell * corners, (cell + 1) * corners);
  }
}

/** The mesh of some cells, without the vertices that they do not use. */
function withOnly(mesh: Mesh, cells: Int32Array): Mesh {
  const { points, spaceDimension } = mesh;
  const used = [...new Set(cells)];
  const numbers = new Map(used.map((vertex, i) => [vertex, i]));
  const coordinates = used.flatMap((v) => [...points.subarray(v * spaceDimension, (v + 1) * spaceDimension)]);
  return { ...mesh, points: Float64Array.from(coordinates), cells: cells.map((v) => numbers.get(v) as number) };
}
