import type { Stage } from '@partita/integrators';
import { halves, Newton, type SolveResult, spaceOf, type Term, type VectorSpace } from '@partita/linalg';
import type { FormSystem } from '../weak-form/core/index.ts';
import type { MixtureProblem } from './equations.ts';
import { MixtureJacobian } from './jacobian.ts';
import { MixtureLinearSolver } from './linear-solver.ts';
import type { MixtureOptions } from './options.ts';

/** A solve may leave this share of the change in its step. */
const ACCURACY = 1e-5;
/** It leaves at most this share of the error of its guess, or extrapolation would amplify what is left step by step. */
const WEAKEST_REDUCTION = 0.04;
/** A residual below this share of the mass terms is rounding. */
const ROUNDING = 1e-14;
/** A linear solve aims at this share of the residual that ends Newton's method, within these relative tolerances. */
const FORCING = { share: 0.7, least: 1e-4, most: 0.1 };
const SOLVED: SolveResult = { iterations: 0, residual: 0, history: [], limitedByRounding: false };

/** Newton's method on the scaled equations of a stage. */
export class StageSolver {
  iterations = 0;
  readonly jacobian: MixtureJacobian;
  readonly linear: MixtureLinearSolver;
  private readonly half: VectorSpace;
  private readonly rate: Float64Array;
  private readonly scaled: Float64Array;
  private readonly newton: Newton;
  private current!: { readonly stage: Stage; target: number; hasMoved: boolean };
  /** The residual of the first guess, until Newton's method has taken it. */
  private known?: Float64Array;

  constructor(
    private readonly system: FormSystem & { readonly problem: MixtureProblem },
    private readonly options: MixtureOptions,
  ) {
    const { forms, space, problem } = system;
    this.jacobian = new MixtureJacobian(forms, problem);
    this.half = spaceOf(forms.unknowns[0].size, forms.team, this.jacobian.mass.distribution);
    this.linear = new MixtureLinearSolver(forms, space, this.half, this.jacobian, options);
    [this.rate, this.scaled] = [space.create(), space.create()];
    this.newton = new Newton(space, {
      residual: (out, x) => {
        if (this.known) space.copy(out, this.known);
        else this.evaluate(out, x);
        this.known = undefined;
      },
      linearize: (x) => {
        if (!options.isInexact) this.jacobian.linearize(x, this.rate, this.current.hasMoved);
        this.current.hasMoved = true;
        this.linear.update();
        return { solve: (update, residual) => this.findUpdate(update, residual) };
      },
    });
  }

  /** `before` is the state at the start of the step. */
  solve(stage: Stage, x: Float64Array, before: Float64Array): void {
    const { system, jacobian, scaled } = this;
    this.current = { stage, target: 0, hasMoved: false };
    this.setRate(x);
    jacobian.beginStage(x, this.rate, stage.shift);
    this.linear.beginStage();
    const [c, old] = [halves(x)[0], halves(before)[0]];
    const [size, change] = [this.sizeOf([1, c]), this.sizeOf([1, c], [-1, old])];
    this.evaluate(scaled, x);
    this.known = scaled;
    const first = system.space.norm(scaled);
    const { method, step } = system.solving.time ?? {};
    // Radau's sweeps converge far below the change of a step.
    const { tolerance = method?.startsWith('radau') ? stage.tolerance : undefined } = this.options.newton;
    const enough = Math.min(
      ACCURACY * Math.max(change, first),
      WEAKEST_REDUCTION * first,
      step === undefined ? stage.tolerance * size : Number.POSITIVE_INFINITY,
    );
    const target = Math.max(ROUNDING * size, tolerance === undefined ? enough : tolerance * first);
    this.current.target = target;
    this.newton.solve(x, { tolerance: 0, absoluteTolerance: target, ...this.options.newton });
  }

  /** The rise of the free energy between two states by the trapezoidal rule, which is exact near an equilibrium. */
  estimateRise(from: Float64Array, to: Float64Array): number {
    const [[old, oldPotential], [c, potential], [, image]] = [halves(from), halves(to), halves(this.scaled)];
    this.sizeOf([1, c], [-1, old]);
    return (this.half.dot(oldPotential, image) + this.half.dot(potential, image)) / 2;
  }

  /** The norm of the mass matrix times a composition, which a residual is comparable to. The product stays in `scaled`. */
  private sizeOf(...terms: Term[]): number {
    const [sum, image] = halves(this.scaled);
    this.half.combine(sum, ...terms);
    this.jacobian.mass.operator.apply(image, sum);
    return this.half.norm(image);
  }

  private setRate(x: Float64Array): void {
    const { shift, offset } = this.current.stage;
    this.system.space.combine(this.rate, [shift, x], [1, offset]);
  }

  private evaluate(out: Float64Array, x: Float64Array): void {
    const { half, jacobian } = this;
    this.setRate(x);
    const [chemical, transport] = halves(this.system.residual.assemble(out, x, this.rate));
    half.combine(chemical, [jacobian.gamma, chemical]);
    half.combine(transport, [jacobian.tau, transport]);
  }

  private findUpdate(update: Float64Array, residual: Float64Array): SolveResult {
    const { half, current, scaled } = this;
    const norm = this.system.space.norm(residual);
    const needed = Math.min(FORCING.most, Math.max(FORCING.least, (FORCING.share * current.target) / norm));
    this.iterations++;
    this.linear.solve(scaled, residual, this.options.tolerance ?? needed);
    const [[c, potential], [scaledPotential, change]] = [halves(update), halves(scaled)];
    half.copy(c, change);
    half.combine(potential, [1 / this.jacobian.gamma, scaledPotential]);
    return SOLVED;
  }
}
