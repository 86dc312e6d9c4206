import { Heap } from '@partita/kernels';
import { defineJob, type Member, shareOf, type Team } from '@partita/parallel';
import { type SparseMatrix, withValues } from '../../sparse-matrix.ts';
import type { LinearOperator } from '../operator.ts';
import { Factorization } from '../solver/factorization.ts';
import { fromTriplets, indexRange, submatrix } from '../sparse/algebra.ts';
import { withMatrixOn } from '../sparse/rows.ts';
import { SparseOperator } from '../sparse/sparse-operator.ts';
import type { Traits } from '../sparse/traits.ts';
import { factorPart } from './singular-part.ts';
import { concatenate, type Subdomain } from './subdomains.ts';

interface Input {
  /** On the heap while the job is set up. */
  readonly matrix: SparseMatrix;
  /** The rows of all subdomains end to end, and where each starts. */
  readonly rows: Int32Array;
  readonly starts: number[];
  /** The solutions, laid out like `rows`. */
  readonly solutions: Float64Array;
}

const localJob = defineJob('linalg/schwarz', ({ matrix, rows, starts, solutions }: Input, member: Member) => {
  // Each member keeps its factors in a memory of its own, so together they may exceed 4 GiB.
  const heap = new Heap();
  const own = Array.from(indexRange(...shareOf(member, starts.length - 1)), (i) => {
    const unknowns = rows.subarray(starts[i], starts[i + 1]);
    const [b, x] = [heap.float64(unknowns.length), heap.float64(unknowns.length)];
    return { start: starts[i], unknowns, block: submatrix(matrix, unknowns), b, x };
  });
  const factors: Factorization[] = [];
  return {
    factor(values: Float64Array, symmetric: number, sign: number): void {
      const traits = { symmetric: symmetric !== 0, sign };
      own.forEach(({ block }, i) => {
        block.refresh(values);
        if (factors[i]) factorPart(() => factors[i].update(block.values, traits));
        else factors[i] = factorPart(() => new Factorization(block, heap, traits));
      });
    },
    solve(residual: Float64Array): void {
      own.forEach(({ start, unknowns, b, x }, i) => {
        for (let k = 0; k < b.length; k++) b[k] = residual[unknowns[k]];
        factors[i].apply(x, b);
        solutions.set(x, start);
      });
    },
    release(): void {},
  };
});

/**
 * The sum of exact solves on overlapping subdomains, shared among the team. Unless it must be symmetric, the partition
 * of unity weights the solutions (restricted additive Schwarz, Cai and Sarkis 1999).
 */
export class LocalSolves implements LinearOperator {
  private readonly crew: ReturnType<typeof localJob.create>;
  private readonly rows: Int32Array;
  private readonly solutions: Float64Array;
  private readonly sum: SparseOperator;

  /** It needs an `update` before it is applied. */
  constructor(
    private readonly matrix: SparseMatrix,
    subdomains: readonly Subdomain[],
    private readonly team: Team,
    symmetric: boolean,
  ) {
    const { rows, shares } = concatenate(subdomains);
    const starts = [0];
    for (const subdomain of subdomains) starts.push(starts[starts.length - 1] + subdomain.rows.length);
    const terms = { rows, columns: indexRange(0, rows.length), values: symmetric ? shares.fill(1) : shares };
    this.sum = new SparseOperator(fromTriplets(matrix.rowCount, rows.length, terms), team);
    [this.rows, this.solutions] = [team.heap.int32(rows), team.heap.float64(rows.length)];
    this.crew = withMatrixOn(team.heap, matrix, (shared) =>
      team.hire(localJob, { matrix: shared, rows: this.rows, starts, solutions: this.solutions }),
    );
  }

  update(values: Float64Array, { symmetric, sign }: Traits): void {
    withMatrixOn(this.team.heap, withValues(this.matrix, values), (shared) =>
      this.crew.factor(shared.values, Number(symmetric), sign),
    );
  }

  apply(out: Float64Array, residual: Float64Array): void {
    this.crew.solve(residual);
    this.sum.apply(out, this.solutions);
  }

  release(): void {
    this.crew.release();
    this.sum.release();
    this.team.heap.release(this.rows, this.solutions);
  }
}
