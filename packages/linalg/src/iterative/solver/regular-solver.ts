import { NumericalError } from '@partita/diagnostics';
import type { Team } from '@partita/parallel';
import { type SparseMatrix, withValues } from '../../sparse-matrix.ts';
import { VectorSpace } from '../../vector-space.ts';
import { Multigrid } from '../amg/multigrid.ts';
import { KrylovSolver } from '../krylov/krylov-solver.ts';
import {
  ConvergenceError,
  type LinearOperator,
  type MatrixSolver,
  type SolveOptions,
  type SolveResult,
} from '../operator.ts';
import { Schwarz } from '../schwarz/schwarz.ts';
import { SparseOperator } from '../sparse/sparse-operator.ts';
import { type Traits, traitsOf } from '../sparse/traits.ts';
import { Factorization } from './factorization.ts';
import type { MatrixHints } from './hints.ts';
import { Jacobi } from './jacobi.ts';
import type { SolverSettings } from './settings.ts';
import { chooseStrategy, favoursFactoring, isAutomatic, type Strategy, widestFront } from './strategy.ts';

export interface SolverContext extends MatrixHints {
  /** The vectors of `solve` must lie on its heap. */
  readonly team: Team;
  /** Hears when the default method gives up an iteration. */
  readonly warn?: (message: string) => void;
}

interface Preconditioner extends LinearOperator {
  update(values: Float64Array, traits: Traits): void;
  release(): void;
}

/** Multigrid that needs more iterations than this does not suit the matrix. */
const PATIENCE = 300;
/** A factorization that leaves a residual after this many refinements is of a singular matrix. */
const REFINEMENTS = 10;
/** A refreshed preconditioner is built anew once it converges this many times more slowly than at first. */
const AGEING = 1.5;
const NO_SOLUTION = 'its factors give no solution; a boundary condition may be missing';

/** Solves with a regular matrix. Every strategy is a Krylov method: a factorization is an exact preconditioner. */
export class RegularSolver implements MatrixSolver {
  private readonly space: VectorSpace;
  private readonly operator: SparseOperator;
  private traits: Traits;
  private active?: { strategy: Strategy; preconditioner?: Preconditioner; krylov: KrylovSolver };
  private hasFailed = false;
  private front?: number;
  /** Solves with the present values, and the iterations for each digit when the preconditioner was new. */
  private solves = 0;
  private freshPace?: number;
  private isRefreshed = false;
  private isStale = false;

  constructor(
    private matrix: SparseMatrix,
    private readonly settings: SolverSettings,
    private readonly context: SolverContext,
  ) {
    this.traits = traitsOf(matrix, context.team);
    this.space = new VectorSpace(matrix.rowCount, context.team);
    this.operator = new SparseOperator(matrix, context.team);
    try {
      this.prepare(this.choose(context.solves ?? 1));
    } catch (error) {
      this.release();
      throw error;
    }
  }

  get description(): string {
    const { strategy, preconditioner } = this.current;
    if (preconditioner instanceof Factorization) return preconditioner.description;
    return strategy.preconditioner === 'none' ? strategy.method : `${strategy.method} with ${strategy.preconditioner}`;
  }

  update(values: Float64Array): void {
    this.matrix = withValues(this.matrix, values);
    this.traits = traitsOf(this.matrix, this.context.team);
    this.operator.update(values);
    const strategy = this.choose(Math.max(this.solves, this.context.solves ?? 1));
    this.solves = 0;
    this.prepare(strategy);
  }

  /** A factorization is applied without a check of the residual, as befits a preconditioner. */
  apply(out: Float64Array, b: Float64Array): void {
    const { preconditioner } = this.current;
    if (!(preconditioner instanceof Factorization)) return void this.solve(out, b);
    this.solves++;
    preconditioner.apply(out, b);
  }

