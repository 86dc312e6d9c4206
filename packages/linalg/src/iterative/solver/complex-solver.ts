import { NumericalError } from '@partita/diagnostics';
import { diagonalOf, type SparseMatrix, type SparsePattern, withValues } from '../../sparse-matrix.ts';
import { VectorSpace } from '../../vector-space.ts';
import { KrylovSolver } from '../krylov/krylov-solver.ts';
import type { LinearSolver, MatrixSolver, SolveOptions, SolveResult } from '../operator.ts';
import { SparseOperator } from '../sparse/sparse-operator.ts';
import { traitsOf } from '../sparse/traits.ts';
import { halves, TwoByTwoPreconditioner } from '../two-by-two.ts';
import { createSolver } from './create-solver.ts';
import type { SolverContext } from './regular-solver.ts';
import { isDirect, type SolverSettings } from './settings.ts';

/** With eigenvalues in [1/2, 1] each iteration gains most of a digit; this many show that they lie elsewhere. */
const PATIENCE = 60;
const INNER_TOLERANCE = 1e-3;

/** The real form [[A, -B], [B, A]] of A + i B. */
function realForm(pattern: SparsePattern, a: Float64Array, b: Float64Array): SparseMatrix {
  const { rowCount: size, rowStarts: starts, columns: sources } = pattern;
  const rowStarts = new Int32Array(2 * size + 1);
  const [columns, values] = [new Int32Array(4 * a.length), new Float64Array(4 * a.length)];
  const blockRows = [
    [a, b.map((value) => -value)],
    [b, a],
  ];
  for (let row = 0, next = 0; row < 2 * size; row++) {
    blockRows[row < size ? 0 : 1].forEach((block, side) => {
      for (let k = starts[row % size]; k < starts[(row % size) + 1]; k++, next++) {
        columns[next] = sources[k] + side * size;
        values[next] = block[k];
      }
    });
    rowStarts[row + 1] = next;
  }
  return { rowCount: 2 * size, columnCount: 2 * size, rowStarts, columns, values };
}

/** The sign that the matrix has if it is semidefinite, or 0 if it cannot be. */
function semidefiniteSign(matrix: SparseMatrix, { team }: SolverContext): number {
  if (!traitsOf(matrix, team).symmetric) return 0;
  const diagonal = diagonalOf(matrix);
  return diagonal.every((entry) => entry >= 0) ? 1 : diagonal.every((entry) => entry <= 0) ? -1 : 0;
}

/**
 * Solves (A + i B) z = c, on vectors that hold the real parts and then the imaginary ones. If A and B are symmetric and
 * semidefinite it iterates with the two-by-two preconditioner, and the settings choose the solver for |A| + |B|. Any
 * other system, and one on which that fails, is solved in its real form.
 */
export class ComplexSolver implements LinearSolver {
  private iteration?: { inner: MatrixSolver; solve: LinearSolver['solve']; parts: { release(): void }[] };
  private whole?: MatrixSolver;

  constructor(
    private readonly real: SparseMatrix,
    private readonly imaginary: Float64Array,
    private readonly settings: SolverSettings,
    private readonly context: SolverContext,
  ) {
    const [signA, signB] = [real, withValues(real, imaginary)].map((part) => semidefiniteSign(part, context));
    try {
      if (signA !== 0 && signB !== 0 && !isDirect(settings.method ?? 'auto')) this.setUpIteration(signA, signB);
    } catch (error) {
      if (!(error instanceof NumericalError)) throw error;
    }
  }

  get description(): string {
    if (this.iteration) return `gcg-mr with two-by-two (${this.iteration.inner.description})`;
    return this.realSolver().description;
  }

  apply(out: Float64Array, b: Float64Array): void {
    this.solve(out, b);
  }

  solve(x: Float64Array, b: Float64Array, options?: SolveOptions): SolveResult {
    try {
      if (this.iteration) return this.iteration.solve(x, b, options);
    } catch (error) {
      if (!(error instanceof NumericalError)) throw error;
      this.context.warn?.(`${error.message}; solving the real form of the system instead`);
      this.release();
      return this.solve(x, b, { ...options, guess: false });
    }
    return this.realSolver().solve(x, b, options);
  }

  release(): void {
    for (const part of this.iteration?.parts ?? []) part.release();
    this.whole?.release();
    this.iteration = this.whole = undefined;
  }

  private realSolver(): MatrixSolver {
    const { team, warn, independent } = this.context;
    // Multigrid knows nothing of the coupling between the two parts, so the default is to factor.
    const { method = 'auto', preconditioner = 'auto' } = this.settings;
    const settings =
      method === 'auto' && preconditioner === 'auto' ? { ...this.settings, method: 'direct' as const } : this.settings;
    this.whole ??= createSolver(realForm(this.real, this.real.values, this.imaginary), settings, {
      team,
      warn,
      independent,
    });
    return this.whole;
  }

  /** With s, t the signs of A and B, the system is that of |A| + i |B| for (x, s t y), with the data (s f, t g). */
  private setUpIteration(signA: number, signB: number): void {
    const { real, imaginary, settings, context } = this;
    const { team } = context;
    const positive = withValues(
      real,
      real.values.map((value) => signA * value),
    );
    const sum = withValues(
      real,
      positive.values.map((value, k) => value + signB * imaginary[k]),
    );
    const inner = createSolver(
      sum,
      { ...settings, tolerance: INNER_TOLERANCE },
      { ...context, solves: 8 * (context.solves ?? 1) },
    );
    const [half, space] = [1, 2].map((blocks) => new VectorSpace(blocks * real.rowCount, team));
    const a = new SparseOperator(positive, team);
    const operator = new SparseOperator(realForm(real, real.values, imaginary), team);
    const twoByTwo = new TwoByTwoPreconditioner(half, { a, beta: 1, solver: inner });
    const signed = space.create();
    const apply = (out: Float64Array, input: Float64Array): void => {
      const [[f, g], [signedF, signedG], [, y]] = [input, signed, out].map(halves);
      half.combine(signedF, [signA, f]);
      half.combine(signedG, [signB, g]);
      twoByTwo.apply(out, signed);
      half.combine(y, [signA * signB, y]);
    };
    const { tolerance } = settings;
    const outer = new KrylovSolver(space, operator, {
      method: 'gcg-mr',
      preconditioner: { apply },
      tolerance,
      iterations: PATIENCE,
    });
    const parts = [outer, { release: () => space.discard(signed) }, twoByTwo, operator, a, space, half, inner];
    this.iteration = { inner, solve: (x, b, options) => outer.solve(x, b, options), parts };
  }
}
