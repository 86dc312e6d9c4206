import { formatNumber, NumericalError } from '@partita/diagnostics';
import { diagonalOf, findEntry, type SparseMatrix, withValues } from '../../sparse-matrix.ts';
import type { SolveOptions, SolveResult } from '../operator.ts';
import { fromTriplets, sumOf, transpose } from '../sparse/algebra.ts';
import type { FreeSet } from './free-constants.ts';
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

interface Spring extends FreeSet {
  readonly anchor: number;
  readonly stiffness: number;
  /** The null vector, if it is not the constant. */
  direction?: Float64Array;
}

/**
 * Refuses data whose `net` sum over the free set `key` is too large a share of their `gross` sum. Residuals shrink, so
 * they are held against the `largest` sizes so far.
 */
export function judgeBalance(
  { net, gross, norm }: Record<'net' | 'gross' | 'norm', number>,
  key: number,
  largest: Map<number, number>,
  { independent, hasExactData, warn }: SolverContext,
): void {
  const record = (name: number, size: number): number => {
    largest.set(name, Math.max(size, largest.get(name) ?? 0));
    return largest.get(name) as number;
  };
  const size = record(key, gross);
  const miss = Math.abs(net) > NOISE * record(-1, norm) ? Math.abs(net) / size : 0;
  const report = (): string =>
    'the data do not balance: no boundary value fixes the level of the solution, so sources and fluxes must add up ' +
    `to zero, but they miss that by ${formatNumber(100 * miss, 2)}% of their size`;
  if (miss > (hasExactData ? NOTABLE : IMBALANCE))
    throw new NumericalError(`${report()}; balance them, or prescribe a value on a boundary`);
  if (miss > (independent ? 0 : NOTABLE)) warn?.(`${report()}; a uniform source makes up for it`);
}

/**
 * Solves with a matrix that leaves constants free on some sets of unknowns. A spring on one unknown of each set makes
 * the matrix regular. Where the data balance the spring carries no force, so the solution is one of the given system;
 * it is then shifted to a mean of zero.
 */
export class Anchoring {
  /** The matrix with the springs. */
  readonly matrix: SparseMatrix;
  private readonly springs: Spring[];
  private ones?: Float64Array;
  /** The combination of the equations that vanishes, if that is not their plain sum. */
  private readonly combination?: Float64Array;

  constructor(
    singular: SparseMatrix,
    sets: readonly FreeSet[],
    private readonly context: SolverContext,
    /**
     * The size of the largest data so far, by the first row of each set, and under -1 for all rows. An imbalance is
     * held against it, because the last residuals of Newton's method consist of nothing else.
     */
    private readonly largest: Map<number, number>,
  ) {
    const { rowCount, rowStarts, columns, values } = singular;
    const diagonal = diagonalOf(singular);
    this.springs = sets.map((set) => {
      const { rows } = set;
      // The stiffest unknown holds best, and of equal ones the middle one is least likely to sit in a corner.
      const isStiffer = (row: number, best: number): boolean => Math.abs(diagonal[row]) > 2 * Math.abs(diagonal[best]);
      const anchor = rows.reduce((best, row) => (isStiffer(row, best) ? row : best), rows[rows.length >> 1]);
      // A constraint has no diagonal, but its Schur complement has.
      let schur = 0;
      for (let k = rowStarts[anchor]; k < rowStarts[anchor + 1]; k++) {
        const back = findEntry(singular, columns[k], anchor);
        if (back >= 0 && diagonal[columns[k]] !== 0) schur -= (values[k] * values[back]) / diagonal[columns[k]];
      }
      return { ...set, anchor, stiffness: diagonal[anchor] || schur || 1 };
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
    if (sets.some((set) => !set.isConservative)) this.combination = this.leftNullVector();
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
      if (options.guess) this.shift(x, ({ anchor }, vector) => vector[anchor], solver);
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
      this.shift(x, ({ rows }, vector) => sumOver(rows, (row) => this.weight(row) * vector[row]), solver);
      return {
        ...result,
        residual,
        limitedByRounding: residual > tolerance,
        source: b.map((value, i) => value - balanced[i]),
      };
    } finally {
      heap.release(balanced);
    }
  }

  private weight(row: number): number {
    return this.context.weights?.[row] ?? 1;
  }

  /** Moves `x` along each free direction until `level`, which is linear, vanishes. */
  private shift(x: Float64Array, level: (spring: Spring, vector: Float64Array) => number, solver: RegularSolver): void {
    for (const spring of this.springs) {
      if (spring.isConstant) {
        this.ones ??= new Float64Array(x.length).fill(1);
        const constant = level(spring, x) / level(spring, this.ones);
        for (const row of spring.rows) x[row] -= constant;
      } else {
        spring.direction ??= this.pull(solver, [spring]);
        const amount = level(spring, x) / level(spring, spring.direction);
        if (Number.isFinite(amount)) for (let i = 0; i < x.length; i++) x[i] -= amount * spring.direction[i];
      }
    }
  }

  /** Takes a small imbalance out of `b` as a uniform source, and gives the norm that `b` had. */
  private balance(b: Float64Array): number {
    if (this.context.independent) this.largest.clear();
    const norm = Math.sqrt(b.reduce((sum, value) => sum + value * value, 0));
    const share = (row: number): number => this.combination?.[row] ?? 1;
    for (const { rows } of this.springs) {
      const net = sumOver(rows, (row) => share(row) * b[row]);
      const gross = sumOver(rows, (row) => Math.abs(share(row) * b[row]));
      judgeBalance({ net, gross, norm }, rows[0], this.largest, this.context);
      const source = net / sumOver(rows, (row) => share(row) * this.weight(row));
      for (const row of rows) b[row] -= source * this.weight(row);
    }
    return norm;
  }

  /** Pulled at its springs, the system answers with the null vector of the singular matrix that is 1 there. */
  private pull(solver: RegularSolver, springs: readonly Spring[]): Float64Array {
    const { heap } = this.context.team;
    const [x, forces] = [heap.float64(this.matrix.rowCount), heap.float64(this.matrix.rowCount)];
    for (const { anchor, stiffness } of springs) forces[anchor] = stiffness;
    try {
      solver.solve(x, forces, { tolerance: 1e-12 });
      return x.slice();
    } finally {
      heap.release(x, forces);
    }
  }

  private leftNullVector(): Float64Array {
    const settings = { method: 'auto', preconditioner: 'auto' } as const;
    const solver = new RegularSolver(transpose(this.matrix), settings, { ...this.context, solves: 1 });
    try {
      return this.pull(solver, this.springs);
    } finally {
      solver.release();
    }
  }
}
