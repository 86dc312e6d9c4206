import { NumericalError } from '@partita/diagnostics';
import type { Distribution, Team } from '@partita/parallel';
import { type SparseMatrix, withValues } from '../../sparse-matrix.ts';
import { VectorSpace } from '../../vector-space.ts';
import { Multigrid } from '../amg/multigrid.ts';
import { DEFAULT_TOLERANCE, KrylovSolver } from '../krylov/krylov-solver.ts';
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
import { Costs } from './costs.ts';
import { Factorization } from './factorization.ts';
import { correctHiddenRows, hasDominantRows } from './hidden-rows.ts';
import type { MatrixHints } from './hints.ts';
import { Jacobi } from './jacobi.ts';
import type { Entries } from './memory.ts';
import type { SolverSettings } from './settings.ts';
import { chooseStrategy, isAutomatic, type Strategy } from './strategy.ts';

export interface SolverContext extends MatrixHints {
  /** The vectors of `solve` must lie on its heap. */
  readonly team: Team;
  /** Present if the matrix and the vectors are one rank's part. */
  readonly distribution?: Distribution;
  /** The caller's own preconditioner, which takes the place of `none`. */
  readonly precondition?: LinearOperator['apply'];
  /** Whether each right-hand side stands alone. Otherwise they may be the shrinking residuals of one problem. */
  readonly independent?: boolean;
  /** Whether right-hand sides have no error of discretization, which would excuse a small imbalance. */
  readonly hasExactData?: boolean;
  /** The name of its entries in the snapshots of a run. It then keeps copies of the values while it iterates. */
  readonly savedAs?: string;
  /** Hears when the default method gives up an iteration, and when data are corrected to balance. */
  readonly warn?: (message: string) => void;
}

interface Preconditioner extends LinearOperator {
  update(values: Float64Array, traits: Traits): void;
  release(): void;
}

interface Setup {
  readonly strategy: Strategy;
  readonly preconditioner?: Preconditioner;
  readonly krylov: KrylovSolver;
  /** Whether the preconditioner was built for earlier values, and whether it has slowed down since. */
  isRefreshed?: boolean;
  isStale?: boolean;
  /** The iterations for each digit in the first solve. */
  firstPace?: number;
  /** For `save`: the values for which an iteration's preconditioner was built, and the present ones. */
  values?: { readonly first: Float64Array; readonly latest: Float64Array };
}

/** A factorization that leaves a residual after this many refinements is of a singular matrix. */
const REFINEMENT = { method: 'gmres', iterations: 10 } as const;
const SINGULAR = 'the matrix is singular, or nearly so: its factors give no solution';
/** A refreshed preconditioner is built anew once it converges this many times more slowly than at first. */
const AGEING = 1.5;

/** Solves with a regular matrix. Every strategy is a Krylov method: a factorization is an exact preconditioner. */
export class RegularSolver implements MatrixSolver {
  private readonly space: VectorSpace;
  private readonly operator: SparseOperator;
  /** For the default method, until it has turned to factoring; it never turns back. */
  private costs?: Costs;
  private traits: Traits;
  private active?: Setup;
  private hidesRows?: boolean;
  /** The solves with the present values, and the iterations to expect of the next. */
  private solves = 0;
  private iterations: number;

  constructor(
    private matrix: SparseMatrix,
    private readonly settings: SolverSettings,
    private readonly context: SolverContext,
    memory?: Entries,
  ) {
    this.traits = traitsOf(matrix, context.team);
    this.space = new VectorSpace(matrix.rowCount, context.team);
    this.operator = new SparseOperator(matrix, context.team);
    this.costs = isAutomatic(settings) ? new Costs(matrix, context) : undefined;
    this.iterations = context.nearNullSpace || context.components?.includes(1) ? 25 : 9;
    try {
      if (memory?.numbers.solves === undefined) this.prepare();
      else this.recall(memory);
    } catch (error) {
      this.release();
      throw error;
    }
  }

  get description(): string {
    if (!this.active) return 'none';
    const { strategy, preconditioner } = this.active;
    if (preconditioner instanceof Factorization) return preconditioner.description;
    return strategy.preconditioner === 'none' ? strategy.method : `${strategy.method} with ${strategy.preconditioner}`;
  }

  update(values: Float64Array): void {
    this.adopt(values);
    // A resumed run gives the values again where the unbroken one just kept them.
    if (this.active?.values?.latest.every((value, k) => value === values[k])) return;
    this.solves = 0;
    this.prepare();
  }

  /** A factorization is applied without a check of the residual, as befits a preconditioner. */
  apply(out: Float64Array, b: Float64Array): void {
    const preconditioner = this.active?.preconditioner;
    if (preconditioner instanceof Factorization) preconditioner.apply(out, b);
    else this.solve(out, b);
  }

  solve(x: Float64Array, b: Float64Array, options: SolveOptions = {}): SolveResult {
    // Factoring as soon as it would have paid so far never costs more than twice the better choice.
    if (++this.solves > 1 && this.costs && !this.choose().preconditioner) this.prepare();
    for (let { guess } = options; ; guess = false) {
      const { active } = this;
      if (!active) throw new NumericalError('the last matrix could not be solved with');
      const factors = active.preconditioner instanceof Factorization ? active.preconditioner : undefined;
      try {
        factors?.apply(x, b);
        const result = active.krylov.solve(x, b, { ...options, guess: guess || factors !== undefined });
        if (!factors) this.notePace(active, result);
        const { matrix, space, settings, context } = this;
        this.hidesRows ??= hasDominantRows(matrix, context.components);
        if (!this.hidesRows) return result;
        const tolerance = options.tolerance ?? settings.tolerance ?? DEFAULT_TOLERANCE;
        const corrected = factors
          ? result
          : correctHiddenRows({ matrix, space, solver: active.krylov }, x, b, tolerance, result);
        return { ...corrected, hidesRows: true };
      } catch (error) {
        if (!(error instanceof ConvergenceError)) throw error;
        if (factors) throw new ConvergenceError(SINGULAR, error.history);
        if (active.isRefreshed) active.isStale = true;
        else this.giveUpIterating(error);
        this.prepare();
      }
    }
  }

