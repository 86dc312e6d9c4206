import { formatNumber, NumericalError } from '@partita/diagnostics';
import { diagonalOf, findEntry, type SparseMatrix, withValues } from '../../sparse-matrix.ts';
import type { SolveOptions, SolveResult } from '../operator.ts';
import { fromTriplets, sumOf, transpose } from '../sparse/algebra.ts';
import { RegularSolver, type SolverContext } from './regular-solver.ts';

/** Data that miss their balance by at most this share of their size are off by quadrature only, and are corrected. */
const IMBALANCE = 1e-2;
const NOTABLE = 1e-4;
/** Below this share of the whole right-hand side, an imbalance is the rounding of other equations. */
const NOISE = 1e-9;

function sumOver(rows: Int32Array, term: (row: number) => number): number {
  let sum = 0;
  for (let i = 0; i < rows.length; i++) sum += term(rows[i]);
  return sum;
}

/**
 * Solves with a matrix that leaves constants free on some sets of unknowns. A spring on one unknown of each set makes
 * the matrix regular. Where the data balance the spring carries no force, so the solution is one of the given system;
 * it is then shifted to a mean of zero.
 */
export class Anchoring {
  /** The matrix with the springs. */
  readonly matrix: SparseMatrix;
  private readonly springs: { readonly rows: Int32Array; readonly anchor: number; readonly stiffness: number }[];
  /** The combination of the equations that vanishes, if that is not their plain sum. */
  private readonly combination?: Float64Array;

  constructor(
    singular: SparseMatrix,
    sets: readonly Int32Array[],
    private readonly context: SolverContext,
    /**
     * The size of the largest data so far, by the first row of each set, and under -1 for all rows. An imbalance is
     * held against it, because the last residuals of Newton's method consist of nothing else.
     */
    private readonly largest: Map<number, number>,
  ) {
    const { rowCount, rowStarts, columns, values } = singular;
    const diagonal = diagonalOf(singular);
    this.springs = sets.map((rows) => {
      // The stiffest unknown holds best, and of equal ones the middle one is least likely to sit in a corner.
      const isStiffer = (row: number, best: number): boolean => Math.abs(diagonal[row]) > 2 * Math.abs(diagonal[best]);
      const anchor = rows.reduce((best, row) => (isStiffer(row, best) ? row : best), rows[rows.length >> 1]);
      // A constraint has no diagonal, but its Schur complement has.
      let schur = 0;
      for (let k = rowStarts[anchor]; k < rowStarts[anchor + 1]; k++) {
        const back = findEntry(singular, columns[k], anchor);
        if (back >= 0 && diagonal[columns[k]] !== 0) schur -= (values[k] * values[back]) / diagonal[columns[k]];
      }
      return { rows, anchor, stiffness: diagonal[anchor] || schur || 1 };
    });
    const anchors = this.springs.map(({ anchor }) => anchor);
    const stiffnesses = this.springs.map(({ stiffness }) => stiffness);
    const entries = anchors.map((anchor) => findEntry(singular, anchor, anchor));
    if (entries.includes(-1)) {
      const added = fromTriplets(rowCount, rowCount, { rows: anchors, columns: anchors, values: stiffnesses });
      this.matrix = sumOf([1, singular], [1, added]);
    } else {
      this.matrix = withValues(singular, values.slice());
      for (const [i, entry] of entries.entries()) this.matrix.values[entry] += stiffnesses[i];
    }
    if (!this.equationsAddUp(singular)) this.combination = this.leftNullVector();
  }

