import type { FormulaContext } from '@partita/formula';
import type { MarchOptions } from '@partita/integrators';
import { DAMPED_STEPS, readTimeSpan } from '../time.ts';
import type { ReactionDiffusionTime } from './settings.ts';

/** Automatic steps need no damped start: they begin short enough to follow rough data. */
export function readSchemeOptions(
  time: ReactionDiffusionTime,
  formulas: FormulaContext,
  needsDamping: (start: number, firstStep: number) => boolean,
): MarchOptions & { start: number; theta?: number; damping: number } {
  const span = readTimeSpan(time, formulas);
  const [firstStep] = [span.step].flat();
  const { damping = 'auto', theta } = time;
  const chooseDamping = (): number =>
    firstStep !== undefined && needsDamping(span.start, firstStep) ? DAMPED_STEPS : 0;
  return {
    ...span,
    theta: formulas.optional('number', theta, ['time', 'theta']),
    damping: damping === 'auto' ? chooseDamping() : formulas.integer(damping, ['time', 'damping'], 0),
  };
}