  release(): void {
    this.dismiss();
    this.operator.release();
    this.space.release();
  }

  /** All that its next solves depend on, besides the matrix. The vectors are never written to again. */
  memory(): Entries {
    const { solves, iterations, costs, active, description } = this;
    const { isRefreshed, isStale, firstPace = 0, values } = active ?? {};
    const flags = { weighs: costs, isLu: description === 'lu', isRefreshed, isStale };
    return {
      numbers: {
        solves,
        iterations,
        firstPace,
        ...Object.fromEntries(Object.entries(flags).map(([name, flag]) => [name, flag ? 1 : 0])),
      },
      vectors: values ? { first: values.first, ...(isRefreshed && { latest: values.latest }) } : {},
    };
  }

  /** Builds and refreshes the preconditioner as the saved solver had, and then takes the present values. */
  private recall({ numbers, vectors: { first, latest } }: Entries): void {
    const { values } = this.matrix;
    if (!numbers.weighs) this.costs = undefined;
    this.iterations = numbers.iterations;
    if (first?.length === values.length) {
      this.adopt(first);
      this.active = this.setUp(chooseStrategy(this.settings, this.traits, false));
      if (latest) {
        this.adopt(latest);
        this.refresh(this.active);
      }
      Object.assign(this.active, { isStale: numbers.isStale === 1, firstPace: numbers.firstPace || undefined });
      this.solves = numbers.solves;
      this.update(values);
    } else if (numbers.isLu) {
      this.active = { ...this.setUp({ method: 'lu' }), strategy: this.choose() };
    } else this.prepare();
  }

  private adopt(values: Float64Array): void {
    this.matrix = withValues(this.matrix, values);
    this.traits = traitsOf(this.matrix, this.context.team);
    this.hidesRows = undefined;
    this.operator.update(values);
  }

  private refresh(setup: Setup): void {
    const { values } = this.matrix;
    setup.isRefreshed = true;
    setup.values &&= { first: setup.values.first, latest: values.slice() };
    setup.preconditioner?.update(values, this.traits);
  }

  private choose(): Strategy {
    const solves = Math.max(this.solves, this.context.solves ?? 1);
    const factoringPays = this.costs?.favourFactoring(this.traits.symmetric, solves, this.iterations) ?? true;
    return chooseStrategy(this.settings, this.traits, factoringPays);
  }

  /** Refreshes the preconditioner if the strategy stays, and otherwise builds one. */
  private prepare(): void {
    const { active } = this;
    const strategy = this.choose();
    if (!strategy.preconditioner) this.costs = undefined;
    const isSame =
      active?.strategy.method === strategy.method && active.strategy.preconditioner === strategy.preconditioner;
    try {
      if (isSame && !active.isStale) {
        this.refresh(active);
      } else {
        this.dismiss();
        this.active = this.setUp(strategy);
      }
    } catch (error) {
      this.dismiss();
      this.giveUpIterating(error);
      this.prepare();
    }
  }

  private setUp(strategy: Strategy): Setup {
    const { tolerance, restart, iterations = this.costs?.patience(this.traits.symmetric) } = this.settings;
    const preconditioner = this.precondition(strategy);
    const method = strategy.preconditioner ? { method: strategy.method, iterations, restart } : REFINEMENT;
    const krylov = new KrylovSolver(this.space, this.operator, { ...method, tolerance, preconditioner });
    const first = this.context.savedAs && strategy.preconditioner ? this.matrix.values.slice() : undefined;
    return { strategy, preconditioner, krylov, values: first && { first, latest: first } };
  }

  private precondition(strategy: Strategy): Preconditioner | undefined {
    const { matrix, operator, traits, settings, context } = this;
    const { team } = context;
    switch (strategy.preconditioner) {
      case undefined:
        return new Factorization(matrix, team, traits, strategy.method, context);
      case 'amg':
        return new Multigrid(matrix, team, { ...context, ...settings, operator, traits });
      case 'schwarz':
        return new Schwarz(matrix, this.space, operator, traits, { ...context, ...settings, method: strategy.method });
      case 'jacobi':
        return new Jacobi(matrix, team.heap, operator);
      case 'none':
        return context.precondition && { apply: context.precondition, update() {}, release() {} };
    }
  }

  private dismiss(): void {
    this.active?.preconditioner?.release();
    this.active?.krylov.release();
    this.active = undefined;
  }

  private notePace(setup: Setup, { iterations, history }: SolveResult): void {
    this.iterations = iterations;
    if (iterations < 3) return;
    const pace = iterations / Math.log10(history[0] / history[iterations]);
    setup.firstPace ??= pace;
    setup.isStale = setup.isRefreshed && pace > AGEING * setup.firstPace;
  }

  /** Turns the default method to factoring. Any other failure is the caller's. */
  private giveUpIterating(error: unknown): void {
    if (!(error instanceof NumericalError) || !this.costs) throw error;
    const reason = error instanceof ConvergenceError ? error.reason : error.message;
    this.context.warn?.(`${reason}; factoring the matrix instead`);
    this.costs = undefined;
  }
}