  solve(
    solver: RegularSolver,
    x: Float64Array,
    b: Float64Array,
    options: SolveOptions,
    tolerance: number,
  ): SolveResult {
    const { heap } = this.context.team;
    const balanced = heap.float64(b);
    try {
      const size = this.balance(balanced);
      if (options.guess) this.shift(x, ({ anchor }) => x[anchor]);
      const force = (): number =>
        this.springs.reduce((norm, { anchor, stiffness }) => Math.hypot(norm, stiffness * x[anchor]), 0) / (size || 1);
      let result = solver.solve(x, balanced, { ...options, tolerance: tolerance / 2 });
      // The springs collect the sum of the residual, which can be far above its norm.
      if (force() > tolerance / 2 && !result.limitedByRounding) {
        const more = solver.solve(x, balanced, {
          guess: true,
          tolerance: (result.residual * tolerance) / (8 * force()),
        });
        const history = [...result.history, ...more.history.slice(1)];
        result = { ...more, iterations: history.length - 1, history };
      }
      const residual = result.residual + force();
      if (residual > Math.max(tolerance, IMBALANCE))
        throw new NumericalError('the system is singular and has no solution');
      this.shift(x, ({ rows }) => sumOver(rows, (row) => this.weight(row) * x[row]) / sumOver(rows, this.weight));
      return { ...result, residual, limitedByRounding: residual > tolerance };
    } finally {
      heap.release(balanced);
    }
  }

  private readonly weight = (row: number): number => this.context.weights?.[row] ?? 1;

  private shift(x: Float64Array, amount: (spring: { rows: Int32Array; anchor: number }) => number): void {
    for (const spring of this.springs) {
      const constant = amount(spring);
      for (const row of spring.rows) x[row] -= constant;
    }
  }

  /** Takes a small imbalance out of `b` as a uniform source, and gives the norm that `b` had. */
  private balance(b: Float64Array): number {
    const { independent, warn } = this.context;
    if (independent) this.largest.clear();
    const record = (key: number, size: number): number => {
      this.largest.set(key, Math.max(size, this.largest.get(key) ?? 0));
      return this.largest.get(key) as number;
    };
    const norm = Math.sqrt(b.reduce((sum, value) => sum + value * value, 0));
    const share = (row: number): number => this.combination?.[row] ?? 1;
    for (const { rows } of this.springs) {
      const net = sumOver(rows, (row) => share(row) * b[row]);
      const gross = record(
        rows[0],
        sumOver(rows, (row) => Math.abs(share(row) * b[row])),
      );
      const miss = Math.abs(net) > NOISE * record(-1, norm) ? Math.abs(net) / gross : 0;
      const report = (): string =>
        'the data do not balance: no boundary value fixes the level of the solution, so sources and fluxes must add up ' +
        `to zero, but they miss that by ${formatNumber(100 * miss, 2)}% of their size`;
      if (miss > IMBALANCE) throw new NumericalError(`${report()}; balance them, or prescribe a value on a boundary`);
      if (miss > (independent ? 0 : NOTABLE)) warn?.(`${report()}; a uniform source makes up for it`);
      const source = net / sumOver(rows, (row) => share(row) * this.weight(row));
      for (const row of rows) b[row] -= source * this.weight(row);
    }
    return norm;
  }

  /** Whether the rows of each set add up to zero, as they do in a symmetric or a conservative system. */
  private equationsAddUp({ rowCount, rowStarts, columns, values }: SparseMatrix): boolean {
    const sums = new Float64Array(rowCount);
    return this.springs.every(({ rows }) => {
      const visit = (action: (k: number) => void): void => {
        for (const row of rows) for (let k = rowStarts[row]; k < rowStarts[row + 1]; k++) action(k);
      };
      let [size, excess] = [0, 0];
      visit((k) => {
        sums[columns[k]] += values[k];
        size = Math.max(size, Math.abs(values[k]));
      });
      visit((k) => {
        excess = Math.max(excess, Math.abs(sums[columns[k]]));
        sums[columns[k]] = 0;
      });
      return excess <= 1e-12 * size;
    });
  }

  /** The transposed system, pulled at its springs, answers with the left null vector that is 1 there. */
  private leftNullVector(): Float64Array {
    const { heap } = this.context.team;
    const [x, pull] = [heap.float64(this.matrix.rowCount), heap.float64(this.matrix.rowCount)];
    for (const { anchor, stiffness } of this.springs) pull[anchor] = stiffness;
    const settings = { method: 'auto', preconditioner: 'auto', tolerance: 1e-12 } as const;
    const solver = new RegularSolver(transpose(this.matrix), settings, { ...this.context, solves: 1 });
    try {
      solver.solve(x, pull);
      return x.slice();
    } finally {
      solver.release();
      heap.release(x, pull);
    }
  }
}
