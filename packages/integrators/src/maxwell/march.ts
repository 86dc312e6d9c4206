import { VectorSpace } from '@partita/linalg';
import { Marcher } from '../march/marcher.ts';
import type { Stepper } from '../march/stepper.ts';
import { fourthOrder, type Memory, secondOrder, WEIGHTS } from './schemes.ts';
import { explicitRows } from './stability.ts';
import { Stages } from './stages.ts';
import type { MaxwellSystem } from './system.ts';

export interface MaxwellOptions {
  order: 2 | 4;
  start: number;
  end: number;
  /** The longest step, which must be stable. It is shortened for equal steps from one output time to the next. */
  step: number;
}

/** The solution at the marcher's time. Its vectors hold until the next step. */
export interface MaxwellState {
  readonly u: Float64Array;
  readonly v: Float64Array;
  /** Half of |u|^2 + |v|^2. */
  readonly energy: number;
  /** Half of (3.12) of Verwer 2011, for the size of the last step. */
  readonly invariant: number;
}

export interface MaxwellMarcher extends Marcher {
  /** The number of entries of K1^T K1. */
  readonly implicitEntries: number;
  fields(): MaxwellState;
}

export function marchMaxwell(
  system: MaxwellSystem,
  initial: Pick<MaxwellState, 'u' | 'v'>,
  options: MaxwellOptions,
): MaxwellMarcher {
  const { order } = options;
  const stages = new Stages(system, order === 2 ? 1 : WEIGHTS.length);
  const { magnetic, electric } = stages;
  // Both parts start at the alignment of a vector of their own.
  const offset = 8 * Math.ceil(magnetic.length / 8);
  const space = new VectorSpace(offset + electric.length, system.team);
  const state = space.create();
  const [u, v] = [state.subarray(0, magnetic.length), state.subarray(offset, offset + electric.length)];
  u.set(initial.u);
  v.set(initial.v);
  const memory: Memory = { size: options.step, lag: 0, reach: space.norm(state) };
  const scheme = (order === 2 ? secondOrder : fourthOrder)(stages, memory);
  const stepper: Stepper = {
    order,
    step(t, dt): void {
      // Sizes that differ by the rounding in the time count as one: they share their factors and their invariant.
      const rounding = Number.EPSILON * (Math.abs(t) + dt) * (marcher.steps + 4);
      if (Math.abs(dt - memory.size) > rounding) memory.size = dt;
      scheme(t, memory.size, u, v);
    },
    save: ({ numbers }) => void Object.assign(numbers, memory),
    restore: ({ numbers: { size, lag, reach } }) => void Object.assign(memory, { size, lag, reach }),
  };
  const marcher: Marcher = new Marcher({ space }, state, stepper, { ...options, even: true });
  const [present, explicit] = [magnetic.create(), explicitRows(system)];

  function fields(): MaxwellState {
    stages.curl.apply(present, v);
    let squares = 0;
    for (let k = 0; k < explicit.length; k++) squares += present[explicit[k]] ** 2;
    stages.moveMagnetic(present, u, memory.lag, v, marcher.time);
    const energy = (magnetic.dot(present, present) + electric.dot(v, v)) / 2;
    return { u: present, v, energy, invariant: energy - (memory.size ** 2 * squares) / 8 };
  }

  return Object.assign(marcher, { implicitEntries: stages.gram.product.values.length, fields });
}
