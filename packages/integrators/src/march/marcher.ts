import { formatNumber, InputError, NumericalError } from '@partita/diagnostics';
import { AutomaticSteps } from './automatic-steps.ts';
import { EvenSteps } from './even-steps.ts';
import type { FieldLayout } from './field-scales.ts';
import { GivenSteps } from './given-steps.ts';
import { checkMarchOptions, type MarchOptions } from './options.ts';
import { SteadyWatch } from './steady-watch.ts';
import { type Plan, type StepControl, slack } from './step-control.ts';
import { checkFits, type Opening, type Snapshot, type Stepper } from './stepper.ts';

const MOST_STEPS_TO_STEADY = 1e6;

interface MarcherOptions extends MarchOptions {
  /** Whether a given step that fails is retried shorter, as an automatic one always is. */
  retry?: boolean;
  /** Whether a fixed step is shortened so that equal steps lead from each limit to the next. */
  even?: boolean;
}

function controlOf(layout: FieldLayout, state: Float64Array, options: MarcherOptions): StepControl {
  const { start = 0, step, growth, retry, even } = options;
  if (step === undefined) return new AutomaticSteps(layout, state, options);
  if (even && typeof step === 'number') return new EvenSteps(start, step);
  return new GivenSteps(start, step, growth, retry ? layout.space : undefined);
}

/** Carries a state through time with any stepper, one accepted step after another. */
export class Marcher {
  private readonly start: number;
  private readonly end: number;
  private readonly maxSteps: number;
  private readonly control: StepControl;
  private readonly watch?: SteadyWatch;
  private readonly progress = { time: 0, steps: 0, rejected: 0, lastStep: 0 };
  /** The last point that this run shares with every longer one, once the end has cut a step short. */
  private beforeEnd?: Snapshot;

  /** The vector `state`, from the layout's space, holds the initial values and is advanced in place. */
  constructor(
    layout: FieldLayout,
    readonly state: Float64Array,
    private readonly stepper: Stepper,
    options: MarcherOptions,
    private readonly opening?: Opening,
  ) {
    checkMarchOptions(options);
    const { start = 0, end } = options;
    this.start = this.progress.time = start;
    this.end = end === 'steady' ? Number.POSITIVE_INFINITY : end;
    this.maxSteps = options.maxSteps ?? (end === 'steady' ? MOST_STEPS_TO_STEADY : Number.POSITIVE_INFINITY);
    this.control = controlOf(layout, state, options);
    if (end === 'steady') this.watch = new SteadyWatch(layout, state, options.steadyTolerance);
  }

  /** The time of the state. It equals a limit or the end exactly once that is reached. */
  get time(): number {
    return this.progress.time;
  }

  /** The number of accepted steps. */
  get steps(): number {
    return this.progress.steps;
  }

  /** The number of steps that were tried and discarded. */
  get rejected(): number {
    return this.progress.rejected;
  }

  /** The size of the last accepted step; 0 before the first. */
  get lastStep(): number {
    return this.progress.lastStep;
  }

  get finished(): boolean {
    return this.watch?.steady ?? this.time >= this.end;
  }

  /**
   * Takes one accepted step that passes neither `limit` nor the end. The limit is the next output time, even if that
   * lies beyond the end: never the end in its place, or the steps would depend on where the run ends.
   */
  advance(limit = Number.POSITIVE_INFINITY): void {
    const { progress, end } = this;
    if (this.finished || !(limit > this.time)) throw new Error(`no step is left between t = ${this.time} and ${limit}`);
    const stop = Math.min(limit, end);
    if (stop - this.time <= slack(this.time, this.lastStep)) {
      progress.time = stop;
      return;
    }
    if (this.steps >= this.maxSteps) {
      const goal = this.watch ? 'no steady state is reached' : 'the end is not reached';
      throw new NumericalError(`${goal} in ${this.maxSteps} steps, at t = ${formatNumber(this.time)}`);
    }
    const stepper = this.opening && this.steps < this.opening.steps ? this.opening.stepper : this.stepper;
    let plan = this.plan(limit);
    while (!this.control.attempt(plan, stepper, this.state)) {
      progress.rejected++;
      plan = this.plan(limit);
    }
    const { t, dt, arrives } = plan;
    progress.time = t + dt >= end - slack(t, dt) ? end : arrives ? limit : t + dt;
    progress.steps++;
    progress.lastStep = dt;
    this.stepper.accept?.(dt, this.state);
    this.watch?.observe(dt, this.time - this.start);
  }

  /**
   * Advances to the time `limit`, or to the end if that comes first, and gives the state, which later steps overwrite.
   * Throws a `NumericalError` if that is not finite.
   */
  run(limit = Number.POSITIVE_INFINITY): Float64Array {
    while (!this.finished && this.time < limit) this.advance(limit);
    if (this.state.every(Number.isFinite)) return this.state;
    throw new NumericalError(`the values are not finite at t = ${formatNumber(this.time)}; try a shorter step`);
  }

  /**
   * A copy of all that the run depends on, with the state as `vectors.state`. If the end has cut a step short, this is
   * the point before that step, at `numbers.time`, so that a run resumed to a later end equals an unbroken one.
   */
  save(): Snapshot {
    if (this.beforeEnd) return structuredClone(this.beforeEnd);
    const snapshot = { numbers: { ...this.progress }, vectors: { state: this.state.slice() } };
    for (const part of [this.control, this.stepper, this.watch]) part?.save?.(snapshot);
    return snapshot;
  }

  /** Goes back, or on, to a point saved by a marcher with the same system and options; only the end may differ. */
  restore(snapshot: Snapshot): void {
    const { time, steps, rejected, lastStep } = snapshot.numbers;
    checkFits(snapshot, this.state);
    if (time > this.end + slack(time, lastStep)) {
      throw new InputError(`the saved state is at t = ${formatNumber(time)}, which is past the end`);
    }
    this.state.set(snapshot.vectors.state);
    Object.assign(this.progress, { time, steps, rejected, lastStep });
    this.beforeEnd = undefined;
    for (const part of [this.control, this.stepper, this.watch]) part?.restore?.(snapshot);
  }

  private plan(limit: number): Plan {
    const plan = this.control.plan(limit);
    if (plan.t + plan.dt <= this.end + slack(plan.t, plan.dt)) return plan;
    this.beforeEnd ??= this.save();
    return this.control.plan(this.end);
  }
}
