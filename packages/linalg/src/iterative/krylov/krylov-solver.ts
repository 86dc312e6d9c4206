import { formatNumber, NumericalError } from '@partita/diagnostics';
import type { VectorSpace } from '../../vector-space.ts';
import {
  ConvergenceError,
  type LinearOperator,
  type LinearSolver,
  type SolveOptions,
  type SolveResult,
} from '../operator.ts';
import { cg } from './cg.ts';
import { gcgMr } from './gcg-mr.ts';
import { gmres } from './gmres.ts';
import type { Iteration } from './method.ts';
import { minres } from './minres.ts';

const METHODS = { cg, minres, gmres, 'gcg-mr': gcgMr };

export type KrylovName = keyof typeof METHODS;

export interface KrylovOptions {
  /** `gmres` and `gcg-mr` allow a preconditioner that varies, such as another iteration. */
  readonly method: KrylovName;
  readonly preconditioner?: LinearOperator;
  /** The residual to reach, relative to the right-hand side. Default 1e-8. */
  readonly tolerance?: number;
  /** The most iterations of one solve. Default 1000. */
  readonly iterations?: number;
  /** The iterations after which `gmres` and `gcg-mr` start afresh; each stores two vectors. Default 100. */
  readonly restart?: number;
  /** For a solve inside a preconditioner: it does not verify its residual, and running out of iterations is no failure. */
  readonly inner?: boolean;
}

export const DEFAULT_TOLERANCE = 1e-8;
/** The residual has diverged when it has grown by this factor. */
const DIVERGENCE = 1e12;
/** A run between restarts that leaves more than this share of the residual has stalled. */
const STALL = 0.999;
/** Rounding excuses no relative residual above this: the solution of a singular system is huge, and so is its rounding. */
const WORST_ROUNDING = 1e-3;

/** A Krylov method with its stopping tests. Success is judged by the residual b - A x, never by a recurrence for it. */
export class KrylovSolver implements LinearSolver {
  /** Totals over the solver's life. */
  readonly counts = { solves: 0, iterations: 0 };
  private readonly residual: Float64Array;
  private readonly work: Float64Array[] = [];

  constructor(
    private readonly space: VectorSpace,
    private readonly operator: LinearOperator,
    private readonly options: KrylovOptions,
  ) {
    this.residual = space.create();
  }

  apply(out: Float64Array, b: Float64Array): void {
    this.solve(out, b);
  }

  solve(x: Float64Array, b: Float64Array, { tolerance: wanted, guess = false }: SolveOptions = {}): SolveResult {
    const { space, operator, residual, options } = this;
    const { method, iterations: limit = 1000, restart = 100, inner = false } = options;
    const tolerance = wanted ?? options.tolerance ?? DEFAULT_TOLERANCE;
    const scale = space.norm(b);
    if (!Number.isFinite(scale)) throw new NumericalError('the right-hand side of a linear system is not finite');
    this.counts.solves++;

    // A guess that is worse than zero would only cost iterations and accuracy.
    const history = [scale === 0 ? 0 : guess ? this.measure(x, b) / scale : 1];
    if (scale === 0 || !(history[0] < 1)) {
      history[0] = Math.sign(scale);
      space.fill(x, 0);
      space.copy(residual, b);
    }
    const count = (): number => history.length - 1;
    const result = (limitedByRounding = false): SolveResult => {
      return { iterations: count(), residual: history[count()], history, limitedByRounding };
    };
    const failure = (event: string, cause: string): ConvergenceError =>
      new ConvergenceError(`the linear solver (${method}) ${event} after ${count()} iterations: ${cause}`, history);

    let target = tolerance;
    const iteration: Iteration = {
      space,
      operator,
      restart,
      preconditioner: options.preconditioner ?? { apply: (out, r) => space.copy(out, r) },
      vector: (index) => this.vector(index),
      isDone: (norm) => {
        history.push(norm / scale);
        this.counts.iterations++;
        if (!Number.isFinite(norm)) throw failure('broke down', 'the residual is not finite');
        if (norm > DIVERGENCE * scale) throw failure('diverged', 'the matrix may be singular');
        return norm <= target * scale || count() >= limit;
      },
    };

    for (let before = history[0]; before > tolerance; before = history[count()]) {
      const breakdown = METHODS[method](iteration, x, residual, before * scale);
      const claimed = history[count()];
      if (inner && (claimed <= tolerance || count() >= limit)) break;
      const reached = this.measure(x, b) / scale;
      history[count()] = reached;
      if (reached <= tolerance) break;
      if (reached <= WORST_ROUNDING && (claimed < reached / 2 || breakdown || reached > STALL * before)) {
        const noise = this.roundingNoise(x, b) / scale;
        if (reached <= 3 * noise) return result(true);
        target = Math.max(tolerance, noise / 2);
      }
      if (breakdown) throw failure('broke down', breakdown);
      const gap = `the relative residual is ${formatNumber(reached, 2)}, and the tolerance ${formatNumber(tolerance)}`;
      if (count() >= limit) throw failure('had not converged', gap);
      if (!(reached <= STALL * before)) throw failure('stalled', gap);
    }
    return result();
  }

  /** Gives back the work vectors. The space, the operator and the preconditioner stay the caller's. */
  release(): void {
    this.space.discard(this.residual, ...this.work);
  }

  private vector(index: number): Float64Array {
    while (this.work.length <= index) this.work.push(this.space.create());
    return this.work[index];
  }

  /** Sets the residual to b - A x, and gives its norm. */
  private measure(x: Float64Array, b: Float64Array): number {
    const { space, residual } = this;
    this.operator.apply(residual, x);
    space.combine(residual, [1, b], [-1, residual]);
    return space.norm(residual);
  }

  /** How far the residual moves when it is computed from a multiple of x, which changes nothing but the rounding. */
  private roundingNoise(x: Float64Array, b: Float64Array): number {
    const { space } = this;
    const [multiple, difference] = [this.vector(0), this.vector(1)];
    space.combine(multiple, [Math.SQRT2, x]);
    this.operator.apply(difference, multiple);
    space.combine(difference, [1, b], [-1 / Math.SQRT2, difference], [-1, this.residual]);
    return space.norm(difference);
  }
}
