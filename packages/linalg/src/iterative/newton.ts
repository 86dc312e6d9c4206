import { formatNumber, NumericalError } from '@partita/diagnostics';
import type { VectorSpace } from '../vector-space.ts';
import { ConvergenceError, type LinearSolver } from './operator.ts';

/** A system F(x) = 0. */
export interface NonlinearProblem {
  /** Sets `out` to F(x). Values that are not finite make the step shorter. */
  residual(out: Float64Array, x: Float64Array): void;
  /** A solver for the Jacobian at `x`, where the residual was last evaluated. It stays the problem's to release. */
  linearize(x: Float64Array): Pick<LinearSolver, 'solve'>;
}

export interface NewtonOptions {
  /** Stops when the residual has fallen by this factor. Default 1e-8. */
  readonly tolerance?: number;
  /** Stops when the residual's norm is below this. Default 0. */
  readonly absoluteTolerance?: number;
  /** Stops after an update whose norm is below this times the solution's. Default 1e-12. */
  readonly updateTolerance?: number;
  /** Stops after an update whose norm is below this. Default 0. */
  readonly absoluteUpdateTolerance?: number;
  /** The most iterations. Default 50. */
  readonly iterations?: number;
  /** Stops after this many undamped iterations, converged or not, for a caller that iterates around the solve. */
  readonly stopAfter?: number;
  /** Whether to shorten steps until the residual falls. Default true. */
  readonly lineSearch?: boolean;
  /** Whether to keep a Jacobian, also from one solve to the next, while the residual falls fast. Default false. */
  readonly reuseJacobian?: boolean;
  /** The linear solves' tolerance; `adaptive` asks only for what the next iterate can use. Default: the solver's own. */
  readonly linearTolerance?: number | 'adaptive';
}

export interface NewtonResult {
  readonly iterations: number;
  readonly linearIterations: number;
  readonly jacobians: number;
  /** The residual's norm at the start and after each iteration. */
  readonly history: readonly number[];
}

/** Armijo's condition: a step must achieve this share of the decrease that the linear model promises. */
const SUFFICIENT_DECREASE = 1e-4;
const SHORTEST_STEP = 1e-8;
/** An old Jacobian is kept while each iteration leaves at most this share of the residual. */
const FAST_CONTRACTION = 0.2;
const LOOSEST_LINEAR_TOLERANCE = 1e-2;
/** A relative update this small that does not lower the residual shows that only rounding is left. */
const ROUNDING_UPDATE = 1e-8;
/** Where the residual hides rows, the relative update must fall below `settled`, or stop falling below `noise`. */
const HIDDEN_ROWS_UPDATE = { settled: 1e-6, noise: 1e-3 };

/** Newton's method, damped by backtracking until the residual or the next update is smaller. */
export class Newton {
  private readonly residual: Float64Array;
  private readonly update: Float64Array;
  private readonly start: Float64Array;
  private jacobian?: Pick<LinearSolver, 'solve'>;
  /** The part of the residual that no update can remove while the Jacobian is singular. */
  private source?: Float64Array;

  constructor(
    private readonly space: VectorSpace,
    private readonly problem: NonlinearProblem,
    private readonly options: NewtonOptions = {},
  ) {
    [this.residual, this.update, this.start] = [space.create(), space.create(), space.create()];
  }

