import type { Snapshot } from '@partita/integrators';
import type { Clock } from './simulation.ts';

/** The clock of a problem without time, whose one step is its solve. */
export class SteadyClock implements Clock {
  readonly time = 0;
  steps = 0;

  get finished(): boolean {
    return this.steps > 0;
  }

  finish(): void {
    this.steps = 1;
  }

  save(state: Float64Array): Snapshot {
    return { numbers: { time: 0, steps: this.steps }, vectors: { state: state.slice() } };
  }

  restore({ numbers }: Snapshot): void {
    this.steps = numbers.steps;
  }
}
