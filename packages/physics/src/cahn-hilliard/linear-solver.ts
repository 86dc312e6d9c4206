import type { FormSpace } from '@partita/assembly';
import {
  ConvergenceError,
  halves,
  KrylovSolver,
  type LinearOperator,
  type SolverSettings,
  type VectorSpace,
} from '@partita/linalg';
import { solverHints } from '../weak-form/core/index.ts';
import { Factored, type Inverse, TwoSolves } from './inverses.ts';
import { type MixtureJacobian, productWith } from './jacobian.ts';
import type { MixtureOptions } from './options.ts';

/** The most unknowns of a block that is factored by default, by the dimension of the cells. */
const MOST_FACTORED = [0, Number.POSITIVE_INFINITY, 3_000_000, 30_000];
const BLOCK_TOLERANCE = 1e-3;
/** The same for the whole Jacobian, whose factors are eight times as large. */
const MOST_FACTORED_WHOLE = MOST_FACTORED.map((size) => size / 8);
/** An iteration that leaves more of the residual has stalled, and its small update would pass for convergence. */
const STALLED = 0.5;

/** About as many iterations as cost one factorization of the Jacobian, if that fits in memory. */
function patienceFor({ mesh, part, unknowns: [{ size }] }: FormSpace): number | undefined {
  if (part || size > MOST_FACTORED_WHOLE[mesh.cellDimension]) return undefined;
  return Math.ceil(Math.max(40, 0.7 * Math.sqrt(size)));
}

/** Settles what `auto` leaves open from the size alone: a choice by past costs would differ in a resumed run. */
function blockSettings(given: SolverSettings, { mesh, part, unknowns }: FormSpace): SolverSettings {
  const { method = 'auto', preconditioner = 'auto', tolerance = BLOCK_TOLERANCE } = given;
  if (part || method !== 'auto' || preconditioner !== 'auto') return { ...given, tolerance };
  if (unknowns[0].size <= MOST_FACTORED[mesh.cellDimension]) return { method: 'direct' };
  return { ...given, method: 'cg', preconditioner: 'amg', tolerance };
}

/** Solves with the scaled Jacobian, or with C0 in its place, by one of the methods of Axelsson and Neytcheva (2011). */
export class MixtureLinearSolver {
  private readonly inverse: Inverse;
  /** The iterations on the Jacobian and those on C0, where the method has them. */
  private readonly outer?: KrylovSolver;
  private readonly inner?: KrylovSolver;
  private readonly solver: LinearOperator;
  private readonly ones: Float64Array;
  private readonly image: Float64Array;
  private readonly volume: number;
  /** For `auto`: the factors of the Jacobian, and whether the present stage has turned to them. */
  private readonly fallback?: {
    readonly create: () => Factored;
    factors?: Factored;
    isActive: boolean;
    solves: number;
  };

  constructor(
    forms: FormSpace,
    space: VectorSpace,
    private readonly half: VectorSpace,
    private readonly jacobian: MixtureJacobian,
    private readonly options: MixtureOptions,
  ) {
    const { method, isInexact, hasDiagonalMass, innerTolerance, iterations } = options;
    const { team, unknowns, mesh } = forms;
    const hints = {
      team,
      distribution: half.distribution,
      coordinates: unknowns[0].nodes.points,
      dimension: mesh.spaceDimension,
    };
    const factored = (isDiagonal: boolean) => new Factored(isDiagonal, { ...solverHints(forms), team });
    const hasInner = method === 'inner-outer' || method === 'inexact-b0';
    this.inverse =
      hasInner || method === 'b0' || method === 'auto'
        ? new TwoSolves(half, jacobian.mass, hasDiagonalMass, blockSettings(options.block, forms), hints)
        : factored(hasDiagonalMass);
    const patience = method === 'auto' ? patienceFor(forms) : undefined;
    if (patience) {
      this.fallback = { create: () => factored(false), isActive: false, solves: 0 };
    }
    const gcgMr = { method: 'gcg-mr', iterations: Math.min(iterations, patience ?? iterations) } as const;
    if (hasInner) {
      const c0 = productWith(() => jacobian.simplified);
      this.inner = new KrylovSolver(space, c0, {
        ...gcgMr,
        preconditioner: this.inverse,
        tolerance: innerTolerance,
        inner: true,
      });
    }
    this.solver = this.inner ?? this.inverse;
    if (!isInexact) {
      // Newton's method checks the residual next, so the iteration need not.
      const whole = productWith(() => jacobian.whole);
      this.outer = new KrylovSolver(space, whole, { ...gcgMr, preconditioner: this.solver, inner: true });
    }
    [this.ones, this.image] = [half.create(), half.create()];
    half.fill(this.ones, 1);
    jacobian.mass.operator.apply(this.image, this.ones);
    this.volume = half.dot(this.ones, this.image);
  }

  beginStage(): void {
    if (this.fallback) this.fallback.isActive = false;
  }

  /** Takes the blocks as they now are. */
  update(): void {
    const { jacobian } = this;
    this.inverse.update(this.options.method === 'direct' ? jacobian.whole : jacobian.simplified);
  }

  solve(x: Float64Array, b: Float64Array, tolerance: number): void {
    if (this.outer) this.solveWhole(this.outer, x, b, tolerance);
    else this.solver.apply(x, b);
    this.keepMass(halves(x)[1], halves(b)[1]);
  }

  details(): Record<string, number | string> {
    const { outer, inner, inverse } = this;
    return {
      linear: this.options.method === 'auto' ? 'b0' : this.options.method,
      linearIterations: (outer ?? inner)?.counts.iterations ?? 0,
      ...(this.fallback && { directSolves: this.fallback.solves }),
      ...(outer && inner && { innerIterations: inner.counts.iterations }),
      ...(inverse instanceof TwoSolves && { block: inverse.description, blockIterations: inverse.iterations }),
    };
  }

  private solveWhole(outer: KrylovSolver, x: Float64Array, b: Float64Array, tolerance: number): void {
    const { fallback } = this;
    if (!fallback?.isActive) {
      const { residual, history } = outer.solve(x, b, { tolerance });
      if (residual <= (fallback ? tolerance : Math.max(tolerance, STALLED))) return;
      if (!fallback) throw new ConvergenceError('the linear solver (gcg-mr) stalled', history);
    }
    fallback.isActive = true;
    fallback.solves++;
    fallback.factors ??= fallback.create();
    fallback.factors.update(this.jacobian.whole);
    fallback.factors.apply(x, b);
  }

  /** Adds the constant to `change` with which the sum of the transport equations holds, however loose the solve was. */
  private keepMass(change: Float64Array, load: Float64Array): void {
    const { half, ones, image, jacobian } = this;
    (this.outer ? jacobian.whole.last : jacobian.mass).operator.accumulate(image, load, -1, change);
    half.combine(change, [1, change], [half.dot(ones, image) / this.volume, ones]);
  }
}
