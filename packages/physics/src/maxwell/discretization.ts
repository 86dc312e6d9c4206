// The scaling (4.4) of Verwer 2011: u and v are H and E times the roots of their masses, so |u|^2 + |v|^2 is twice the energy.
import { type Curl, type Nodes, staggeredCurl, triangleCurl } from '@partita/assembly';
import { InputError } from '@partita/diagnostics';
import { fromTriplets, indexRange, rowsOf, type SparseMatrix } from '@partita/linalg';
import { cellMeasures, facetMeasures, identifiedCells, type Mesh, vertexCount } from '@partita/mesh';
import type { Environment } from '../simulation.ts';
import { type Medium, nodesAt, readMedium } from './medium.ts';
import type { Maxwell } from './settings.ts';
import { readWalls, type Walls } from './walls.ts';

function chooseCurl({ discretization }: Maxwell, mesh: Mesh): Curl {
  if (mesh.spaceDimension > 2 || mesh.cellDimension !== mesh.spaceDimension) {
    throw new InputError('maxwell needs an interval or a plane domain', { path: ['domain'], atKey: true });
  }
  const staggered = discretization === 'finite-element' && mesh.cellDimension === 2 ? undefined : staggeredCurl(mesh);
  if (staggered || discretization !== 'finite-difference') return staggered ?? triangleCurl(mesh);
  const reason = 'the staggered grid needs a rectangle with divisions, whose grid lines follow the axes';
  throw new InputError(`${reason}; finite-element takes any mesh`, { path: ['discretization'] });
}

export class Discretization {
  readonly mesh: Mesh;
  readonly curl: Curl;
  readonly medium: Medium;
  readonly walls: Walls;
  readonly vertices: Nodes;
  readonly cellMeasures: Float64Array;
  /** The vertex that stands for each vertex, which differs on periodic sides. */
  readonly representatives: Int32Array;
  /** For each representative, the one of `walls.values` that prescribes it, or -1. */
  readonly wallOf: Int32Array;
  /** The vertex of each entry of v. */
  readonly free: Int32Array;
  /** The entry of v for each vertex, or -1. */
  readonly entryOf: Int32Array;
  /** The measure that each representative stands for. */
  readonly vertexMeasures: Float64Array;
  /** The integral of the permittivity, for each entry of v. */
  readonly masses: Float64Array;
  /** The measure that each entry of u stands for. */
  readonly rowMeasures: Float64Array;
  /** For each entry of u, the harmonic mean over its cells, because it is normal to the side between them. */
  readonly permeabilities: Float64Array;

  constructor(settings: Maxwell, environment: Environment) {
    const { mesh } = environment;
    const dimension = mesh.spaceDimension;
    this.mesh = mesh;
    this.curl = chooseCurl(settings, mesh);
    this.medium = readMedium(settings, this.curl, environment);
    this.walls = readWalls(settings, environment);
    this.vertices = nodesAt(mesh.points, dimension);
    this.cellMeasures = cellMeasures(mesh);
    const all = indexRange(0, vertexCount(mesh));
    const representatives = mesh.representatives ?? all;
    this.representatives = representatives;
    this.wallOf = all.slice().fill(-1);
    this.walls.values.forEach(({ facets }, wall) => {
      for (const vertex of facets) this.wallOf[representatives[vertex]] = wall;
    });
    this.free = all.filter((vertex) => representatives[vertex] === vertex && this.wallOf[vertex] < 0);
    if (this.free.length === 0) {
      throw new InputError('E is prescribed at every vertex; use a finer mesh', { path: ['domain'], atKey: true });
    }
    const entries = all.slice().fill(-1);
    for (let entry = 0; entry < this.free.length; entry++) entries[this.free[entry]] = entry;
    this.entryOf = representatives.map((vertex) => entries[vertex]);
    this.vertexMeasures = this.lump(() => 1);
    this.masses = this.atFree(this.lump((corner) => this.medium.permittivity[corner]));

    const { rowOf, matrix } = this.curl;
    this.rowMeasures = new Float64Array(matrix.rowCount);
    const reluctances = new Float64Array(matrix.rowCount);
    for (let i = 0; i < rowOf.length; i++) {
      const measure = this.cellMeasures[Math.floor(i / dimension)];
      this.rowMeasures[rowOf[i]] += measure;
      reluctances[rowOf[i]] += measure / this.medium.permeability[i];
    }
    this.permeabilities = this.rowMeasures.map((measure, row) => measure / reluctances[row]);
  }

