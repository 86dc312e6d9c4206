import { InputError, NumericalError } from '@partita/diagnostics';
import { marchImplicitSystem } from '@partita/integrators';
import type { FormSystem } from './system.ts';

/** The weights of a sixth difference. */
const DIFFERENCE = [1, -6, 15, -20, 15, -6, 1];
/** A mode with this ratio of difference to change decays about twice within a step, where Crank-Nicolson starts to ring. */
const ROUGH = 0.02;

/**
 * Whether Crank-Nicolson with this step would keep rough data in `x`. A trial finds them: backward Euler wipes them out
 * at once, so they fill a high difference of its states, in which all slower changes cancel.
 */
export function isRough(system: FormSystem, x: Float64Array, start: number, step: number): boolean {
  if (!(step > 0)) return false;
  const { space, fields } = system;
  const [state, difference, part] = [space.create(x), space.create(x), space.create()];
  const end = start + (step / 2) * (DIFFERENCE.length - 1);
  const trial = marchImplicitSystem(system, state, { start, end, step: step / 2, method: 'backward-euler' });
  const before = trial.save();
  try {
    for (const weight of DIFFERENCE.slice(1)) {
      if (!trial.finished) trial.advance();
      space.combine(difference, [1, difference], [weight, state]);
    }
    space.combine(state, [1, state], [-1, x]);
    return fields.some(({ offset = 0, count, algebraic }) => {
      const sizeOf = (vector: Float64Array): number => {
        space.fill(part, 0);
        part.set(vector.subarray(offset, offset + count), offset);
        system.boundaryValues.clear(part);
        return space.norm(part);
      };
      return !algebraic && sizeOf(difference) > ROUGH * sizeOf(state);
    });
  } catch (error) {
    // The run itself meets this failure, unless it ends first.
    if (error instanceof NumericalError || error instanceof InputError) return false;
    throw error;
  } finally {
    trial.restore(before);
    space.discard(state, difference, part);
  }
}
