import { type Plan, planWithin, type StepControl } from './step-control.ts';
import type { Snapshot, Stepper } from './stepper.ts';

/**
 * Equal steps, no longer than a given one, from each limit to the next. Cutting one step at every output time would
 * pump energy into the shortest waves of an undamped scheme.
 */
export class EvenSteps implements StepControl {
  constructor(
    private time: number,
    private readonly longest: number,
  ) {}

  plan(limit: number): Plan {
    const { time, longest } = this;
    const count = Math.max(1, Math.ceil((limit - time) / longest - 1e-6));
    return planWithin(time, Number.isFinite(limit) ? (limit - time) / count : longest, limit);
  }

  attempt({ t, dt, arrives, limit }: Plan, stepper: Stepper, u: Float64Array): boolean {
    stepper.step(t, dt, u);
    this.time = arrives ? limit : t + dt;
    return true;
  }

  save({ numbers }: Snapshot): void {
    numbers.evenTime = this.time;
  }

  restore({ numbers }: Snapshot): void {
    this.time = numbers.evenTime;
  }
}
