import { InputError, NumericalError, unknownName } from '@partita/diagnostics';
import { Team } from '@partita/parallel';
import type { LinearSolver, MatrixSolver, SolveResult } from '../iterative/operator.ts';
import { ComplexSolver } from '../iterative/solver/complex-solver.ts';
import { createSolver } from '../iterative/solver/create-solver.ts';
import { constraintComponents } from '../iterative/solver/hints.ts';
import type { SolverContext } from '../iterative/solver/regular-solver.ts';
import { readSolverSettings, SETTING_NAMES, type SolverSettings } from '../iterative/solver/settings.ts';
import { halves } from '../iterative/two-by-two.ts';
import { largestSize } from '../largest-size.ts';
import {
  HINT_NAMES,
  type HintsLike,
  inOrder,
  type Matrix,
  type MatrixLike,
  toHints,
  toMatrix,
  toNumbers,
  toVector,
  type VectorLike,
} from './arguments.ts';

/** Writes an approximate solution for `residual` to `out`. With `gmres` and `gcg-mr` it may vary from call to call. */
export type OwnPreconditioner = (out: Float64Array, residual: Float64Array) => void;

/** The settings of a solver, and what is known of the matrix besides its entries. */
export interface SolverOptions extends Omit<SolverSettings, 'preconditioner'>, HintsLike {
  preconditioner?: SolverSettings['preconditioner'] | OwnPreconditioner;
}

/** What a solve gives: the solution, and how it was found. */
export interface Solution extends Omit<SolveResult, 'source' | 'hidesRows'> {
  /** The solution, or its real part. */
  readonly x: Float64Array;
  /** Its imaginary part, if the system is complex. */
  readonly imaginary?: Float64Array;
  /** The method that found it, such as `cg with amg` or `cholesky`. */
  readonly method: string;
  /** Methods that were given up, and data that were corrected to balance. */
  readonly warnings: readonly string[];
}

/** Solves systems with one matrix, or with several on one pattern, on plain arrays. */
export class Solver {
  private readonly settings: SolverSettings;
  private readonly context: SolverContext;
  private readonly warnings: string[] = [];
  /** With its entries in the user's order. */
  private matrix: Matrix;
  private realSolver?: MatrixSolver;
  private solver?: LinearSolver & { readonly description: string };
  private isClosed = false;

  private constructor(matrix: MatrixLike, options: SolverOptions, team: Team) {
    const names = [...SETTING_NAMES, ...HINT_NAMES];
    const unknown = Object.keys(options).find((name) => !names.includes(name));
    if (unknown !== undefined) throw new InputError(unknownName('option', unknown, names));
    const { preconditioner, method = 'auto' } = options;
    const precondition = typeof preconditioner === 'function' ? preconditioner : undefined;
    const chosen: SolverSettings =
      typeof preconditioner === 'function'
        ? { method: method === 'auto' ? 'gmres' : method, preconditioner: 'none' }
        : { preconditioner };
    this.settings = readSolverSettings({ ...options, preconditioner: undefined, ...chosen }, (value) => value);
    this.matrix = toMatrix(matrix);
    const { rowCount, columnCount } = this.matrix;
    if (rowCount !== columnCount || rowCount === 0) {
      throw new InputError(`the matrix must be square and not empty, but is ${rowCount} x ${columnCount}`);
    }
    const hints = toHints(options, rowCount);
    const ordered = inOrder(this.matrix);
    const components = hints.components ?? constraintComponents(ordered);
    this.context = {
      ...hints,
      components,
      team,
      precondition,
      independent: true,
      hasExactData: true,
      warn: (message) => this.warnings.push(message),
    };
    this.prepare(ordered);
  }

  /** A solver on the calling thread. */
  static create(matrix: MatrixLike, options: SolverOptions = {}): Solver {
    return new Solver(matrix, options, new Team());
  }

