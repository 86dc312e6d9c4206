import type { Stage } from '@partita/integrators';
import { createSolver, halves, Newton, type SolveResult, VectorSpace } from '@partita/linalg';
import type { Environment } from '../simulation.ts';
import { FormSystem, type Solving } from '../weak-form/core/index.ts';
import type { MixtureProblem } from './equations.ts';
import { MixtureJacobian } from './jacobian.ts';
import { MixtureLinearSolver } from './linear-solver.ts';
import type { MixtureOptions } from './options.ts';

/** An extrapolated guess is wrong by about the step's own error, so a solve need only remove most of that. */
const REDUCTION = 1e-4;
/** A residual below this share of the mass terms is rounding. */
const ROUNDING = 1e-14;
/** A linear solve aims at this share of the residual that ends Newton's method, within these relative tolerances. */
const FORCING = { share: 0.7, least: 0.5 * REDUCTION, most: 0.1 };
const MASS_SOLVER = { method: 'cg', preconditioner: 'jacobi', tolerance: 1e-12 } as const;
const SOLVED: SolveResult = { iterations: 0, residual: 0, history: [], limitedByRounding: false };

/** Newton's method on the scaled equations of a stage. */
class StageSolver {
  iterations = 0;
  readonly jacobian: MixtureJacobian;
  readonly linear: MixtureLinearSolver;
  private readonly half: VectorSpace;
  private readonly rate: Float64Array;
  private readonly scaled: Float64Array;
  private readonly newton: Newton;
  private current!: { readonly stage: Stage; readonly reduction: number; target: number; hasMoved: boolean };

  constructor(
    private readonly system: MixtureSystem,
    private readonly options: MixtureOptions,
  ) {
    const { forms, space, problem } = system;
    this.half = new VectorSpace(forms.unknowns[0].size, forms.team);
    this.jacobian = new MixtureJacobian(forms, problem);
    this.linear = new MixtureLinearSolver(forms, space, this.half, this.jacobian, options);
    [this.rate, this.scaled] = [space.create(), space.create()];
    this.newton = new Newton(space, {
      residual: (out, x) => this.evaluate(out, x),
      linearize: (x) => {
        if (!options.isInexact) this.jacobian.linearize(x, this.rate, this.current.hasMoved);
        this.current.hasMoved = true;
        this.linear.update();
        return { solve: (update, residual) => this.findUpdate(update, residual) };
      },
    });
  }

  solve(stage: Stage, x: Float64Array): void {
    const { system, half, jacobian } = this;
    const massTerms = halves(this.scaled)[0];
    jacobian.mass.operator.apply(massTerms, halves(x)[0]);
    const options = {
      tolerance: system.solving.time?.method?.startsWith('radau') ? stage.tolerance : REDUCTION,
      absoluteTolerance: ROUNDING * half.norm(massTerms),
      ...this.options.newton,
    };
    this.current = { stage, reduction: options.tolerance, target: options.absoluteTolerance, hasMoved: false };
    this.setRate(x);
    jacobian.beginStage(x, this.rate, stage.shift);
    this.newton.solve(x, options);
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
    current.target = Math.max(current.target, current.reduction * norm);
    const needed = Math.min(FORCING.most, Math.max(FORCING.least, (FORCING.share * current.target) / norm));
    this.iterations++;
    this.linear.solve(scaled, residual, this.options.tolerance ?? needed);
    const [[c, potential], [scaledPotential, change]] = [halves(update), halves(scaled)];
    half.copy(c, change);
    half.combine(potential, [1 / this.jacobian.gamma, scaledPotential]);
    return SOLVED;
  }
}

/** The Cahn-Hilliard equation, whose stages are solved block by block. */
export class MixtureSystem extends FormSystem {
  private stages?: StageSolver;
  private previous?: Float64Array;

  constructor(
    override readonly problem: MixtureProblem,
    solving: Solving,
    private readonly options: MixtureOptions,
    environment: Environment,
  ) {
    super(problem, solving, environment);
  }

  /** Sets the potential in `x` from the composition. */
  findPotential(x: Float64Array): void {
    const { space, forms } = this;
    const [, potential] = halves(x);
    potential.fill(0);
    const load = this.residual.assemble(space.create(), x);
    const [negative] = halves(load);
    const solver = createSolver(this.stageSolver.jacobian.mass.matrix, MASS_SOLVER, { team: forms.team });
    space.combine(load, [-1, load]);
    solver.solve(potential, negative);
    solver.release();
    space.discard(load);
  }

  override beginStep(_t: number, _dt: number, x: Float64Array): void {
    if (!this.options.startsFromPrevious) return;
    this.previous ??= this.space.create();
    this.space.copy(this.previous, x);
  }

  override solveStage(stage: Stage, x: Float64Array): void {
    this.forms.time = stage.t;
    if (this.previous) this.space.copy(x, this.previous);
    this.stageSolver.solve(stage, x);
  }

  override details(): Record<string, number | string> {
    const { stages } = this;
    return { unknowns: this.forms.size, newtonIterations: stages?.iterations ?? 0, ...stages?.linear.details() };
  }

  private get stageSolver(): StageSolver {
    this.stages ??= new StageSolver(this, this.options);
    return this.stages;
  }
}
