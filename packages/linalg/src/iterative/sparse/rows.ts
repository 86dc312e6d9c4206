import { type Heap, type MultigridKernels, multigridKernels } from '@partita/kernels';
import { defineJob, type Member, shareOf, Team } from '@partita/parallel';
import type { SparseMatrix } from '../../sparse-matrix.ts';

/** Below this many entries, waking the team costs more than it saves. */
const LEAST_SHARED_ENTRIES = 40_000;
/** Kernels get this many rows in a call: the engine optimises a function only between its calls. */
const BATCH = 2048;

/** The team that should work on a matrix with so many entries: all of `team`, or its leader alone. */
export function teamFor(team: Team, entryCount: number): Team {
  return entryCount < LEAST_SHARED_ENTRIES ? new Team(team.heap) : team;
}

export function inBatches(start: number, end: number, action: (first: number, end: number) => void): void {
  for (let first = start; first < end; first += BATCH) action(first, Math.min(end, first + BATCH));
}

/** Runs `action` on the member's share of the rows, in batches that start on cache lines. */
export function forOwnRows(member: Member, rowCount: number, action: (first: number, end: number) => void): void {
  inBatches(...shareOf(member, rowCount, 16), action);
}

/** The three arrays of a matrix on the heap, as kernels take them. */
export function addresses({ rowStarts, columns, values }: SparseMatrix): [number, number, number] {
  return [rowStarts.byteOffset, columns.byteOffset, values.byteOffset];
}

/** Runs `action` on `matrix`, with passing copies of those arrays that are not on the heap. */
export function withMatrixOn<Result>(
  heap: Heap,
  matrix: SparseMatrix,
  action: (matrix: SparseMatrix) => Result,
): Result {
  const { rowCount, columnCount } = matrix;
  const rowStarts = heap.holds(matrix.rowStarts) ? matrix.rowStarts : heap.int32(matrix.rowStarts);
  const columns = heap.holds(matrix.columns) ? matrix.columns : heap.int32(matrix.columns);
  const values = heap.holds(matrix.values) ? matrix.values : heap.float64(matrix.values);
  try {
    return action({ rowCount, columnCount, rowStarts, columns, values });
  } finally {
    if (rowStarts !== matrix.rowStarts) heap.release(rowStarts);
    if (columns !== matrix.columns) heap.release(columns);
    if (values !== matrix.values) heap.release(values);
  }
}

export function releaseMatrix(heap: Heap, { rowStarts, columns, values }: SparseMatrix): void {
  heap.release(rowStarts, columns, values);
}

type RowKernel = 'inspectRows' | 'scaleRows' | 'strongest' | 'attach';

const rowJob = defineJob(
  'linalg/rows',
  (input: { kernel: RowKernel; rowCount: number; values: number[] }, member: Member) => {
    const run: (...values: number[]) => void = member.heap.load(multigridKernels)[input.kernel];
    forOwnRows(member, input.rowCount, (first, end) => run(first, end, ...input.values));
    return { release(): void {} };
  },
);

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
  teamFor(team, matrix.columns.length).hire(rowJob, task).release();
}
