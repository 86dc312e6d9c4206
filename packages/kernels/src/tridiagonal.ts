import { type Kernels, module } from '../generated/tridiagonal.ts';
import type { Heap } from './heap.ts';

/** The lines that the kernels take at once. */
export const BATCH = 8;
/** Automatic steps move between neighbouring rungs of their ladder, and estimate the error with one more. */
const KEPT_FACTORS = 4;
/** How many earlier matrices a batch is compared with. Those of several fields come in turns. */
const COMPARED_MATRICES = 8;

export interface LinesShape {
  readonly lines: number;
  /** The entries of each line, and the distance between two of them in a vector. */
  readonly count: number;
  readonly stride: number;
  /** Whether the last entry of a line is a neighbour of its first. */
  readonly cyclic: boolean;
}

/**
 * One of the threads that share the rows of the same lines, which must not be cyclic. Lines that cross the whole vector
 * are best shared so: each thread keeps to the stretch of memory that it has in all other work.
 */
export interface RowSharer {
  readonly index: number;
  readonly count: number;
  barrier(): void;
}

const ALONE: RowSharer = { index: 0, count: 1, barrier() {} };

interface Batch {
  /** In bytes. */
  readonly starts: Uint32Array;
  readonly lines: number;
  readonly matrix: number;
}

/** Batches with one matrix. It is a panel if all their lines lie side by side, and otherwise has one batch. */
interface Run {
  readonly batches: Batch[];
  readonly isPanel: boolean;
  /** Its place in the pipeline of a shared solve. */
  readonly stage: number;
}

function areEqual(a: Float64Array, b: Float64Array): boolean {
  for (let i = 0; i < a.length; i++) if (a[i] !== b[i]) return false;
  return true;
}

/** A matrix A that is tridiagonal along each of some lines in a vector. Batches with equal entries share their storage. */
export class TridiagonalLines {
  private readonly kernels: Kernels;
  private readonly runs: Run[] = [];
  private readonly matrices: Float64Array[] = [];
  private readonly factors: { gamma: number; byMatrix: Float64Array[] }[] = [];
  private readonly work: Float64Array;
  private readonly rows: readonly [first: number, end: number];
  private readonly stages: number;

  /** `describe` writes the lower, diagonal and upper entry of each row of a line, and gives the line's first position. */
  constructor(
    private readonly heap: Heap,
    private readonly shape: LinesShape,
    describe: (line: number, bands: Float64Array) => number,
    private readonly sharer = ALONE,
  ) {
    const edge = (index: number): number => Math.floor((shape.count * index) / sharer.count);
    this.rows = [edge(sharer.index), edge(sharer.index + 1)];
    this.stages = sharer.count === 1 ? 1 : 2 * sharer.count;
    this.kernels = heap.load(module);
    this.work = heap.float64(BATCH * shape.count);
    const bands = new Float64Array(3 * shape.count);
    const matrix = new Float64Array(BATCH * bands.length);
    for (let first = 0; first < shape.lines; first += BATCH) {
      const lines = Math.min(BATCH, shape.lines - first);
      const { buffer, byteOffset } = heap.int32(BATCH);
      const starts = new Uint32Array(buffer, byteOffset, BATCH);
      for (let lane = 0; lane < BATCH; lane++) {
        starts[lane] = lane < lines ? 8 * describe(first + lane, bands) : starts[lane - 1];
        for (let i = 0; i < bands.length; i++) matrix[i * BATCH + lane] = bands[i];
      }
      this.append({ starts, lines, matrix: this.store(matrix) }, Math.floor((this.stages * first) / shape.lines));
    }
  }

  /** Sets the lines of `out` to A x, or adds that to them. */
  multiply(x: Float64Array, out: Float64Array, add: boolean): void {
    const { kernels, matrices } = this;
    const [count, stride, from, to] = [this.shape.count, 8 * this.shape.stride, x.byteOffset, out.byteOffset];
    for (const { batches, isPanel } of this.runs) {
      const { starts, lines, matrix } = batches[0];
      const entries = matrices[matrix].byteOffset;
      if (isPanel)
        kernels.multiplyPanel(
          batches.length,
          ...this.rows,
          count,
          stride,
          entries,
          from + starts[0],
          to + starts[0],
          add,
        );
      else kernels.multiply(starts.byteOffset, lines, count, stride, entries, from, to, add);
    }
    this.sharer.barrier();
  }

