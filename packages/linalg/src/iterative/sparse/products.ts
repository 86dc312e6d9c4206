// Products and transposes of sparse matrices that lie on a team's heap, as their results do.

import { type Heap, multigridKernels } from '@partita/kernels';
import { defineJob, type Member, shareOf, type Team } from '@partita/parallel';
import type { SparseMatrix } from '../../sparse-matrix.ts';
import { addresses, inBatches, teamFor } from './rows.ts';

interface Product {
  readonly kernel: 'galerkin' | 'smoothProlongator';
  readonly rowCount: number;
  readonly columnCount: number;
  /** How many rows the kernel takes at once. */
  readonly group: number;
  /** What the kernel takes after the number of columns. */
  readonly operands: number[];
  /** The bytes of each member's workspace. */
  readonly stride: number;
}

/** The size of a product is not known beforehand, so its entries wait in chunks of this many. */
const CHUNK = 1 << 16;
const GROUPS_PER_CALL = 256;

const productJob = defineJob(
  'linalg/product',
  (input: Product & { workspace: number; rowStarts: Int32Array }, member: Member) => {
    const { heap } = member;
    const { rowStarts, group } = input;
    const kernel: (...values: number[]) => number = heap.load(multigridKernels)[input.kernel];
    const [start, end] = shareOf(member, input.rowCount, group);
    const chunks: { columns: Int32Array; values: Float64Array; size: number }[] = [];
    return {
      compute(): void {
        const workspace = input.workspace + member.index * input.stride;
        for (let row = start, isFull = true; row < end; ) {
          if (isFull) {
            const length = chunks.at(-1)?.size === 0 ? 2 * chunks[chunks.length - 1].values.length : CHUNK;
            chunks.push({ columns: heap.int32(length), values: heap.float64(length), size: 0 });
          }
          const chunk = chunks[chunks.length - 1];
          const { columns, values, size } = chunk;
          const room = [columns.byteOffset + 4 * size, values.byteOffset + 8 * size, values.length - size];
          const goal = Math.min(end, row + GROUPS_PER_CALL * group);
          const reached = kernel(
            row,
            goal,
            workspace,
            rowStarts.byteOffset,
            ...room,
            input.columnCount,
            ...input.operands,
          );
          while (row < reached) chunk.size += rowStarts[++row];
          isFull = reached < goal;
        }
      },
      /** Moves the entries to their places, once the lengths of the rows are added up. */
      deliver(columnsAt: number, values: Float64Array): void {
        const columns = new Int32Array(heap.buffer(columnsAt + 4 * values.length), columnsAt, values.length);
        let next = rowStarts[start];
        for (const chunk of chunks) {
          columns.set(chunk.columns.subarray(0, chunk.size), next);
          values.set(chunk.values.subarray(0, chunk.size), next);
          next += chunk.size;
        }
      },
      release(): void {
        for (const { columns, values } of chunks) heap.release(columns, values);
      },
    };
  },
);

function addUp(counts: Int32Array): number {
  for (let i = 1; i < counts.length; i++) counts[i] += counts[i - 1];
  return counts[counts.length - 1];
}

function multiply(team: Team, product: Product): SparseMatrix {
  const { heap } = team;
  const { rowCount, columnCount } = product;
  const workspace = heap.int32((product.stride / 4) * team.size);
  const rowStarts = heap.int32(rowCount + 1);
  const crew = team.hire(productJob, { ...product, workspace: workspace.byteOffset, rowStarts });
  crew.compute();
  heap.release(workspace);
  const size = addUp(rowStarts);
  const [columns, values] = [heap.int32(size), heap.float64(size)];
  crew.deliver(columns.byteOffset, values);
  crew.release();
  return { rowCount, columnCount, rowStarts, columns, values };
}

function longestRow({ rowCount, rowStarts }: SparseMatrix): number {
  let longest = 0;
  for (let row = 0; row < rowCount; row++) longest = Math.max(longest, rowStarts[row + 1] - rowStarts[row]);
  return longest;
}

/** The coarse matrix R A P. It is faster if told that the rows of R come in groups with the same columns. */
export function galerkinProduct(
  team: Team,
  r: SparseMatrix,
  a: SparseMatrix,
  p: SparseMatrix,
  group = 1,
): SparseMatrix {
  const [fine, coarse] = [p.rowCount, p.columnCount];
  const reach = Math.min(fine, group * longestRow(r) * Math.max(1, longestRow(a)));
  const termBytes = 8 * (group === 1 ? 1 : group + (group % 2)) + 4;
  return multiply(teamFor(team, a.columns.length), {
    kernel: 'galerkin',
    rowCount: coarse,
    columnCount: coarse,
    group,
    operands: [group, fine, reach, ...[r, a, p].flatMap(addresses)],
    stride: 8 * coarse + 4 * fine + termBytes * (coarse + 1 + 2 * reach),
  });
}

/** One Jacobi sweep on the columns of `tentative`; with `thresholds`, along the strong entries of `a` alone. */
export function smoothProlongator(
  team: Team,
  tentative: SparseMatrix,
  a: SparseMatrix,
  { weight, scales, thresholds }: { weight: number; scales: Float64Array; thresholds?: Float64Array },
): SparseMatrix {
  const { rowCount, columnCount } = tentative;
  return multiply(teamFor(team, a.columns.length), {
    kernel: 'smoothProlongator',
    rowCount,
    columnCount,
    group: 1,
    operands: [weight, scales.byteOffset, thresholds?.byteOffset ?? 0, ...addresses(a), ...addresses(tentative)],
    stride: 20 * columnCount + 8,
  });
}

export function transposeOn(heap: Heap, matrix: SparseMatrix): SparseMatrix {
  const kernels = heap.load(multigridKernels);
  const [starts, columnsAt, valuesAt] = addresses(matrix);
  const size = matrix.rowStarts[matrix.rowCount];
  const [rowStarts, columns, values] = [heap.int32(matrix.columnCount + 1), heap.int32(size), heap.float64(size)];
  inBatches(0, matrix.rowCount, (first, end) =>
    kernels.countColumns(first, end, starts, columnsAt, rowStarts.byteOffset + 4),
  );
  addUp(rowStarts);
  const next = heap.int32(rowStarts);
  const targets = [next.byteOffset, columns.byteOffset, values.byteOffset] as const;
  inBatches(0, matrix.rowCount, (first, end) =>
    kernels.scatterColumns(first, end, starts, columnsAt, valuesAt, ...targets),
  );
  heap.release(next);
  return { rowCount: matrix.columnCount, columnCount: matrix.rowCount, rowStarts, columns, values };
}
