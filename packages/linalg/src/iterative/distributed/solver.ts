import { InputError, type KeyPath } from '@partita/diagnostics';
import type { Distribution } from '@partita/parallel';
import { spaceOf } from '../../distributed-space.ts';
import { type SparseMatrix, type SparsePattern, withValues } from '../../sparse-matrix.ts';
import type { VectorSpace } from '../../vector-space.ts';
import { DEFAULT_TOLERANCE, type KrylovName, KrylovSolver } from '../krylov/krylov-solver.ts';
import type { LinearOperator, LinearSolver, MatrixSolver, SolveOptions, SolveResult } from '../operator.ts';
import { correctHiddenRows } from '../solver/hidden-rows.ts';
import { Jacobi } from '../solver/jacobi.ts';
import type { Remembering } from '../solver/memory.ts';
import type { SolverContext } from '../solver/regular-solver.ts';
import { isDirect, type SolverSettings } from '../solver/settings.ts';
import type { SparseOperator } from '../sparse/sparse-operator.ts';
import { type Traits, traitsOf } from '../sparse/traits.ts';
import { hasDominantRowsOnRanks } from './dominant-rows.ts';
import { FreeLevels } from './free-levels.ts';
import { operatorOf } from './operator.ts';
import { DistributedSchwarz } from './schwarz.ts';

/** Refuses the settings at `path` of a model if they need the whole matrix in one place. */
export function checkDistributable({ method = 'auto', preconditioner }: SolverSettings, path: KeyPath): void {
  if (!isDirect(method) && preconditioner !== 'amg') return;
  const [key, value] = isDirect(method) ? ['method', method] : ['preconditioner', preconditioner];
  const advice = 'leave it out for a Krylov method with two-level Schwarz, or run on threads';
  throw new InputError(`'${value}' cannot run under MPI; ${advice}`, { path: [...path, key] });
}

interface Preconditioner extends LinearOperator {
  update(values: Float64Array, traits: Traits, anchors: Int32Array): void;
  release(): void;
}

/** A Krylov method for a matrix whose rows lie on ranks. It treats free constants and penalties as the solver on threads does. */
export class DistributedSolver implements MatrixSolver, Remembering {
  readonly description: string;
  private readonly method: KrylovName;
  private readonly space: VectorSpace;
  private readonly levels: FreeLevels;
  private active?: { operator: SparseOperator; preconditioner?: Preconditioner; krylov: KrylovSolver };
  /** The matrix, if some of its rows hide the others from the norm of a residual. */
  private dominated?: SparseMatrix;

  constructor(
    private readonly pattern: SparsePattern,
    private readonly settings: SolverSettings,
    private readonly context: SolverContext,
    private readonly distribution: Distribution,
  ) {
    const { method = 'auto', preconditioner = 'auto' } = settings;
    this.method = method === 'auto' || isDirect(method) ? 'gmres' : method;
    this.space = spaceOf(pattern.rowCount, context.team, distribution);
    this.levels = new FreeLevels(pattern, context, distribution);
    const chosen = preconditioner === 'auto' ? 'schwarz' : preconditioner;
    this.description = chosen === 'none' ? this.method : `${this.method} with ${chosen}`;
  }

  update(values: Float64Array): void {
    const { context, distribution } = this;
    const { ranks } = distribution;
    const matrix = withValues(this.pattern, values);
    let traits!: Traits;
    ranks.attempt(() => {
      traits = traitsOf(matrix, context.team);
    });
    const anchors = this.levels.update(matrix, ranks.every(traits?.symmetric));
    this.dominated = hasDominantRowsOnRanks(matrix, distribution, context.components) ? matrix : undefined;
    this.active?.operator.update(values);
    this.active ??= this.setUp(matrix);
    this.active.preconditioner?.update(values, traits, anchors);
  }

  solve(x: Float64Array, b: Float64Array, options: SolveOptions = {}): SolveResult {
    const { space, levels } = this;
    if (levels.count === 0) return this.iterate(x, b, options);
    const balanced = space.create(b);
    try {
      levels.balance(balanced, space.norm(b));
      const result = this.iterate(x, balanced, options);
      levels.centre(x);
      return { ...result, source: b.map((value, i) => value - balanced[i]) };
    } finally {
      space.discard(balanced);
    }
  }

  apply(out: Float64Array, b: Float64Array): void {
    this.solve(out, b);
  }

  /** It makes no choices that a resumed run would have to repeat. */
  save(): void {}

  restore(): void {}

  release(): void {
    const { active, space } = this;
    for (const part of [active?.krylov, active?.preconditioner, active?.operator]) part?.release();
    space.release();
  }

  private iterate(x: Float64Array, b: Float64Array, options: SolveOptions): SolveResult {
    const { space, levels, active, dominated: matrix } = this;
    if (!active) throw new Error('the solver has no values yet; call update first');
    const { krylov } = active;
    const result = krylov.solve(x, b, options);
    if (!matrix) return result;
    // A defect leaves out the rows that are at their rounding, which upsets its balance.
    const solve: LinearSolver['solve'] = (correction, defect, choices) => {
      if (levels.count > 0) levels.balance(defect);
      return krylov.solve(correction, defect, choices);
    };
    const tolerance = options.tolerance ?? this.settings.tolerance ?? DEFAULT_TOLERANCE;
    return { ...correctHiddenRows({ matrix, space, solver: { solve } }, x, b, tolerance, result), hidesRows: true };
  }

  private setUp(matrix: SparseMatrix): NonNullable<DistributedSolver['active']> {
    const { space, method, settings } = this;
    const { tolerance, iterations, restart } = settings;
    const operator = operatorOf(matrix, space.team, this.distribution);
    const preconditioner = this.precondition(matrix, operator);
    const krylov = new KrylovSolver(space, operator, { method, tolerance, iterations, restart, preconditioner });
    return { operator, preconditioner, krylov };
  }

  private precondition(matrix: SparseMatrix, operator: SparseOperator): Preconditioner | undefined {
    const { space, method, settings, context, distribution } = this;
    if (settings.preconditioner === 'none') return undefined;
    if (settings.preconditioner !== 'jacobi')
      return new DistributedSchwarz(matrix, space, operator, distribution, { ...context, ...settings, method });
    const jacobi = new Jacobi(matrix, space.team.heap, operator);
    return {
      update: (values) => jacobi.update(values),
      apply(out, residual) {
        jacobi.apply(out, residual);
        distribution.halo.refresh(out);
      },
      release: () => jacobi.release(),
    };
  }
}
