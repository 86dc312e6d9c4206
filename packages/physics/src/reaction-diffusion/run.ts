import type { Marcher, Resumable } from '@partita/integrators';
import type { Clock, Simulation } from '../simulation.ts';

/** One way of solving a nodal system: it advances the state in place. */
export interface Run extends Pick<Simulation, 'span' | 'advance' | 'details'> {
  readonly marcher: Clock & Pick<Marcher, 'save' | 'restore'>;
  /** What watches the steps, if it has a memory. */
  readonly guard?: Resumable;
}
