import type { Snapshot } from '@partita/integrators';
import type { Frame } from '../../frame.ts';
import type { Details, Measures, Simulation } from '../../simulation.ts';
import { SteadyClock } from '../../steady-clock.ts';
import { FormResults } from './results.ts';
import type { FormSystem } from './system.ts';

/** A problem without time, solved on one mesh. */
export class SteadySimulation implements Simulation {
  readonly clock: SteadyClock;
  private readonly results: FormResults;

  constructor(
    readonly system: FormSystem,
    readonly x: Float64Array,
  ) {
    this.clock = new SteadyClock(x);
    this.results = new FormResults(system);
  }

  advance(): void {
    this.system.solveSteady(this.x);
    this.clock.finish();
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
    return this.clock.save();
  }

  restore(snapshot: Snapshot): void {
    this.clock.restore(snapshot);
  }

  release(): void {
    this.results.release();
    this.system.space.discard(this.x);
    this.system.release();
  }
}
