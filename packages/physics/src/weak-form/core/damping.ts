import { InputError, NumericalError } from '@partita/diagnostics';
import { type ImplicitOptions, marchImplicitSystem } from '@partita/integrators';
import { DAMPED_STEPS } from '../../time.ts';
import type { FormSystem } from './system.ts';

/** The weights of a sixth difference. */
const DIFFERENCE = [1, -6, 15, -20, 15, -6, 1];
/** A mode with this ratio of difference to change decays about twice within a step, where Crank-Nicolson starts to ring. */
const ROUGH = 0.02;

/**
 * The damped steps that `x` needs. Only Crank-Nicolson with given steps keeps rough data, and a trial finds them: backward
 * Euler wipes them out at once, so they fill a high difference of its states, in which all slower changes cancel.
 */
export function neededDamping(system: FormSystem, x: Float64Array, time: ImplicitOptions): number {
  const { start, method, theta = 1 / 2 } = time;
  const [step] = [time.step].flat();
  if (method !== 'theta' || theta !== 1 / 2 || step === undefined || !(step > 0)) return 0;
  const { space, fields } = system;
  const [state, difference, part] = [space.create(x), space.create(x), space.create()];
  const end = (start ?? 0) + (step / 2) * (DIFFERENCE.length - 1);
  const trial = marchImplicitSystem(system, state, { start, end, step: step / 2, method: 'backward-euler' });
  const before = trial.save();
  try {
    for (const weight of DIFFERENCE.slice(1)) {
      if (!trial.finished) trial.advance();
      space.combine(difference, [1, difference], [weight, state]);
    }
    space.combine(state, [1, state], [-1, x]);
    const isRough = fields.some(({ offset = 0, count, algebraic }) => {
      const sizeOf = (vector: Float64Array): number => {
        space.fill(part, 0);
        part.set(vector.subarray(offset, offset + count), offset);
        system.boundaryValues.clear(part);
        return space.norm(part);
      };
      return !algebraic && sizeOf(difference) > ROUGH * sizeOf(state);
    });
    return isRough ? DAMPED_STEPS : 0;
  } catch (error) {
    // The run itself meets this failure, unless it ends first.
    if (error instanceof NumericalError || error instanceof InputError) return 0;
    throw error;
  } finally {
    trial.restore(before);
    space.discard(state, difference, part);
  }
}
