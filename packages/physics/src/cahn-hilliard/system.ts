import { Functional } from '@partita/assembly';
import { formatNumber, NumericalError } from '@partita/diagnostics';
import type { FieldEntries, Snapshot, Stage } from '@partita/integrators';
import { createSolver, halves } from '@partita/linalg';
import type { Environment } from '../simulation.ts';
import { FormSystem, type Solving } from '../weak-form/core/index.ts';
import type { MixtureProblem } from './equations.ts';
import type { MixtureOptions } from './options.ts';
import { StageSolver } from './stage-solver.ts';

/** A mixture separates from any ripple, so the time at which it does depends on the faintest. */
const FAINTEST = 1e-7;
/** Relative rises of the free energy in one step. */
const RISE = { rounding: 1e-13, notable: 1e-5 };
const COUNT = /(Iterations|Solves)$/;
const MASS_SOLVER = { method: 'cg', preconditioner: 'jacobi', tolerance: 1e-12 } as const;

/** The Cahn-Hilliard equation, whose stages are solved block by block. */
export class MixtureSystem extends FormSystem {
  declare readonly fields: readonly FieldEntries[];
  private stages?: StageSolver;
  private energy?: Functional;
  /** The counts of iterations from before the run was resumed. */
  private earlierCounts: [name: string, count: number][] = [];
  readonly wantsCloseGuess = true;
  protected readonly previous = this.space.create();

  constructor(
    override readonly problem: MixtureProblem,
    solving: Solving,
    private readonly options: MixtureOptions,
    environment: Environment,
  ) {
    super(problem, solving, environment);
    this.fields = this.fields.map((field) => ({ ...field, faintest: FAINTEST }));
  }

  /** Sets the potential in `x` from the composition. */
  findPotential(x: Float64Array): void {
    const { space, forms } = this;
    const [, potential] = halves(x);
    potential.fill(0);
    const load = this.residual.assemble(space.create(), x);
    const [negative] = halves(load);
    const { matrix, distribution } = this.stageSolver.jacobian.mass;
    const solver = createSolver(matrix, MASS_SOLVER, { team: forms.team, distribution });
    space.combine(load, [-1, load]);
    solver.solve(potential, negative);
    solver.release();
    space.discard(load);
  }

  override beginStep(_t: number, _dt: number, x: Float64Array): void {
    this.space.copy(this.previous, x);
  }

  override solveStage(stage: Stage, x: Float64Array): void {
    this.forms.time = stage.t;
    if (this.options.startsFromPrevious) this.space.copy(x, this.previous);
    this.stageSolver.solve(stage, x, this.previous);
    this.watchEnergy(stage.t, x);
  }

  override details(): Record<string, number | string> {
    const { stages } = this;
    const details: Record<string, number | string> = {
      unknowns: this.unknownCount,
      newtonIterations: stages?.iterations ?? 0,
      ...stages?.linear.details(),
    };
    for (const [name, count] of this.earlierCounts) details[name] = Number(details[name] ?? 0) + count;
    return details;
  }

  /** Its solvers remember nothing but their counts. */
  override save({ numbers }: Snapshot): void {
    for (const [name, count] of Object.entries(this.details())) if (COUNT.test(name)) numbers[name] = Number(count);
  }

  override restore({ numbers }: Snapshot): void {
    this.earlierCounts = Object.entries(numbers).filter(([name]) => COUNT.test(name));
  }

  /** BDF2 swings about an equilibrium that it nears in long steps. An automatic step that does is taken again, shorter. */
  private watchEnergy(t: number, x: Float64Array): void {
    const { problem, previous, forms } = this;
    const { method = 'bdf2', step } = this.solving.time ?? {};
    const isWholeStep = method === 'bdf2' || method === 'backward-euler';
    if (!problem.isClosed || !isWholeStep || this.stageSolver.estimateRise(previous, x) <= 0) return;
    this.energy ??= new Functional(forms, problem.energy);
    const before = this.energy.value(previous);
    const rise = (this.energy.value(x) - before) / Math.abs(before);
    if (step === undefined && rise > RISE.rounding) throw new NumericalError('the free energy rises');
    if (step !== undefined && rise > RISE.notable) {
      const advice = "shorten 'time.step', or leave it out for automatic steps";
      this.environment.warn(`the free energy rose at t = ${formatNumber(t)}; ${advice}`, 'energy');
    }
  }

  private get stageSolver(): StageSolver {
    this.stages ??= new StageSolver(this, this.options);
    return this.stages;
  }
}
