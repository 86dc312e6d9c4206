import { formatNumber, NumericalError } from '@partita/diagnostics';

/** A linear map between vectors on a team's heap. Matrices, preconditioners and solvers all are one. */
export interface LinearOperator {
  /** Overwrites `out` with the image of `x`. They must be different vectors. */
  apply(out: Float64Array, x: Float64Array): void;
}

/** An operator made from a matrix. It reads the values when it is set up and in `update`, and keeps the pattern. */
export interface MatrixOperator extends LinearOperator {
  /** Takes new values on the same pattern. */
  update(values: Float64Array): void;
  /** Gives back its memory on the heap. */
  release(): void;
}

export interface SolveOptions {
  /** Replaces the solver's relative tolerance for this solve. */
  readonly tolerance?: number;
  /** Whether `x` holds a first guess. Otherwise the solve starts from zero. */
  readonly guess?: boolean;
}

export interface SolveResult {
  /** Zero for a direct solve that needed no refinement. */
  readonly iterations: number;
  /** The norm of b - A x relative to that of b. */
  readonly residual: number;
  /** The relative residual at the start and after each iteration. */
  readonly history: readonly number[];
  /** Whether the residual is above the tolerance because it is no larger than the rounding error of computing A x. */
  readonly limitedByRounding: boolean;
  /** Whether some rows, as of a penalty, are so large that the norm of a residual says nothing of the others. */
  readonly hidesRows?: boolean;
  /** For a singular matrix: the uniform source that was taken from b to make it balance. The residual is of the rest. */
  readonly source?: Float64Array;
}

/** Solves A x = b for any number of right-hand sides. Its `apply` solves too, so it can precondition another solver. */
export interface LinearSolver extends LinearOperator {
  /** Throws a `NumericalError` unless it succeeds. */
  solve(x: Float64Array, b: Float64Array, options?: SolveOptions): SolveResult;
  release(): void;
}

export interface MatrixSolver extends LinearSolver, MatrixOperator {
  /** The method in use, such as `cg with amg` or `cholesky`. */
  readonly description: string;
}

const MOST_RESIDUALS_SHOWN = 10;

/** An iteration stalled, diverged or broke down. */
export class ConvergenceError extends NumericalError {
  constructor(
    /** What happened, without the history. */
    readonly reason: string,
    /** The residual at the start and after each iteration. */
    readonly history: readonly number[],
  ) {
    const count = Math.min(history.length, MOST_RESIDUALS_SHOWN);
    const samples = Array.from({ length: count }, (_, i) => {
      const iteration = Math.round((i * (history.length - 1)) / Math.max(1, count - 1));
      return `${iteration}: ${formatNumber(history[iteration], 2)}`;
    });
    super(`${reason}; residual by iteration: ${samples.join(', ')}`);
  }
}
