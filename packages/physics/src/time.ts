import { InputError } from '@partita/diagnostics';
import type { Formula, FormulaContext } from '@partita/formula';
import type { MarchOptions } from '@partita/integrators';

/** The keys of `time` that every physics has. */
export interface TimeSpan {
  /** The initial time; 0 by default. */
  start?: Formula;
  /** The final time, or `steady` to go on until nothing changes any more. */
  end: Formula;
  /** A fixed step, or a list of steps whose last one repeats. Without it, steps are chosen to meet `tolerance`. */
  step?: Formula | Formula[];
  /** The factor, at least 1, from each fixed step to the next. */
  growth?: Formula;
  /** The error allowed in an automatic step, relative to the size of each field; 1e-4 by default. */
  tolerance?: Formula;
  /** An error that is always allowed, for a field that is zero but for noise. */
  absoluteTolerance?: Formula;
  /** The longest automatic step, so that a brief event is not stepped over. */
  maxStep?: Formula;
  /** A run is steady when running as long again would change each field by less than this share; 1e-7 by default. */
  steadyTolerance?: Formula;
  /** The run fails after this many steps. */
  maxSteps?: Formula;
}

/** The key `time` as numbers. */
export interface Stepping extends MarchOptions {
  start: number;
  theta?: number;
  /** Absent for `auto`. */
  damping?: number;
}

/** The steps that `damping: auto` damps if the initial data are rough. */
const DAMPED_STEPS = 2;

const NUMBERS = ['growth', 'tolerance', 'absoluteTolerance', 'maxStep', 'steadyTolerance', 'maxSteps'] as const;

export function readStepping(
  time: TimeSpan & { theta?: Formula; damping?: Formula },
  formulas: FormulaContext,
): Stepping {
  const { damping = 'auto' } = time;
  const read = (key: string, formula?: Formula) => formulas.optional('number', formula, ['time', key]);
  if (time.step === 'auto' && !formulas.parameters.has('auto'))
    throw new InputError('for automatic steps, leave this key out', { path: ['time', 'step'] });
  return {
    ...Object.fromEntries(NUMBERS.map((key) => [key, read(key, time[key])])),
    start: read('start', time.start) ?? 0,
    end: time.end === 'steady' ? 'steady' : formulas.number(time.end, ['time', 'end']),
    step: Array.isArray(time.step) ? formulas.numbers(time.step, ['time', 'step']) : read('step', time.step),
    theta: read('theta', time.theta),
    damping: damping === 'auto' ? undefined : formulas.integer(damping, ['time', 'damping'], 0),
  };
}

/** Absent if the steps are automatic. */
export function firstStepOf({ step }: MarchOptions): number | undefined {
  return [step].flat()[0];
}

/** How many steps to damp. Automatic steps need none: they begin short enough to follow rough data. */
export function dampedSteps(stepping: Stepping, isRough: (firstStep: number) => boolean): number {
  const step = firstStepOf(stepping);
  return stepping.damping ?? (step !== undefined && isRough(step) ? DAMPED_STEPS : 0);
}

/** Runs `action`, whose errors name options of an integrator, and makes them point at those keys of `time`. */
export function withinTime<Result>(action: () => Result): Result {
  try {
    return action();
  } catch (error) {
    if (!(error instanceof InputError) || error.place.path?.length !== 1) throw error;
    throw new InputError(error.reason, { ...error.place, path: ['time', ...error.place.path] });
  }
}
