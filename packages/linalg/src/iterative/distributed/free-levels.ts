import { NumericalError } from '@partita/diagnostics';
import type { Distribution } from '@partita/parallel';
import type { SparseMatrix, SparsePattern } from '../../sparse-matrix.ts';
import { judgeBalance } from '../solver/anchoring.ts';
import { connectedPieces, freeSets } from '../solver/free-constants.ts';
import { countOf } from '../solver/hints.ts';
import type { SolverContext } from '../solver/regular-solver.ts';
import { indexRange, isCoupled, transpose } from '../sparse/algebra.ts';
import { joinPieces } from './pieces.ts';

/** One component on one connected piece of the whole, whose level the matrix leaves free. */
interface Level {
  /** The same on all ranks, and for all matrices on the pattern. */
  readonly key: number;
  /** Its entries on this rank, and those of them that the rank owns. */
  readonly rows: Int32Array;
  readonly own: Int32Array;
}

/** Marks a rank's own rows and those next to them. These are complete, and hold all entries of its own columns. */
function nearRows({ rowCount, rowStarts, columns }: SparsePattern, distribution: Distribution): Uint8Array {
  const isNear = new Uint8Array(rowCount);
  for (let row = 0; row < rowCount; row++) {
    if (distribution.owns(row)) for (let k = rowStarts[row]; k < rowStarts[row + 1]; k++) isNear[columns[k]] = 1;
  }
  return isNear.map((near, row) => near | Number(distribution.owns(row)));
}

/**
 * The constants that matrices on ranks leave free. Each rank looks for them in its rows as the solver on threads does in
 * all, and a constant is free if every rank that has a part of its piece finds so.
 */
export class FreeLevels {
  private levels: Level[] = [];
  private readonly localPieces: Int32Array;
  /** The same, but the rows at the rim of the rank's part, which tell nothing, are set aside as one more piece. */
  private readonly judgedPieces: Int32Array;
  private wholePieces?: Int32Array;
  private readonly largestData = new Map<number, number>();

  constructor(
    pattern: SparsePattern,
    private readonly context: SolverContext,
    private readonly distribution: Distribution,
  ) {
    this.localPieces = connectedPieces(pattern);
    const [isNear, rim] = [nearRows(pattern, distribution), countOf(this.localPieces)];
    this.judgedPieces = this.localPieces.map((piece, row) => (isNear[row] ? piece : rim));
  }

  get count(): number {
    return this.levels.length;
  }

  /** Finds the levels of a new matrix. Gives one entry of each, as far as this rank holds it, for a spring to hold. */
  update(matrix: SparseMatrix, symmetric: boolean): Int32Array {
    this.levels = this.annihilatedBy(matrix);
    const conserved = symmetric ? this.levels : this.annihilatedBy(transpose(matrix));
    const keysOf = (levels: Level[]): string => levels.map(({ key }) => key).join();
    if (keysOf(conserved) !== keysOf(this.levels)) {
      throw new NumericalError(
        'no boundary value fixes the level of the solution, and under MPI that needs equations without convection or ' +
          "nonlinear diffusion; prescribe a value, as with 'pins', or run on threads",
      );
    }
    const { ranks, numbers } = this.distribution;
    const anchors = this.levels.flatMap(({ rows, own }) => {
      const anchor = ranks.max(own.length > 0 ? numbers[own[own.length >> 1]] : -1);
      return [...rows.filter((row) => numbers[row] === anchor)];
    });
    return Int32Array.from(anchors);
  }

  /** Takes the imbalance out of `b` as a uniform source. Given the `norm` of `b`, it refuses one that is not small. */
  balance(b: Float64Array, norm?: number): void {
    const sums = this.sumsOver(
      (row) => b[row],
      (row) => Math.abs(b[row]),
      (row) => this.weight(row),
    );
    this.levels.forEach(({ key, rows }, i) => {
      const [net, gross, measure] = sums[i];
      if (norm !== undefined) judgeBalance({ net, gross, norm }, key, this.largestData, this.context);
      for (const row of rows) b[row] -= (net / measure) * this.weight(row);
    });
  }

  /** Shifts each level to a mean of zero. */
  centre(x: Float64Array): void {
    const sums = this.sumsOver(
      (row) => this.weight(row) * x[row],
      (row) => this.weight(row),
    );
    this.levels.forEach(({ rows }, i) => {
      const [integral, measure] = sums[i];
      for (const row of rows) x[row] -= integral / measure;
    });
  }

  private weight(row: number): number {
    return this.context.weights?.[row] ?? 1;
  }

  /** For each level, the sum of each term over its rows on all ranks. */
  private sumsOver(...terms: ((row: number) => number)[]): Float64Array[] {
    const ownSums = this.levels.flatMap(({ own }) => terms.map((term) => own.reduce((sum, row) => sum + term(row), 0)));
    const sums = Float64Array.from(ownSums);
    this.distribution.ranks.sumEach(sums);
    return this.levels.map((_, i) => sums.subarray(i * terms.length, (i + 1) * terms.length));
  }

  private annihilatedBy(matrix: SparseMatrix): Level[] {
    const { distribution } = this;
    const { ranks, halo } = distribution;
    const { components } = this.context;
    const isFree = new Float64Array(matrix.rowCount);
    for (const { rows, isConstant } of freeSets(matrix, this.judgedPieces, components)) {
      for (const row of rows) isFree[row] = Number(isConstant && distribution.owns(row));
    }
    if (!ranks.some(isFree.includes(1))) return [];

    this.wholePieces ??= joinPieces(this.localPieces, distribution);
    const width = ranks.max(components ? countOf(components) : 1);
    const keys = this.wholePieces.map((piece, row) => piece * width + (components?.[row] ?? 0));
    const rows = indexRange(0, matrix.rowCount);
    const [free, held] = [0, 1].map(() => new Float64Array(ranks.max(countOf(keys))));
    for (const row of rows)
      if (distribution.owns(row) && isCoupled(matrix, row)) (isFree[row] ? free : held)[keys[row]]++;
    for (const counts of [free, held]) ranks.sumEach(counts);
    halo.refresh(isFree);

    const members = new Map<number, number[]>();
    for (const key of free.keys()) if (free[key] > 0 && held[key] === 0) members.set(key, []);
    for (const row of rows) if (isFree[row]) members.get(keys[row])?.push(row);
    return Array.from(members, ([key, list]) => {
      const here = Int32Array.from(list);
      return { key, rows: here, own: here.filter((row) => distribution.owns(row)) };
    });
  }
}