  /** For each representative, the integral of a function that is given at the entries of `mesh.cells`. */
  lump(at: (corner: number) => number): Float64Array {
    const cells = identifiedCells(this.mesh);
    const sums = new Float64Array(this.vertices.count);
    for (let corner = 0; corner < cells.length; corner++)
      sums[cells[corner]] += this.curl.cornerMeasures[corner] * at(corner);
    return sums;
  }

  /** The same over some facets, for a function of the facet. */
  lumpFacets(
    facets: Int32Array,
    at: (facet: number) => number,
    sums: Float64Array = new Float64Array(this.vertices.count),
  ): Float64Array {
    const size = this.mesh.cellDimension;
    const measures = facetMeasures(this.mesh, facets);
    facets.forEach((vertex, i) => {
      const facet = Math.floor(i / size);
      sums[this.representatives[vertex]] += (measures[facet] * at(facet)) / size;
    });
    return sums;
  }

  atFree(values: Float64Array): Float64Array {
    return new Float64Array(this.free.length).map((_, entry) => values[this.free[entry]]);
  }

  /** The curl that drives u, on the columns that `columnOf` gives to vertices; -1 leaves a vertex out. */
  scaledCurl(columnOf: Int32Array, count: number): SparseMatrix {
    const { matrix } = this.curl;
    const rows = rowsOf(matrix);
    const kept = { rows, columns: new Int32Array(rows.length), values: new Float64Array(rows.length) };
    let size = 0;
    for (let k = 0; k < rows.length; k++) {
      const row = rows[k];
      kept.columns[size] = columnOf[matrix.columns[k]];
      if (kept.columns[size] < 0) continue;
      kept.rows[size] = row;
      kept.values[size++] = matrix.values[k] * Math.sqrt(this.rowMeasures[row] / this.permeabilities[row]);
    }
    return fromTriplets(matrix.rowCount, count, {
      rows: kept.rows.subarray(0, size),
      columns: kept.columns.subarray(0, size),
      values: kept.values.subarray(0, size),
    });
  }

  /** K. */
  coupling(): SparseMatrix {
    const matrix = this.scaledCurl(this.entryOf, this.free.length);
    const { columns, values } = matrix;
    for (let k = 0; k < values.length; k++) values[k] /= Math.sqrt(this.masses[columns[k]]);
    return matrix;
  }

  /** The diagonal of D. An absorbing wall is a sheet with the admittance of its medium (Silver and Müller). */
  damping(): Float64Array {
    const { conductivity, permittivity, permeability } = this.medium;
    const dimension = this.mesh.cellDimension;
    const mean = (values: Float64Array, count: number, cell: number): number =>
      values.subarray(count * cell, count * (cell + 1)).reduce((sum, value) => sum + value) / count;
    const losses = this.lump((corner) => conductivity[corner]);
    for (const { facets, cells } of this.walls.absorbing) {
      const admittance = (facet: number): number => {
        const cell = Math.max(cells[2 * facet], cells[2 * facet + 1]);
        return Math.sqrt(mean(permittivity, dimension + 1, cell) / mean(permeability, dimension, cell));
      };
      this.lumpFacets(facets, admittance, losses);
    }
    return this.atFree(losses).map((loss, entry) => loss / this.masses[entry]);
  }
}