  copy(x: Float64Array, out: Float64Array): void {
    const [count, stride, from, to] = [this.shape.count, 8 * this.shape.stride, x.byteOffset, out.byteOffset];
    for (const { batches, isPanel } of this.runs) {
      const { starts } = batches[0];
      if (isPanel) this.kernels.copyPanel(batches.length, ...this.rows, stride, from + starts[0], to + starts[0]);
      else this.kernels.copy(starts.byteOffset, count, stride, from, to);
    }
    this.sharer.barrier();
  }

  /** Replaces the lines of `x` by the solution v of (I - gamma A) v = x. */
  solve(gamma: number, x: Float64Array): void {
    const { kernels, shape, sharer, rows } = this;
    const [count, stride, vector, work] = [shape.count, 8 * shape.stride, x.byteOffset, this.work.byteOffset];
    const byMatrix = this.factorsFor(gamma);
    const factorsOf = ({ matrix }: Batch): number => byMatrix[matrix].byteOffset;
    this.inPipeline(sharer.index, ({ batches, isPanel }) => {
      const [batch] = batches;
      if (isPanel) kernels.eliminatePanel(batches.length, ...rows, stride, factorsOf(batch), vector + batch.starts[0]);
      else kernels.solve(batch.starts.byteOffset, count, stride, factorsOf(batch), vector, work);
    });
    this.inPipeline(sharer.count - 1 - sharer.index, ({ batches, isPanel }) => {
      const [batch] = batches;
      if (isPanel)
        kernels.substitutePanel(batches.length, ...rows, count, stride, factorsOf(batch), vector + batch.starts[0]);
      for (const { starts, lines } of shape.cyclic ? batches : []) {
        kernels.joinEnds(starts.byteOffset, lines, count, stride, factorsOf(batch), vector, work);
      }
    });
  }

  subtractDiagonal(out: Float64Array): void {
    const { count, stride } = this.shape;
    for (const { batches, isPanel } of this.runs) {
      const [first, end] = isPanel ? this.rows : [0, count];
      const entries = this.matrices[batches[0].matrix];
      for (let i = first; i < end; i++) {
        for (const { starts, lines } of batches) {
          for (let lane = 0; lane < lines; lane++)
            out[starts[lane] / 8 + i * stride] -= entries[(3 * i + 1) * BATCH + lane];
        }
      }
    }
  }

  /** Visits each run after the `delay` threads before this one have done so. */
  private inPipeline(delay: number, visit: (run: Run) => void): void {
    for (let tick = 0; tick < this.stages + this.sharer.count - 1; tick++) {
      this.sharer.barrier();
      for (const run of this.runs) if (run.stage === tick - delay) visit(run);
    }
  }

  private store(matrix: Float64Array): number {
    const { matrices } = this;
    const from = Math.max(0, matrices.length - COMPARED_MATRICES);
    const found = matrices.slice(from).findLastIndex((other) => areEqual(matrix, other));
    return found >= 0 ? from + found : matrices.push(this.heap.float64(matrix)) - 1;
  }

  private append(batch: Batch, stage: number): void {
    const { starts, matrix } = batch;
    const isPanel = starts.every((start, lane) => start === starts[0] + 8 * lane);
    const run = this.runs.at(-1);
    const last = run?.batches.at(-1);
    const continues = isPanel && run?.isPanel && last?.matrix === matrix && last.starts[0] + 8 * BATCH === starts[0];
    if (continues && run.stage === stage) run.batches.push(batch);
    // Only panels can be cut into rows.
    else if (isPanel || this.sharer.index === 0) this.runs.push({ batches: [batch], isPanel, stage });
  }

  private factorsFor(gamma: number): Float64Array[] {
    const { factors, matrices } = this;
    const { count, cyclic } = this.shape;
    const found = factors.findIndex((kept) => kept.gamma === gamma);
    const reused = found >= 0 || factors.length === KEPT_FACTORS ? factors.splice(found, 1)[0] : undefined;
    const byMatrix =
      reused?.byMatrix ?? matrices.map(() => this.heap.float64(BATCH * (cyclic ? 4 * count + 1 : 3 * count)));
    for (let i = 0; found < 0 && i < matrices.length; i++) {
      this.kernels.factor(count, matrices[i].byteOffset, gamma, cyclic, byMatrix[i].byteOffset);
    }
    factors.unshift({ gamma, byMatrix });
    return byMatrix;
  }
}
