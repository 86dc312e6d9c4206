import { checkFits, type Snapshot } from '@partita/integrators';
import type { Clock } from './simulation.ts';

/** The clock of a problem without time, whose one step is its solve. */
export class SteadyClock implements Clock {
  readonly time = 0;
  steps = 0;

  /** `state` is the vector that is solved for. */
  constructor(private readonly state: Float64Array) {}

  get finished(): boolean {
    return this.steps > 0;
  }

  finish(): void {
    this.steps = 1;
  }

  save(): Snapshot {
    return { numbers: { time: 0, steps: this.steps }, vectors: { state: this.state.slice() } };
  }

  restore(snapshot: Snapshot): void {
    checkFits(snapshot, this.state);
    this.state.set(snapshot.vectors.state);
    this.steps = snapshot.numbers.steps;
  }
}
