import { InputError } from '@partita/diagnostics';
import { frontalKernels, type Heap } from '@partita/kernels';
import type { Analysis } from './analysis.ts';
import { Scratch, withScratch } from './scratch.ts';

const DONE = -1;
const OUT_OF_SPACE = -2;
/** Delayed pivots enlarge an LU factor beyond its analysis. It starts with this much room, and grows when it must. */
const FIRST_SLACK = 1.15;
const GROWTH = 1.5;

/** A unit triangular factor, as the kernels store it. */
interface Triangle {
  readonly panels: Float64Array;
  readonly lists: Int32Array;
  /** The row, or the column, of each pivot. */
  readonly pivots: Int32Array;
  /** The kernels' `Cursor`: after a factorization it holds the ends of the panels and of the lists. */
  readonly cursor: Int32Array;
}

const endOf = (array: ArrayBufferView): number => array.byteOffset + array.byteLength;

export function checkLength(what: string, array: ArrayLike<number>, length: number): void {
  if (array.length !== length) throw new InputError(`${what} has ${array.length} entries, but needs ${length}`);
}

/** What Cholesky and LU share: the multifrontal factorization L D U, with U = L^T if symmetric, and its substitution. */
export class PanelFactor {
  readonly kernels;
  /** The vector that `substitute` works on, in the order of the pivots. */
  readonly x: Float64Array;
  private readonly fixed: Scratch;
  private readonly storage: Scratch;
  private readonly shapes: Int32Array;
  private triangles: Triangle[] = [];
  private workLength = 0;
  private slack: number;
  private isFactored = false;

  constructor(
    private readonly analysis: Analysis,
    private readonly heap: Heap,
    private readonly lanes: number,
    private readonly symmetric: boolean,
  ) {
    this.kernels = heap.load(frontalKernels);
    this.fixed = new Scratch(heap);
    this.storage = new Scratch(heap);
    this.x = this.fixed.float64(lanes * analysis.order.length);
    this.shapes = this.fixed.int32(2 * analysis.parents.length);
    this.slack = symmetric ? 1 : FIRST_SLACK;
  }

  get pivotRows(): Int32Array {
    return this.factored()[0].pivots;
  }

  get pivotColumns(): Int32Array {
    return this.factored()[this.symmetric ? 0 : 1].pivots;
  }

  /** The bytes of the factor that one substitution reads, in its two sweeps. */
  get streamedBytes(): number {
    const [{ cursor, panels, lists }] = this.factored();
    return 2 * ((cursor[0] >>> 0) - panels.byteOffset + (cursor[2] >>> 0) - lists.byteOffset + this.shapes.byteLength);
  }

  /** Factors the matrix that the kernels were last told to use. Returns a row that has no pivot, if there is one. */
  factor(): number | undefined {
    const { order, firstColumns, parents, belowStarts, below } = this.analysis;
    this.invalidate();
    return withScratch(this.heap, (scratch) => {
      const [first, above, starts, rows, unknowns] = [firstColumns, parents, belowStarts, below, order].map((array) =>
        scratch.addressOf(array),
      );
      const work = scratch.int32(order.length + parents.length + 1).byteOffset;
      this.kernels.useTree(parents.length, first, above, starts, rows, unknowns, work);
      if (this.triangles.length === 0) this.allocate();
      let outcome = this.attempt();
      for (; outcome === OUT_OF_SPACE; outcome = this.attempt()) {
        this.slack *= GROWTH;
        this.allocate();
      }
      this.isFactored = outcome === DONE;
      return this.isFactored ? undefined : outcome;
    });
  }

  invalidate(): void {
    this.isFactored = false;
  }

  substitute(): void {
    const { kernels, lanes, x } = this;
    const [lower, { cursor } = lower] = this.factored();
    const count = this.analysis.parents.length;
    const shapes = this.shapes.byteOffset;
    kernels.forward(lanes, count, shapes, lower.panels.byteOffset, lower.lists.byteOffset, x.byteOffset, x.byteOffset);
    kernels.backward(lanes, count, shapes, cursor[0], cursor[2], endOf(x), x.byteOffset);
  }

  release(): void {
    this.invalidate();
    this.storage.release();
    this.fixed.release();
  }

  private factored(): Triangle[] {
    if (!this.isFactored) throw new Error('there is no factorization to solve with');
    return this.triangles;
  }

  private allocate(): void {
    const { analysis, storage, symmetric } = this;
    const [panelBytes, listBytes, workBytes] = withScratch(this.heap, (scratch) => {
      const [sizes, stack] = [3, analysis.parents.length + 1].map((length) => scratch.float64(length));
      this.kernels.measure(this.lanes, symmetric, sizes.byteOffset, stack.byteOffset);
      return Array.from(sizes, (bytes) => this.slack * (bytes + 64));
    });
    this.triangles = [];
    storage.release();
    this.workLength = Math.ceil(workBytes / 8);
    this.triangles = Array.from({ length: symmetric ? 1 : 2 }, () => ({
      panels: storage.float64(Math.ceil(panelBytes / 8)),
      lists: storage.int32(Math.ceil(listBytes / 4)),
      pivots: storage.int32(analysis.order.length),
      cursor: storage.int32(5),
    }));
  }

  private attempt(): number {
    const { kernels, triangles } = this;
    for (const { cursor, panels, lists, pivots } of triangles) {
      // Substitution reads one row beyond the last list.
      cursor.set([panels.byteOffset, endOf(panels), lists.byteOffset, endOf(lists) - 4, pivots.byteOffset]);
    }
    kernels.useFactor(this.shapes.byteOffset, triangles[0].cursor.byteOffset, triangles[1]?.cursor.byteOffset ?? 0);
    return withScratch(this.heap, (scratch) => {
      const work = scratch.float64(this.workLength);
      // The usual tolerance for the numerical rank.
      const negligible = Number.EPSILON * Math.max(this.analysis.order.length, 32);
      const outcome = kernels.factorize(negligible, work.byteOffset, endOf(work));
      for (const { lists, cursor, pivots } of outcome === DONE ? triangles : []) {
        kernels.renumber(this.lanes, lists.byteOffset, cursor[2], pivots.byteOffset, work.byteOffset);
      }
      return outcome;
    });
  }
}
