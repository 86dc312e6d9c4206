import { type Heap, type MultigridKernels, multigridKernels } from '@partita/kernels';
import { defineJob, type Member, type Team } from '@partita/parallel';
import type { SparseMatrix } from '../../sparse-matrix.ts';
import { addresses, forOwnRows, inBatches, teamFor } from './rows.ts';

type RowKernel = 'inspectRows' | 'scaleRows' | 'strongest' | 'attach';
type ProductKernel = 'galerkin' | 'smoothProlongator';

interface Task {
  readonly kernel: RowKernel | ProductKernel;
  readonly rowCount: number;
  /** What the kernel takes after its range of rows. */
  readonly values: number[];
  /** If the first value is the address of a workspace: the bytes of each member's part. */
  readonly stride?: number;
}

const setupJob = defineJob('linalg/multigrid', ({ kernel, rowCount, values, stride = 0 }: Task, member: Member) => {
  const run: (...values: number[]) => void = member.heap.load(multigridKernels)[kernel];
  const own = values.with(0, values[0] + member.index * stride);
  forOwnRows(member, rowCount, (first, end) => run(first, end, ...own));
  return { release(): void {} };
});

type AfterMatrix<Kernel extends RowKernel> =
  Parameters<MultigridKernels[Kernel]> extends [number, number, number, number, number, ...infer Rest] ? Rest : never;

/** Runs a kernel on all rows of a matrix on the heap, across the team. */
export function acrossRows<Kernel extends RowKernel>(
  team: Team,
  kernel: Kernel,
  matrix: SparseMatrix,
  ...rest: AfterMatrix<Kernel> & number[]
): void {
  const task = { kernel, rowCount: matrix.rowCount, values: [...addresses(matrix), ...rest] };
  teamFor(team, matrix.columns.length).hire(setupJob, task).release();
}

export function releaseMatrix(heap: Heap, { rowStarts, columns, values }: SparseMatrix): void {
  heap.release(rowStarts, columns, values);
}

function accumulate(counts: Int32Array): number {
  for (let i = 1; i < counts.length; i++) counts[i] += counts[i - 1];
  return counts[counts.length - 1];
}

/** Runs both passes of a product, whose sums are `width` columns wide in all. */
function multiply(
  team: Team,
  kernel: ProductKernel,
  [rowCount, columnCount]: [number, number],
  width: number,
  operands: number[],
): SparseMatrix {
  const { heap } = team;
  const workspace = heap.int32(4 * width * team.size);
  const rowStarts = heap.int32(rowCount + 1);
  const pass = (...out: number[]): void => {
    const values = [workspace.byteOffset, rowStarts.byteOffset, ...out, ...operands];
    team.hire(setupJob, { kernel, rowCount, values, stride: 16 * width }).release();
  };
  pass(0, 0);
  const size = accumulate(rowStarts);
  const [columns, values] = [heap.int32(size), heap.float64(size)];
  pass(columns.byteOffset, values.byteOffset);
  heap.release(workspace);
  return { rowCount, columnCount, rowStarts, columns, values };
}

/** The coarse matrix R A P. Here and below, all matrices lie on the team's heap. */
export function galerkinProduct(team: Team, r: SparseMatrix, a: SparseMatrix, p: SparseMatrix): SparseMatrix {
  const [fine, coarse] = [p.rowCount, p.columnCount];
  const operands = [fine, coarse, ...[r, a, p].flatMap(addresses)];
  return multiply(teamFor(team, a.columns.length), 'galerkin', [coarse, coarse], fine + coarse, operands);
}

/** One Jacobi sweep on the columns of `tentative`; with `thresholds`, along the strong entries of `a` alone. */
export function smoothProlongator(
  team: Team,
  tentative: SparseMatrix,
  a: SparseMatrix,
  jacobi: { weight: number; scales: Float64Array; thresholds?: Float64Array },
): SparseMatrix {
  const { rowCount, columnCount } = tentative;
  const sweep = [jacobi.weight, jacobi.scales.byteOffset, jacobi.thresholds?.byteOffset ?? 0];
  const operands = [columnCount, ...sweep, ...addresses(a), ...addresses(tentative)];
  return multiply(teamFor(team, a.columns.length), 'smoothProlongator', [rowCount, columnCount], columnCount, operands);
}

export function transposeOn(heap: Heap, matrix: SparseMatrix): SparseMatrix {
  const kernels = heap.load(multigridKernels);
  const [starts, columnsAt, valuesAt] = addresses(matrix);
  const size = matrix.rowStarts[matrix.rowCount];
  const [rowStarts, columns, values] = [heap.int32(matrix.columnCount + 1), heap.int32(size), heap.float64(size)];
  inBatches(0, matrix.rowCount, (first, end) =>
    kernels.countColumns(first, end, starts, columnsAt, rowStarts.byteOffset + 4),
  );
  accumulate(rowStarts);
  const next = heap.int32(rowStarts);
  const targets = [next.byteOffset, columns.byteOffset, values.byteOffset] as const;
  inBatches(0, matrix.rowCount, (first, end) =>
    kernels.scatterColumns(first, end, starts, columnsAt, valuesAt, ...targets),
  );
  heap.release(next);
  return { rowCount: matrix.columnCount, columnCount: matrix.rowCount, rowStarts, columns, values };
}
