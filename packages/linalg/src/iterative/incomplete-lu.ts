import { type Heap, incompleteKernels } from '@partita/kernels';
import type { SparseMatrix } from '../sparse-matrix.ts';
import type { LinearOperator } from './operator.ts';

/** From this many entries on, a row's length does not matter to its place in the order. */
const LONG_ROW = 64;

/** The entries of a triangular factor beside its diagonal, in compressed rows. */
interface Triangle {
  readonly starts: Int32Array;
  readonly columns: Int32Array;
  readonly values: Float64Array;
}

interface Factors {
  /** Its diagonal is 1. */
  readonly lower: Triangle;
  readonly upper: Triangle;
  readonly pivots: Float64Array;
}

export interface IncompleteOptions {
  /** Entries below this share of their row's diagonal are dropped. */
  readonly threshold: number;
  /** The most entries of each factor, as a multiple of the matrix's. */
  readonly fill: number;
}

/** The matrix S if this one applies it to two interleaved vectors, as the Laplacian does to those of a plane velocity. */
function commonBlock({ rowCount, rowStarts, columns, values }: SparseMatrix): SparseMatrix | undefined {
  const [size, count] = [rowCount / 2, columns.length / 2];
  if (!Number.isInteger(size) || !Number.isInteger(count)) return undefined;
  const block = {
    rowStarts: new Int32Array(size + 1),
    columns: new Int32Array(count),
    values: new Float64Array(count),
  };
  for (let row = 0, next = 0; row < rowCount; row += 2) {
    const length = rowStarts[row + 1] - rowStarts[row];
    if (rowStarts[row + 2] - rowStarts[row + 1] !== length) return undefined;
    for (let k = rowStarts[row]; k < rowStarts[row + 1]; k++) {
      if (columns[k] % 2 === 1 || columns[k + length] !== columns[k] + 1) return undefined;
      if (values[k + length] !== values[k]) return undefined;
      block.columns[next] = columns[k] / 2;
      block.values[next++] = values[k];
    }
    block.rowStarts[row / 2 + 1] = next;
  }
  return { rowCount: size, columnCount: size, ...block };
}

/** Gaussian elimination row by row, without pivoting. Undefined if the factors outgrow their room or a pivot is lost. */
function eliminate(matrix: SparseMatrix, { threshold, fill }: IncompleteOptions): Factors | undefined {
  const { rowCount, rowStarts, columns, values } = matrix;
  const room = Math.floor(fill * columns.length);
  const [lower, upper] = [0, 1].map(() => ({
    starts: new Int32Array(rowCount + 1),
    columns: new Int32Array(room),
    values: new Float64Array(room),
  }));
  const pivots = new Float64Array(rowCount);
  // The row at work: its values by column, and a bit for each column that it has yet to visit.
  const work = new Float64Array(rowCount);
  const waiting = new Int32Array((rowCount >> 5) + 1);
  const { starts: upperStarts, columns: upperColumns, values: upperValues } = upper;
  for (let row = 0; row < rowCount; row++) {
    for (let k = rowStarts[row]; k < rowStarts[row + 1]; k++) {
      work[columns[k]] = values[k];
      waiting[columns[k] >> 5] |= 1 << columns[k];
    }
    const least = threshold * Math.abs(work[row]);
    let last = columns[rowStarts[row + 1] - 1];
    let pivot = 0;
    lower.starts[row + 1] = lower.starts[row];
    upperStarts[row + 1] = upperStarts[row];
    for (let word = columns[rowStarts[row]] >> 5; word <= last >> 5; word++) {
      for (let bits = waiting[word]; bits !== 0; bits = waiting[word]) {
        const column = 32 * word + 31 - Math.clz32(bits & -bits);
        waiting[word] = bits & (bits - 1);
        let value = work[column];
        work[column] = 0;
        if (column === row || Math.abs(value) < least) {
          pivot += value;
          continue;
        }
        if (column < row) {
          value /= pivots[column];
          const end = upperStarts[column + 1];
          for (let k = upperStarts[column]; k < end; k++) {
            const target = upperColumns[k];
            work[target] -= value * upperValues[k];
            waiting[target >> 5] |= 1 << target;
          }
          if (end > 0) last = Math.max(last, upperColumns[end - 1]);
        }
        const triangle = column < row ? lower : upper;
        const entry = triangle.starts[row + 1]++;
        if (entry === room) return undefined;
        triangle.columns[entry] = column;
        triangle.values[entry] = value;
      }
    }
    if (!(Math.abs(pivot) > least)) return undefined;
    pivots[row] = pivot;
  }
  return { lower, upper, pivots };
}

