import type { FormSpace } from '@partita/assembly';
import { halves, KrylovSolver, type LinearOperator, type SolverSettings, type VectorSpace } from '@partita/linalg';
import { solverHints } from '../weak-form/core/index.ts';
import { Factored, type Inverse, TwoSolves } from './inverses.ts';
import { type MixtureJacobian, productWith } from './jacobian.ts';
import type { MixtureOptions } from './options.ts';

/** The most unknowns of a block that is factored by default, by the dimension of the cells. */
const MOST_FACTORED = [0, Number.POSITIVE_INFINITY, 3_000_000, 30_000];
const BLOCK_TOLERANCE = 1e-3;

/** Settles what `auto` leaves open from the size alone: a choice by past costs would differ in a resumed run. */
function blockSettings(given: SolverSettings, { mesh, unknowns }: FormSpace): SolverSettings {
  const { method = 'auto', preconditioner = 'auto', tolerance = BLOCK_TOLERANCE } = given;
  if (method !== 'auto' || preconditioner !== 'auto') return { ...given, tolerance };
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

  constructor(
    forms: FormSpace,
    space: VectorSpace,
    private readonly half: VectorSpace,
    private readonly jacobian: MixtureJacobian,
    private readonly options: MixtureOptions,
  ) {
    const { method, isInexact, hasDiagonalMass, innerTolerance, iterations } = options;
    const { team, unknowns, mesh } = forms;
    const hints = { team, coordinates: unknowns[0].nodes.points, dimension: mesh.spaceDimension };
    const hasInner = method === 'inner-outer' || method === 'inexact-b0';
    this.inverse =
      hasInner || method === 'b0'
        ? new TwoSolves(half, jacobian.mass, hasDiagonalMass, blockSettings(options.block, forms), hints)
        : new Factored(hasDiagonalMass, { ...solverHints(forms), team });
    const gcgMr = { method: 'gcg-mr', iterations } as const;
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

  /** Takes the blocks as they now are. */
  update(): void {
    const { jacobian } = this;
    this.inverse.update(this.options.method === 'direct' ? jacobian.whole : jacobian.simplified);
  }

  solve(x: Float64Array, b: Float64Array, tolerance: number): void {
    if (this.outer) this.outer.solve(x, b, { tolerance });
    else this.solver.apply(x, b);
    this.keepMass(halves(x)[1], halves(b)[1]);
  }

  details(): Record<string, number | string> {
    const { outer, inner, inverse } = this;
    return {
      linear: this.options.method,
      linearIterations: (outer ?? inner)?.counts.iterations ?? 0,
      ...(outer && inner && { innerIterations: inner.counts.iterations }),
      ...(inverse instanceof TwoSolves && { block: inverse.description, blockIterations: inverse.iterations }),
    };
  }

  /** Adds the constant to `change` with which the sum of the transport equations holds, however loose the solve was. */
  private keepMass(change: Float64Array, load: Float64Array): void {
    const { half, ones, image, jacobian } = this;
    (this.outer ? jacobian.whole.last : jacobian.mass).operator.accumulate(image, load, -1, change);
    half.combine(change, [1, change], [half.dot(ones, image) / this.volume, ones]);
  }
}
