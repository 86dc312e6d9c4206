import { NumericalError } from '@partita/diagnostics';
import type { VectorSpace } from '@partita/linalg';
import { ErrorGauge } from './error-gauge.ts';
import type { FieldLayout } from './field-scales.ts';
import { DEFAULT_TOLERANCE, type MarchOptions } from './options.ts';
import { noStepSucceeds, type Plan, planWithin, type StepControl, slack } from './step-control.ts';
import { inHalves, type Snapshot, type Stepper } from './stepper.ts';

const FIRST_RUNG = 2 ** -7;
/** A new step size aims at this share of the error allowed. */
const AIM = 0.7;
/** Steps to wait after a rejection before trying a longer one. */
const PATIENCE = 4;
/** The most rungs to go down at once, and the number after a breakdown, which gives no error to judge by. */
const MOST_RUNGS_DOWN = 6;
const RUNGS_AFTER_BREAKDOWN = 2;

/**
 * Chooses steps by an error estimate, from the ladder unit * 2^k, so that few matrices are ever factored. The unit is
 * the time to the first limit. A step starts only at a multiple of its own length from the last limit, as on a ruler,
 * so evenly spaced limits are met without leaving the ladder. The end of the run has no say in any of this.
 */
export class AutomaticSteps implements StepControl {
  private readonly space: VectorSpace;
  private readonly gauge: ErrorGauge;
  private readonly before: Float64Array;
  private readonly error: Float64Array;
  private readonly maxStep: number;
  private readonly maxFirstStep: number;
  /** The time is origin + position * unit, and the step that the error allows is rung * unit. */
  private readonly ladder = { origin: 0, unit: 0, position: 0, rung: FIRST_RUNG, wait: 0 };

  constructor(layout: FieldLayout, u: Float64Array, options: MarchOptions) {
    this.space = layout.space;
    this.gauge = new ErrorGauge(layout, u, options.tolerance ?? DEFAULT_TOLERANCE, options.absoluteTolerance ?? 0);
    this.before = this.space.create();
    this.error = this.space.create();
    this.maxStep = options.maxStep ?? Number.POSITIVE_INFINITY;
    this.maxFirstStep = options.maxFirstStep ?? Number.POSITIVE_INFINITY;
    this.ladder.origin = options.start ?? 0;
  }

  plan(limit: number): Plan {
    const { ladder } = this;
    const longest = ladder.unit ? this.maxStep : Math.min(this.maxStep, this.maxFirstStep);
    ladder.unit ||= Number.isFinite(limit) ? limit - ladder.origin : 1;
    const { origin, unit, position } = ladder;
    const t = origin + position * unit;
    while (ladder.rung * unit > longest) ladder.rung /= 2;
    let { rung } = ladder;
    while (position % rung !== 0) rung /= 2;
    const fitting = 2 ** Math.round(Math.log2((limit - t) / unit));
    if (fitting < rung && Math.abs(t + fitting * unit - limit) <= slack(t, fitting * unit)) rung = fitting;
    return planWithin(t, rung * unit, limit);
  }

  attempt(plan: Plan, stepper: Stepper, u: Float64Array): boolean {
    this.space.copy(this.before, u);
    let cause = 'the error stays above the tolerance; the solution may blow up or jump here';
    let ratio = Number.NaN;
    try {
      this.stepWithError(plan, stepper, u);
      ratio = this.gauge.measure(this.error, u);
      if (Number.isNaN(ratio)) cause = 'the values are not finite';
    } catch (failure) {
      if (!(failure instanceof NumericalError)) throw failure;
      cause = failure.message;
    }
    const rungsToSpare = Math.floor(Math.log2(AIM / ratio) / (stepper.order + 1));
    if (ratio <= 1) {
      this.accept(plan, rungsToSpare > 0);
      return true;
    }
    this.space.copy(u, this.before);
    this.descend(plan, Number.isNaN(ratio) ? RUNGS_AFTER_BREAKDOWN : Math.min(-rungsToSpare, MOST_RUNGS_DOWN), cause);
    return false;
  }

  save(snapshot: Snapshot): void {
    Object.assign(snapshot.numbers, this.ladder);
    this.gauge.save(snapshot);
  }

  restore(snapshot: Snapshot): void {
    const { origin, unit, position, rung, wait } = snapshot.numbers;
    Object.assign(this.ladder, { origin, unit, position, rung, wait });
    this.gauge.restore(snapshot);
  }

  /**
   * Unless the scheme has an estimate of its own, two half steps are kept and one whole step checks them. That sees
   * every error, the splitting error too, for half as much work again, and the half step is on the ladder as well.
   */
  private stepWithError({ t, dt }: Plan, stepper: Stepper, u: Float64Array): void {
    const { space, error } = this;
    if (stepper.estimate) {
      stepper.step(t, dt, u);
      stepper.estimate(t, dt, u, error);
      return;
    }
    space.copy(error, u);
    stepper.step(t, dt, error);
    inHalves(stepper).step(t, dt, u);
    const share = 1 / (2 ** stepper.order - 1);
    space.combine(error, [share, error], [-share, u]);
  }

  private accept({ dt, arrives, limit }: Plan, couldDouble: boolean): void {
    const { ladder } = this;
    this.gauge.accept();
    if (arrives) Object.assign(ladder, { origin: limit, position: 0 });
    else ladder.position += this.rungBelow(dt);
    if (ladder.wait > 0) ladder.wait--;
    else if (couldDouble && dt === ladder.rung * ladder.unit) ladder.rung *= 2;
  }

  private descend({ t, dt }: Plan, rungs: number, cause: string): void {
    const { ladder } = this;
    ladder.rung = this.rungBelow(dt) / 2 ** rungs;
    ladder.wait = PATIENCE;
    const reach = Math.max(Math.abs(t), ladder.position * ladder.unit, 1e-12 * ladder.unit);
    if (ladder.rung * ladder.unit > 64 * Number.EPSILON * reach) return;
    throw noStepSucceeds(t, dt, cause);
  }

  /** The highest rung whose step is at most dt. */
  private rungBelow(dt: number): number {
    return 2 ** Math.floor(Math.log2(dt / this.ladder.unit) + 1e-9);
  }
}
