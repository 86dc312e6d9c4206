import { InputError } from '@partita/diagnostics';
import type { Snapshot } from '@partita/integrators';
import type { Frame } from '../../frame.ts';
import type { Details, Measures, Simulation } from '../../simulation.ts';
import { FormResults } from './results.ts';
import type { FormSystem } from './system.ts';

/** A problem without time, solved on one mesh. */
export class SteadySimulation implements Simulation {
  readonly clock = { time: 0, steps: 0, finished: false };
  private readonly results: FormResults;

  constructor(
    readonly system: FormSystem,
    readonly x: Float64Array,
  ) {
    this.results = new FormResults(system);
  }

  advance(): void {
    this.system.solveSteady(this.x);
    Object.assign(this.clock, { steps: 1, finished: true });
  }

  frame(): Frame {
    return this.results.frame(this.x);
  }

  measure(): Measures {
    return this.results.measure(this.x);
  }

  details(): Details {
    return { solver: this.system.details() };
  }

  save(): Snapshot {
    return { numbers: { time: 0, steps: this.clock.steps }, vectors: { state: this.x.slice() } };
  }

  restore({ numbers: { steps }, vectors: { state } }: Snapshot): void {
    if (state?.length !== this.x.length) throw new InputError('the saved state does not have the size of this system');
    this.x.set(state);
    Object.assign(this.clock, { steps, finished: steps > 0 });
  }

  release(): void {
    this.results.release();
    this.system.space.discard(this.x);
    this.system.release();
  }
}
