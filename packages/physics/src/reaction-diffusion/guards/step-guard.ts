import { formatNumber, NumericalError } from '@partita/diagnostics';
import type { Marcher, Snapshot, SplitOptions } from '@partita/integrators';
import type { SplitTransport } from '../discretization.ts';
import type { NodalSystem } from '../nodal-system.ts';
import { amplification } from './amplification.ts';
import { outgrown } from './growth.ts';
import { type Step, StepAudit } from './step-audit.ts';

/** With more than two colours, an instability can set in at any time; it gains less than tenfold in this many steps. */
const WATCH_INTERVAL = 16;
/** An explicit reaction this far beyond its limit of stability has left nothing of the solution. */
const RUINOUS = 10;
/** So has one that is unstable while the fields grow by this factor. */
const RUINOUS_GROWTH = 1e3;
const UNSTABLE = 1.005;
/** A scheme that was found stable is tried again when the change of a step has grown by this factor. */
const RETRIAL_GROWTH = 3;

const LINEARIZED_ADVICE = "take a smaller time.step, leave it out, or set 'mimetic.linearized: false'";

/** Watches a run with given steps, which no error control protects. It looks at steps 1, 2, 4, 8, ... and the last. */
export class StepGuard {
  private readonly audit: StepAudit;
  private readonly before: Float64Array;
  private readonly canBeUnstable: boolean;
  /** The smallest change of a step since the scheme was last found stable. */
  private leastChange = 0;
  /** An unstable reaction spoils the defect, from which the splitting is judged. */
  private reactionIsUnstable = false;
  /** The size of the fields when the reaction was first found unstable. */
  private sizeAtOnset = 0;
  /** Thrown at the end. Mostly an overflow comes first, whose error can tell the field and the place. */
  private ruin?: NumericalError;
  private outranLinearization = false;

  constructor(
    private readonly system: NodalSystem,
    private readonly transport: SplitTransport,
    private readonly options: SplitOptions,
    private readonly explicitReaction: boolean,
    private readonly warn: (message: string, topic: string) => void,
  ) {
    this.audit = new StepAudit(system, transport, explicitReaction);
    this.before = system.space.create();
    this.canBeUnstable = transport.implicit.length > 2 && transport.summary.layout !== 'directions';
  }

  /** Takes one step of `marcher`, whose state is `u`. */
  advance(marcher: Marcher, limit: number, u: Float64Array): void {
    const { end, damping = 0 } = this.options;
    const { time: t, steps, lastStep } = marcher;
    const count = steps + 1 - damping;
    const isLast = end !== 'steady' && t + 1.001 * lastStep >= end;
    const isDue = (count & (count - 1)) === 0 || isLast || (this.canBeUnstable && count % WATCH_INTERVAL === 0);
    const looks = count > 0 && isDue;
    if (looks) this.system.space.copy(this.before, u);
    try {
      marcher.advance(limit);
      this.system.checkFinite(marcher.time, u);
    } catch (error) {
      if (!this.outranLinearization || !(error instanceof NumericalError)) throw error;
      const cause = `the step is too long for the linearized diffusion; ${LINEARIZED_ADVICE}`;
      throw new NumericalError(`the run broke down after t = ${formatNumber(t)}: ${cause}`);
    }
    if (looks && marcher.steps > steps)
      this.inspect({ t, dt: marcher.time - t, before: this.before, after: u }, marcher.lastStep);
    if (this.ruin && marcher.finished) throw this.ruin;
  }

  save({ numbers }: Snapshot): void {
    Object.assign(numbers, {
      leastChange: this.leastChange,
      reactionIsUnstable: Number(this.reactionIsUnstable),
      sizeAtOnset: this.sizeAtOnset,
    });
  }

  restore({ numbers }: Snapshot): void {
    this.leastChange = numbers.leastChange ?? 0;
    this.reactionIsUnstable = numbers.reactionIsUnstable === 1;
    this.sizeAtOnset = numbers.sizeAtOnset ?? 0;
  }

  private inspect(step: Step, dt: number): void {
    const { splittingDominates, reactionStiffness, transportStiffness, remainderShare } = this.audit.judge(step);
    const when = `t = ${formatNumber(step.t + step.dt)}`;
    if (!(remainderShare <= 1)) {
      this.outranLinearization = true;
      const doubt = `the step to ${when} is too long for the linearized diffusion, so the result is unreliable`;
      this.warn(`${doubt}; ${LINEARIZED_ADVICE}`, 'linearization');
      return;
    }
    if (this.explicitReaction) this.checkReaction(Math.abs(reactionStiffness), step.after, when);
    else if (reactionStiffness < -1) this.warn(outgrown(when), 'reaction');
    if (this.canBeUnstable) this.checkStable(step, dt, splittingDominates || transportStiffness > 2);
    if (!splittingDominates || this.reactionIsUnstable) return;
    const { layout, overlap } = this.transport.summary;
    const wider = overlap ? `, a decomposition.overlap wider than ${formatNumber(overlap)} with fewer blocks` : '';
    const advice = `take a smaller time.step (or leave it out)${wider}, or 'decomposition.layout: none'`;
    this.warn(`the splitting error of the layout '${layout}' dominates the step to ${when}; ${advice}`, 'splitting');
  }

  private checkReaction(stiffness: number, u: Float64Array, when: string): void {
    if (!(stiffness > 2)) return;
    this.reactionIsUnstable = true;
    const size = this.system.space.norm(u);
    this.sizeAtOnset ||= size;
    const fault = `the step is too long for the explicit reaction at ${when}`;
    const advice = "take a smaller time.step, leave it out, or set 'time.reaction: implicit'";
    if (stiffness < RUINOUS && !(size > RUINOUS_GROWTH * this.sizeAtOnset))
      this.warn(`${fault}, so the result is unreliable; ${advice}`, 'reaction');
    else
      this.ruin ??= new NumericalError(
        `${fault}, by a factor of ${formatNumber(stiffness / 2, 2)}, or the solution blows up; ${advice}`,
      );
  }

  private checkStable({ t, before, after }: Step, dt: number, isSuspect: boolean): void {
    const { space } = this.system;
    space.combine(before, [1, after], [-1, before]);
    const change = space.norm(before);
    this.leastChange = Math.min(this.leastChange, change);
    if (!isSuspect || change < RETRIAL_GROWTH * this.leastChange) return;
    const growth = amplification(space, this.transport.implicit, this.options, t + dt, dt, after);
    this.leastChange = change;
    if (!(growth > UNSTABLE)) return;
    const { layout, colours } = this.transport.summary;
    throw new NumericalError(
      `the layout '${layout}' is unstable with this step: at t = ${formatNumber(t + dt)} its ${colours} colours multiply ` +
        `errors by ${formatNumber(growth, 3)} in each step. Use 'decomposition.layout: bands', which is stable at any ` +
        'step, or take a wider decomposition.overlap or a smaller time.step',
    );
  }
}
