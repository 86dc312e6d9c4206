import { InputError, type KeyPath } from '@partita/diagnostics';
import type { Distribution } from '@partita/parallel';
import { spaceOf } from '../../distributed-space.ts';
import { type SparseMatrix, type SparsePattern, withValues } from '../../sparse-matrix.ts';
import type { VectorSpace } from '../../vector-space.ts';
import { type KrylovName, KrylovSolver } from '../krylov/krylov-solver.ts';
import type { LinearOperator, MatrixSolver, SolveOptions, SolveResult } from '../operator.ts';
import { judgeBalance } from '../solver/anchoring.ts';
import { Jacobi } from '../solver/jacobi.ts';
import type { Remembering } from '../solver/memory.ts';
import type { SolverContext } from '../solver/regular-solver.ts';
import { isDirect, type SolverSettings } from '../solver/settings.ts';
import type { SparseOperator } from '../sparse/sparse-operator.ts';
import { type Traits, traitsOf } from '../sparse/traits.ts';
import { freeLevels } from './free-levels.ts';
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
  update(values: Float64Array, traits: Traits, nullVectors: readonly Float64Array[]): void;
  release(): void;
}

/** A Krylov method for a matrix whose rows lie on ranks. It treats free constants as the solver on threads does. */
export class DistributedSolver implements MatrixSolver, Remembering {
  readonly description: string;
  private readonly method: KrylovName;
  private readonly space: VectorSpace;
  private readonly largestData = new Map<number, number>();
  private active?: { operator: SparseOperator; preconditioner?: Preconditioner; krylov: KrylovSolver };
  private levels: Float64Array[] = [];

  constructor(
    private readonly pattern: SparsePattern,
    private readonly settings: SolverSettings,
    private readonly context: SolverContext,
    private readonly distribution: Distribution,
  ) {
    const { method = 'auto', preconditioner = 'auto' } = settings;
    this.method = method === 'auto' || isDirect(method) ? 'gmres' : method;
    this.space = spaceOf(pattern.rowCount, context.team, distribution);
    const chosen = preconditioner === 'auto' ? 'schwarz' : preconditioner;
    this.description = chosen === 'none' ? this.method : `${this.method} with ${chosen}`;
  }

  update(values: Float64Array): void {
    const { space, context } = this;
    const { ranks } = this.distribution;
    const matrix = withValues(this.pattern, values);
    let traits!: Traits;
    ranks.attempt(() => {
      traits = traitsOf(matrix, context.team);
    });
    ranks.agree();
    space.discard(...this.levels.splice(0));
    this.levels = freeLevels(matrix, space, context.components);
    this.active?.operator.update(values);
    this.active ??= this.setUp(matrix);
    this.active.preconditioner?.update(values, traits, this.levels);
  }

  solve(x: Float64Array, b: Float64Array, options?: SolveOptions): SolveResult {
    const { space, levels, active } = this;
    if (!active) throw new Error('the solver has no values yet; call update first');
    if (levels.length === 0) return active.krylov.solve(x, b, options);
    const [balanced, weights] = [space.create(b), space.create()];
    const weigh = (ones: Float64Array): number => {
      weights.set(ones.map((one, i) => one * (this.context.weights?.[i] ?? 1)));
      return space.dot(weights, ones);
    };
    try {
      for (const [i, ones] of levels.entries()) {
        weights.set(b.map(Math.abs));
        const sizes = { net: space.dot(ones, b), gross: space.dot(ones, weights), norm: space.norm(b) };
        judgeBalance(sizes, i, this.largestData, this.context);
        space.combine(balanced, [1, balanced], [-sizes.net / weigh(ones), weights]);
      }
      const result = active.krylov.solve(x, balanced, options);
      for (const ones of levels) {
        const total = weigh(ones);
        space.combine(x, [1, x], [-space.dot(weights, x) / total, ones]);
      }
      return { ...result, source: b.map((value, i) => value - balanced[i]) };
    } finally {
      space.discard(balanced, weights);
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
    space.discard(...this.levels);
    space.release();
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