/**
 * The rows in an order that substitution allows: level by level, so that one seldom waits for the last, and within a
 * level by length, so that the processor foresees where each ends.
 */
function schedule({ starts, columns }: Triangle, isUpper: boolean): Int32Array {
  const count = starts.length - 1;
  const levels = new Int32Array(count);
  const keys = new Float64Array(count);
  for (let i = 0; i < count; i++) {
    const row = isUpper ? count - 1 - i : i;
    let level = 0;
    for (let k = starts[row]; k < starts[row + 1]; k++) level = Math.max(level, levels[columns[k]] + 1);
    levels[row] = level;
    keys[row] = (level * LONG_ROW + Math.min(starts[row + 1] - starts[row], LONG_ROW - 1)) * count + row;
  }
  return new Int32Array(keys.sort().map((key) => key % count));
}

/** The kernels' stream of a factor. Only the upper one has `pivots`. */
function pack(heap: Heap, triangle: Triangle, lanes: number, pivots?: Float64Array): Float64Array {
  const { starts, columns, values } = triangle;
  const rows = schedule(triangle, pivots !== undefined);
  const slots = (row: number): number => 3 * Math.ceil((starts[row + 1] - starts[row]) / 2);
  const stream = heap.float64(rows.reduce((sum, row) => sum + 2 + slots(row), 0));
  const words = new Int32Array(stream.buffer, stream.byteOffset, 2 * stream.length);
  let at = 0;
  for (const row of rows) {
    words[2 * at] = 8 * lanes * row;
    words[2 * at + 1] = 8 * slots(row);
    stream[at + 1] = pivots ? 1 / pivots[row] : 1;
    at += 2;
    for (let k = starts[row], last = starts[row + 1] - 1; k <= last; k += 2, at += 3) {
      stream[at] = values[k];
      stream[at + 1] = k < last ? values[k + 1] : 0;
      words[2 * at + 4] = 8 * lanes * columns[k];
      words[2 * at + 5] = 8 * lanes * columns[Math.min(k + 1, last)];
    }
  }
  return stream;
}

/**
 * LU factors without their small entries (Saad, 1994). Those go to the diagonal, which keeps the factors exact for
 * constant vectors. The inverse of a matrix that is mostly mass decays so fast that they can stand for it.
 */
export class IncompleteLU implements LinearOperator {
  private readonly streams: readonly [lower: Float64Array, upper: Float64Array];
  private readonly substitute: (row: number, end: number, out: number, b: number) => void;

  private constructor(
    private readonly heap: Heap,
    { lower, upper, pivots }: Factors,
    lanes: number,
  ) {
    const kernels = heap.load(incompleteKernels);
    this.substitute = lanes === 2 ? kernels.substitutePairs : kernels.substitute;
    this.streams = [pack(heap, lower, lanes), pack(heap, upper, lanes, pivots)];
  }

  /** Undefined if the matrix has no such factors. Its pattern must have the diagonal. */
  static of(matrix: SparseMatrix, heap: Heap, options: IncompleteOptions): IncompleteLU | undefined {
    const block = commonBlock(matrix);
    const factors = eliminate(block ?? matrix, options);
    return factors && new IncompleteLU(heap, factors, block ? 2 : 1);
  }

  /** Both vectors are on the heap. */
  apply(out: Float64Array, b: Float64Array): void {
    const [lower, upper] = this.streams;
    this.substitute(lower.byteOffset, lower.byteOffset + lower.byteLength, out.byteOffset, b.byteOffset);
    this.substitute(upper.byteOffset, upper.byteOffset + upper.byteLength, out.byteOffset, out.byteOffset);
  }

  release(): void {
    this.heap.release(...this.streams);
  }
}