  /** Improves the guess `x` to a solution, or throws a `ConvergenceError`. */
  solve(x: Float64Array, overrides: NewtonOptions = {}): NewtonResult {
    const { space, residual, update, start } = this;
    const options = { ...this.options, ...overrides };
    const { tolerance = 1e-8, absoluteTolerance = 0, updateTolerance = 1e-12, absoluteUpdateTolerance = 0 } = options;
    const { iterations: limit = 50, lineSearch = true, reuseJacobian = false, linearTolerance } = options;
    this.source = undefined;
    const history = [this.evaluate(x)];
    const result = { iterations: 0, linearIterations: 0, jacobians: 0, history };
    const failure = (what: string): ConvergenceError => {
      this.forgetJacobian();
      return new ConvergenceError(`Newton's method ${what}`, history);
    };
    if (!Number.isFinite(history[0])) throw failure('cannot start: the residual of the first guess is not finite');
    const target = Math.max(absoluteTolerance, tolerance * history[0]);

    let stepsLeft = options.stopAfter ?? Number.POSITIVE_INFINITY;
    let [isInDoubt, lastChange, reach] = [false, Number.POSITIVE_INFINITY, 0];
    for (let norm = history[0]; (norm > target || isInDoubt) && stepsLeft > 0; ) {
      if (result.iterations >= limit) throw failure(`had not converged after ${limit} iterations`);
      const isFresh = !reuseJacobian || !this.jacobian;
      try {
        if (isFresh || !this.jacobian) {
          this.jacobian = this.problem.linearize(x);
          result.jacobians++;
        }
        const forcing = linearTolerance === 'adaptive' ? forcingTerm(history, target) : linearTolerance;
        const { iterations, source, hidesRows = false } = this.jacobian.solve(update, residual, { tolerance: forcing });
        result.linearIterations += iterations;
        isInDoubt = hidesRows;
        const before: Float64Array | undefined = this.source;
        this.source = source?.map((value, i) => value + (before?.[i] ?? 0));
        if (before && !source) {
          norm = this.evaluate(x);
          continue;
        }
      } catch (error) {
        if (!(error instanceof NumericalError)) throw error;
        throw failure(`failed in iteration ${result.iterations + 1} (${error.message})`);
      }

      space.copy(start, x);
      let next = this.tryStep(x, 1);
      const [change, size] = [space.norm(update), space.norm(x)];
      // A solution of zero has no size to hold the updates against.
      if (result.iterations === 0) reach = space.norm(start);
      const isAtRounding = isFresh && next > norm / 2 && change <= ROUNDING_UPDATE * size && updateTolerance > 0;
      const isNoise = isFresh && norm <= target && change > lastChange / 2 && change <= HIDDEN_ROWS_UPDATE.noise * size;
      isInDoubt &&= change > Math.max(tolerance, HIDDEN_ROWS_UPDATE.settled) * Math.max(size, reach);
      const isDone = isAtRounding || isNoise || (next <= target && norm <= target && !isInDoubt);
      const isSettled =
        Number.isFinite(next) && (isDone || change <= Math.max(absoluteUpdateTolerance, updateTolerance * size));
      if (!isSettled && !isFresh && !(next < norm)) {
        this.tryStep(x, 0);
        this.forgetJacobian();
        continue;
      }
      let step = 1;
      while (lineSearch && !isSettled && !(next <= (1 - SUFFICIENT_DECREASE * step) * norm)) {
        if (Number.isFinite(next) && this.nextUpdateNorm() <= (1 - step / 4) * change) break;
        step = shorten(step, norm, next);
        if (step < SHORTEST_STEP) {
          space.copy(x, start);
          const cause = 'the problem may have no solution near this guess';
          throw failure(`stalled: no step lowers the residual from ${formatNumber(norm, 2)}; ${cause}`);
        }
        next = this.tryStep(x, step);
      }
      history.push(next);
      result.iterations++;
      if (step === 1) stepsLeft--;
      if (!Number.isFinite(next)) throw failure('diverged: the residual is not finite');
      if (isSettled) break;
      if (next > FAST_CONTRACTION * norm) this.forgetJacobian();
      [norm, lastChange] = [next, change];
    }
    return result;
  }

  /** Makes the next iteration linearize afresh, as it should after a change of the time step. */
  forgetJacobian(): void {
    this.jacobian = undefined;
  }

  release(): void {
    this.space.discard(this.residual, this.update, this.start);
  }

  /**
   * The update that the present Jacobian would make next. If it is smaller than the last, the step is good although the
   * residual grew, as it does when a stiff body turns: the natural monotonicity test of Deuflhard (2004).
   */
  private nextUpdateNorm(): number {
    const next = this.space.create();
    try {
      this.jacobian?.solve(next, this.residual, { tolerance: LOOSEST_LINEAR_TOLERANCE ** 2 });
      return this.space.norm(next);
    } catch (error) {
      if (error instanceof NumericalError) return Number.POSITIVE_INFINITY;
      throw error;
    } finally {
      this.space.discard(next);
    }
  }

  private evaluate(x: Float64Array): number {
    const { residual, source } = this;
    this.problem.residual(residual, x);
    if (source) for (let i = 0; i < source.length; i++) residual[i] -= source[i];
    return this.space.norm(residual);
  }

  private tryStep(x: Float64Array, step: number): number {
    this.space.combine(x, [1, this.start], [-step, this.update]);
    return this.evaluate(x);
  }
}

/** The minimum of the parabola that fits the squared residual along the update, kept within a tenth to a half of `step`. */
function shorten(step: number, norm: number, normAtStep: number): number {
  const minimum = step ** 2 / ((normAtStep / norm) ** 2 - 1 + 2 * step);
  return minimum > step / 10 ? Math.min(minimum, step / 2) : step / 10;
}

/** The second choice of Eisenstat and Walker (1996), but no tighter than reaching `target` needs. */
function forcingTerm(history: readonly number[], target: number): number {
  const [norm, previous = norm] = history.slice(-2).reverse();
  return Math.min(LOOSEST_LINEAR_TOLERANCE, Math.max(0.9 * (norm / previous) ** 2, (0.1 * target) / norm));
}
