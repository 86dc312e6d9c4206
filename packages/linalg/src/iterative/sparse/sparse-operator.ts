import { sliceKernels } from '@partita/kernels';
import { defineJob, type Member, Team } from '@partita/parallel';
import { type SparseMatrix, type SparsePattern, withValues } from '../../sparse-matrix.ts';
import type { MatrixOperator } from '../operator.ts';
import { addresses, forOwnRows, teamFor, withMatrixOn } from './rows.ts';

interface Slicing {
  readonly rowCount: number;
  /** The address of the slices' positions. */
  readonly starts: number;
  /** 1 if the slices leave zeros out. If not, they fit any values. */
  readonly skipsZeros: Int32Array;
}

const sliceJob = defineJob('linalg/slices', (input: Slicing, member: Member) => {
  const kernels = member.heap.load(sliceKernels);
  const { rowCount, starts, skipsZeros } = input;
  let data = 0;
  return {
    measure(rowStarts: number, columns: number, values: number): void {
      forOwnRows(member, rowCount, (first, end) => {
        if (kernels.measure(first, end, rowStarts, columns, values, starts)) skipsZeros[0] = 1;
      });
    },
    pack(rowStarts: number, columns: number, values: number, target: number): void {
      data = target;
      forOwnRows(member, rowCount, (first, end) =>
        kernels.pack(first, end, rowStarts, columns, values, starts, data, skipsZeros[0] === 1),
      );
    },
    product(out: number, x: number): void {
      forOwnRows(member, rowCount, (first, end) => kernels.product(first, end, starts, data, out, x));
    },
    accumulate(out: number, y: number, weight: number, x: number): void {
      forOwnRows(member, rowCount, (first, end) => kernels.accumulate(first, end, starts, data, out, y, weight, x));
    },
    relax(out: number, x: number, weight: number, scales: number, b: number): void {
      forOwnRows(member, rowCount, (first, end) => kernels.relax(first, end, starts, data, out, x, weight, scales, b));
    },
    relaxZero(out: number, weight: number, scales: number, b: number): void {
      forOwnRows(member, rowCount, (first, end) => kernels.relaxZero(first, end, out, weight, scales, b));
    },
    release(): void {},
  };
});

/** Turns the sizes of the slices into their positions, keeping the lowest bit of each, and gives the total. */
function placeSlices(starts: Int32Array): number {
  let position = 0;
  for (let slice = 0; slice < starts.length; slice++) {
    const size = starts[slice];
    starts[slice] = position + (size & 1);
    position += size & ~1;
  }
  return position;
}

/** Products with a sparse matrix of any shape, in SIMD across the team. It works on its own copy of the values. */
export class SparseOperator implements MatrixOperator {
  private readonly pattern: SparsePattern;
  private readonly crew: ReturnType<typeof sliceJob.create>;
  private readonly starts: Int32Array;
  private readonly skipsZeros: Int32Array;
  private data: Int32Array;

  constructor(
    matrix: SparseMatrix,
    private readonly team: Team = new Team(),
  ) {
    const { rowCount } = matrix;
    this.pattern = matrix;
    this.starts = team.heap.int32(Math.ceil(rowCount / 4) + 1);
    this.skipsZeros = team.heap.int32([1]);
    this.data = team.heap.int32(0);
    this.crew = teamFor(team, matrix.columns.length).hire(sliceJob, {
      rowCount,
      starts: this.starts.byteOffset,
      skipsZeros: this.skipsZeros,
    });
    this.update(matrix.values);
  }

  update(values: Float64Array): void {
    const { heap } = this.team;
    withMatrixOn(heap, withValues(this.pattern, values), (matrix) => {
      if (this.skipsZeros[0] === 1) {
        this.skipsZeros[0] = 0;
        this.crew.measure(...addresses(matrix));
        this.starts[this.starts.length - 1] = 0;
        heap.release(this.data);
        this.data = heap.int32(placeSlices(this.starts) / 4);
      }
      this.crew.pack(...addresses(matrix), this.data.byteOffset);
    });
  }

  apply(out: Float64Array, x: Float64Array): void {
    this.crew.product(out.byteOffset, x.byteOffset);
  }

  /** out = y + weight A x, where `out` may be `y`. */
  accumulate(out: Float64Array, y: Float64Array, weight: number, x: Float64Array): void {
    this.crew.accumulate(out.byteOffset, y.byteOffset, weight, x.byteOffset);
  }

  /** A Jacobi sweep, out = x + weight scales (b - A x). Without `x` it starts from zero. */
  relax(out: Float64Array, x: Float64Array | undefined, weight: number, scales: Float64Array, b: Float64Array): void {
    if (x) this.crew.relax(out.byteOffset, x.byteOffset, weight, scales.byteOffset, b.byteOffset);
    else this.crew.relaxZero(out.byteOffset, weight, scales.byteOffset, b.byteOffset);
  }

  release(): void {
    this.crew.release();
    this.team.heap.release(this.starts, this.skipsZeros, this.data);
  }
}