  /** A solver on so many threads, which `close` ends. Its results have the same bits on any number. */
  static async start(
    matrix: MatrixLike,
    { threads, ...options }: SolverOptions & { threads: number },
  ): Promise<Solver> {
    if (!Number.isInteger(threads) || threads < 1) {
      throw new InputError(`threads must be a whole number of at least 1, but is ${threads}`);
    }
    const team = await Team.start(threads);
    try {
      return new Solver(matrix, options, team);
    } catch (error) {
      await team.close();
      throw error;
    }
  }

  /** Takes new values, in the order of the matrix's own, and reuses the work that depends on the pattern alone. */
  update(values: ArrayLike<number>, imaginary?: ArrayLike<number>): void {
    this.checkOpen();
    const { length } = this.matrix.values;
    const parts = {
      values: toNumbers('values', values, length),
      imaginary: imaginary && toNumbers('imaginary', imaginary, length),
    };
    this.matrix = { ...this.matrix, ...parts };
    this.prepare(inOrder(this.matrix));
  }

  /** Throws a `NumericalError` unless it finds a solution. An iteration starts from `guess`, or from zero. */
  solve(rhs: VectorLike, guess?: VectorLike): Solution {
    this.checkOpen();
    const { solver, matrix } = this;
    if (!solver) throw new InputError('the last update failed, so the solver has no matrix');
    const b = toVector('the right-hand side', rhs, matrix.rowCount);
    const start = guess && toVector('the guess', guess, matrix.rowCount);
    if (b.imaginary && !matrix.imaginary) {
      const real = this.solve(b.real, start?.real);
      const imaginary = this.solve(b.imaginary, start?.imaginary);
      const worse = real.residual > imaginary.residual ? real : imaginary;
      return { ...worse, x: real.x, imaginary: imaginary.x, warnings: [...real.warnings, ...imaginary.warnings] };
    }
    const { heap } = this.context.team;
    // A power of two changes no digit, and keeps the squares in norms within range.
    const largest = Math.max(...[b.real, b.imaginary ?? b.real].map(largestSize));
    const unit = 2 ** Math.floor(Math.log2(largest || 1));
    const [x, data] = [start, b].map((vector) => {
      const numbers = heap.float64(matrix.rowCount * (matrix.imaginary ? 2 : 1));
      if (vector) numbers.set(vector.real);
      if (vector?.imaginary && matrix.imaginary) numbers.set(vector.imaginary, matrix.rowCount);
      for (let i = 0; i < numbers.length; i++) numbers[i] /= unit;
      return numbers;
    });
    try {
      const { source: _, hidesRows: __, ...result } = solver.solve(x, data, { guess: start !== undefined });
      const solution = x.map((value) => value * unit);
      if (!solution.every(Number.isFinite)) throw new NumericalError('the solution is too large for double precision');
      const [real, imaginary] = matrix.imaginary ? halves(solution) : [solution];
      const notes = { method: solver.description, warnings: this.warnings.splice(0) };
      return { x: real, ...(imaginary && { imaginary }), ...result, ...notes };
    } finally {
      heap.release(x, data);
    }
  }

  async close(): Promise<void> {
    this.isClosed = true;
    this.solver = this.realSolver = undefined;
    await this.context.team.close();
  }

  private checkOpen(): void {
    if (this.isClosed) throw new InputError('the solver is closed');
  }

  private prepare(matrix: Matrix): void {
    const { settings, context } = this;
    if (this.solver !== this.realSolver) this.solver?.release();
    this.solver = undefined;
    if (matrix.imaginary) {
      if (context.precondition) throw new InputError('a function can precondition only a real matrix');
      this.solver = new ComplexSolver(matrix, matrix.imaginary, settings, context);
      return;
    }
    if (this.realSolver) this.realSolver.update(matrix.values);
    else this.realSolver = createSolver(matrix, settings, context);
    this.solver = this.realSolver;
  }
}

/** Solves A x = b, by the method that the options name or that suits the matrix. */
export function solve(matrix: MatrixLike, rhs: VectorLike, options: SolverOptions = {}): Solution {
  return Solver.create(matrix, options).solve(rhs);
}
