import { localNodes, range } from '../elements/lagrange.ts';
import type { Geometry } from './geometry.ts';

/** Runs of items, each from a start up to an end. Those of one stage share no vertex, so they can go in parallel. */
export type Schedule = (readonly [start: number, end: number])[][];

const MOST_RUNS = 128;
/** Runs start at multiples of this many items. */
export const BLOCK = 128;
const MOST_SHARED_STAGES = 31;

/** The cells or facets that one kernel runs over. */
export class Batch {
  readonly count: number;
  private readonly tables: Map<Int32Array, Int32Array>[];
  private stages?: Schedule;

  /**
   * `sides` has the items' cells, or all cells if undefined. For facets it has slots, one list for each side that has
   * a cell.
   */
  constructor(
    private readonly geometry: Geometry,
    private readonly sides: readonly (Int32Array | undefined)[],
    readonly isFacet: boolean,
    readonly isCurved: boolean,
  ) {
    this.count = (sides[0] ?? geometry.zoneOf).length;
    this.tables = sides.map(() => new Map());
  }

  get sideCount(): number {
    return this.sides.length;
  }

  /** For each item, the row of `ofCells` that belongs to its cell on `side`, in the order of the kernel's local nodes. */
  table(ofCells: Int32Array, degree: number, side: number): Int32Array {
    const items = this.sides[side];
    if (!items) return ofCells;
    const known = this.tables[side].get(ofCells);
    if (known) return known;
    const { cellDimension } = this.geometry.mesh;
    const local = localNodes(cellDimension, degree);
    const width = local.length;
    const table = new Int32Array(width * this.count);
    if (this.isFacet) {
      const orders: number[][] = [];
      for (let item = 0; item < this.count; item++) {
        const code = this.cornerOrder(items[item]);
        orders[code] ??= renumbered(
          local,
          range(cellDimension + 1).map((k) => (code >> (2 * k)) & 3),
        );
        const first = width * Math.floor(items[item] / (cellDimension + 1));
        for (let k = 0; k < width; k++) table[width * item + k] = ofCells[first + orders[code][k]];
      }
    } else {
      for (let item = 0; item < this.count; item++) {
        for (let k = 0; k < width; k++) table[width * item + k] = ofCells[width * items[item] + k];
      }
    }
    this.tables[side].set(ofCells, table);
    return table;
  }

  /** Colours the runs greedily. It depends on the mesh alone, so sums round alike on any number of threads. */
  get schedule(): Schedule {
    if (this.stages) return this.stages;
    const { cells, points, spaceDimension, cellDimension, representatives } = this.geometry.mesh;
    const length = BLOCK * Math.ceil(this.count / (BLOCK * MOST_RUNS));
    const tables = this.sides.map((_, side) => this.table(cells, 1, side));
    const stagesAt = new Int32Array(points.length / spaceDimension);
    const mark = (table: Int32Array, stages: number): number => {
      let found = 0;
      for (let i = 0; i < table.length; i++) {
        const vertex = representatives ? representatives[table[i]] : table[i];
        stagesAt[vertex] |= stages;
        found |= stagesAt[vertex];
      }
      return found;
    };
    const stages: Schedule = range(MOST_SHARED_STAGES).map(() => []);
    for (let start = 0; start < this.count; start += length) {
      const end = Math.min(this.count, start + length);
      const parts = tables.map((table) => table.subarray((cellDimension + 1) * start, (cellDimension + 1) * end));
      const taken = parts.reduce((all, part) => all | mark(part, 0), 0);
      const stage = range(MOST_SHARED_STAGES).find((k) => !((taken >> k) & 1)) ?? stages.push([]) - 1;
      stages[stage].push([start, end]);
      if (stage < MOST_SHARED_STAGES) for (const part of parts) mark(part, 1 << stage);
    }
    this.stages = stages.filter((runs) => runs.length > 0);
    return this.stages;
  }

  /** The cell's corners as digits in base 4: first those of the facet, in an order on which both sides agree. */
  private cornerOrder(slot: number): number {
    const { cells, cellDimension, representatives } = this.geometry.mesh;
    const opposite = slot % (cellDimension + 1);
    const vertex = (k: number): number => representatives?.[cells[slot - opposite + k]] ?? cells[slot - opposite + k];
    let code = opposite << (2 * cellDimension);
    for (let k = 0; k <= cellDimension; k++) {
      if (k === opposite) continue;
      let rank = 0;
      for (let other = 0; other <= cellDimension; other++) if (other !== opposite && vertex(other) < vertex(k)) rank++;
      code |= k << (2 * rank);
    }
    return code;
  }
}

/** Which of a cell's own local nodes each one is, if its corners are taken in another order. */
function renumbered(local: readonly (readonly number[])[], corners: readonly number[]): number[] {
  const keys = local.map((vertices) => vertices.toSorted().join());
  return local.map((vertices) =>
    keys.indexOf(
      vertices
        .map((k) => corners[k])
        .sort()
        .join(),
    ),
  );
}
