import { formatNumber, InputError } from '@partita/diagnostics';
import { DEFAULT_TOLERANCE, type Snapshot, type Stage } from '@partita/integrators';
import type { Environment } from '../simulation.ts';
import { type FormProblem, FormSystem, type Solving } from '../weak-form/core/index.ts';
import { Continuity, Property } from './checks.ts';
import type { FlowEquations } from './equations.ts';
import type { FlowOptions } from './options.ts';
import { PressureLevel } from './pressure-level.ts';
import { Splitting } from './splitting.ts';

/** The splitting error above which `auto` solves a step coupled: for given steps, and as a multiple of `time.tolerance`. */
const ALLOWED = { givenSteps: 5e-3, automatic: 1 };
/** The splitting error from which the user hears of it. */
const DOUBTFUL = 0.05;
/** Their stages are solved once each, so one split solve can stand for a stage. */
const SPLITTABLE: readonly string[] = ['bdf2', 'backward-euler'];

/** The equations of a flow, whose stages are split unless the scheme is `coupled`. */
export class FlowSystem extends FormSystem {
  private readonly level: PressureLevel;
  private readonly continuity: Continuity;
  private readonly density: Property;
  private readonly viscosity: Property;
  private readonly scheme: FlowOptions['scheme'];
  private readonly stages = { splitStages: 0, coupledStages: 0 };
  private readonly pressureBefore: Float64Array;
  private splitter?: Splitting;
  private isFirstStep = true;

  constructor(
    problem: FormProblem,
    private readonly equations: FlowEquations,
    { scheme }: FlowOptions,
    solving: Solving,
    environment: Environment,
  ) {
    super(problem, solving, environment);
    const method = solving.time?.method ?? 'bdf2';
    const canSplit = solving.time !== undefined && SPLITTABLE.includes(method);
    if (!canSplit && scheme !== 'auto' && scheme !== 'coupled') {
      const reason = `'${scheme}' needs the time method ${SPLITTABLE.join(' or ')}, not ${method}`;
      throw new InputError(reason, { path: ['solver', 'scheme'] });
    }
    // The ever longer steps towards a steady state would keep the noise of splitting alive.
    const isHopeless = !canSplit || (scheme === 'auto' && solving.time?.end === 'steady');
    this.scheme = isHopeless ? 'coupled' : scheme;
    this.level = new PressureLevel(this.forms, equations);
    this.continuity = new Continuity(this, equations, this.level);
    this.density = new Property(this, equations, 'density');
    this.viscosity = new Property(this, equations, 'viscosity');
    this.pressureBefore = this.forms.team.heap.float64(this.level.weights.length);
  }

  /** Refuses a material that is not positive in the initial state `x`, and inflow that cannot leave. */
  checkStart(x: Float64Array): void {
    const start = this.space.create(x);
    this.boundaryValues.impose(start);
    this.density.least(start, true);
    this.viscosity.least(start, true);
    this.continuity.check(start);
    this.space.discard(start);
  }

  override solveSteady(...[x, ...rest]: Parameters<FormSystem['solveSteady']>): void {
    super.solveSteady(x, ...rest);
    this.continuity.check(x);
    this.viscosity.least(x);
  }

  override beginStep(t: number, dt: number, x: Float64Array): void {
    this.isFirstStep = t <= (this.solving.time?.start ?? 0);
    this.pressureBefore.set(this.forms.valuesOf(this.equations.names.pressure, x));
    super.beginStep(t, dt, x);
  }

  /** The first step is coupled: it finds the pressure that belongs to the initial state, which splitting starts from. */
  override solveStage(stage: Stage, x: Float64Array): void {
    const { forms, equations } = this;
    forms.time = stage.t;
    this.boundaryValues.impose(x);
    this.continuity.check(x);
    this.viscosity.least(x);
    const leastDensity = this.density.least(x);
    if (this.scheme !== 'coupled' && !this.isFirstStep && this.solveSplit(stage, x, leastDensity)) {
      this.stages.splitStages++;
      return;
    }
    if (Object.hasOwn(this.problem.fields, equations.names.increment))
      forms.valuesOf(equations.names.increment, x).fill(0);
    this.stages.coupledStages++;
    super.solveStage(stage, x);
  }

  override details(): Record<string, number | string> {
    const { scheme } = this;
    if (!this.solving.time) return super.details();
    const { offset, size } = this.forms.field(this.equations.names.pressure);
    return { scheme, ...super.details(), unknowns: offset + size, ...(scheme !== 'coupled' && this.stages) };
  }

  override save(snapshot: Snapshot): void {
    super.save(snapshot);
    Object.assign(snapshot.numbers, this.stages);
    if (this.scheme !== 'coupled') this.splitting.momentum.save(snapshot);
  }

  override restore(snapshot: Snapshot): void {
    super.restore(snapshot);
    const { splitStages, coupledStages } = snapshot.numbers;
    Object.assign(this.stages, { splitStages, coupledStages });
    if (this.scheme !== 'coupled') this.splitting.momentum.restore(snapshot);
  }

  private get splitting(): Splitting {
    const isWeighted = this.scheme !== 'splitting';
    this.splitter ??= new Splitting(this, this.equations, this.level, this.continuity.operator, {
      isWeighted,
      isRotational: isWeighted || this.solving.time?.method !== 'backward-euler',
    });
    return this.splitter;
  }

  /** Tells whether the result stands. */
  private solveSplit(stage: Stage, x: Float64Array, leastDensity: number): boolean {
    const { scheme } = this;
    const { step, tolerance = DEFAULT_TOLERANCE } = this.solving.time ?? {};
    const error = this.splitting.solve(stage, x, this.pressureBefore, scheme === 'splitting' ? leastDensity : 1);
    if (scheme === 'auto') return error <= (step === undefined ? ALLOWED.automatic * tolerance : ALLOWED.givenSteps);
    if (error > DOUBTFUL) {
      const finding = `at t = ${formatNumber(stage.t)}, the splitting error is ${formatNumber(100 * error, 2)}% of the velocity`;
      this.environment.warn(`${finding}; shorten the step, or leave solver.scheme at auto`, 'splitting');
    }
    return true;
  }
}