  solve(x: Float64Array, b: Float64Array, options: SolveOptions = {}): SolveResult {
    // Factoring as soon as it would have paid so far never costs more than twice the better choice.
    if (++this.solves > 1 && this.isIterating && !this.choose(this.solves).preconditioner) {
      this.adopt({ method: 'direct' });
    }
    for (let { guess } = options; ; guess = false) {
      const { strategy, preconditioner, krylov } = this.current;
      const isFactored = preconditioner instanceof Factorization;
      try {
        if (isFactored) preconditioner.apply(x, b);
        const result = krylov.solve(x, b, { ...options, guess: guess || isFactored });
        this.notePace(result);
        return result;
      } catch (error) {
        if (!(error instanceof ConvergenceError)) throw error;
        if (isFactored)
          throw new ConvergenceError(`the matrix is singular, or nearly so: ${NO_SOLUTION}`, error.history);
        if (this.isRefreshed) this.adopt(strategy);
        else this.giveUpIterating(error);
      }
    }
  }

  release(): void {
    this.dismiss();
    this.operator.release();
    this.space.release();
  }

  private get current() {
    if (!this.active) throw new Error('the solver has no usable matrix');
    return this.active;
  }

  private get isIterating(): boolean {
    return this.active?.strategy.preconditioner !== undefined;
  }

  private choose(solves: number): Strategy {
    const front = (): number => {
      this.front ??= widestFront(this.matrix);
      return this.front;
    };
    const factoringPays = (): boolean => this.hasFailed || favoursFactoring(this.matrix, this.traits, solves, front);
    return chooseStrategy(this.settings, this.traits, factoringPays);
  }

  /** Refreshes the preconditioner if the strategy stays, and otherwise builds one. */
  private prepare(strategy: Strategy): void {
    const { active } = this;
    const isSame =
      active?.strategy.method === strategy.method && active.strategy.preconditioner === strategy.preconditioner;
    try {
      if (isSame && !this.isStale) {
        this.isRefreshed = this.isIterating;
        active.preconditioner?.update(this.matrix.values, this.traits);
      } else this.adopt(strategy);
    } catch (error) {
      this.dismiss();
      if (!strategy.preconditioner) throw error;
      this.giveUpIterating(error);
    }
  }

  private adopt(strategy: Strategy): void {
    this.dismiss();
    const { tolerance, restart, iterations = isAutomatic(this.settings) ? PATIENCE : undefined } = this.settings;
    const preconditioner = this.precondition(strategy);
    const method = strategy.preconditioner ? { method: strategy.method, iterations, restart } : undefined;
    const refinement = { method: 'gmres', iterations: REFINEMENTS } as const;
    const krylov = new KrylovSolver(this.space, this.operator, {
      ...(method ?? refinement),
      tolerance,
      preconditioner,
    });
    this.active = { strategy, preconditioner, krylov };
    [this.freshPace, this.isRefreshed, this.isStale] = [undefined, false, false];
  }

  private precondition(strategy: Strategy): Preconditioner | undefined {
    const { matrix, operator, traits, settings, context } = this;
    const { team } = context;
    switch (strategy.preconditioner) {
      case undefined:
        return new Factorization(matrix, team.heap, traits, strategy.method, context);
      case 'amg':
        return new Multigrid(matrix, team, { ...context, ...settings, operator, traits });
      case 'schwarz':
        return new Schwarz(matrix, this.space, operator, traits, { ...context, ...settings });
      case 'jacobi':
        return new Jacobi(matrix, team.heap, operator);
      case 'none':
        return undefined;
    }
  }

  private dismiss(): void {
    this.active?.preconditioner?.release();
    this.active?.krylov.release();
    this.active = undefined;
  }

  private notePace({ iterations, history }: SolveResult): void {
    if (iterations < 3) return;
    const pace = iterations / Math.log10(history[0] / history[iterations]);
    this.freshPace ??= pace;
    this.isStale = this.isRefreshed && pace > AGEING * this.freshPace;
  }

  private giveUpIterating(error: unknown): void {
    if (!(error instanceof NumericalError) || !isAutomatic(this.settings)) throw error;
    const reason = error instanceof ConvergenceError ? error.reason : error.message;
    this.context.warn?.(`${reason}; factoring the matrix instead`);
    this.hasFailed = true;
    this.adopt({ method: 'direct' });
  }
}
