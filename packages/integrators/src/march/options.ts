import { InputError } from '@partita/diagnostics';

/** The span of a run and the sizes of its steps. */
export interface MarchOptions {
  /** The initial time; 0 by default. */
  start?: number;
  /** The final time, or `steady` to go on until nothing changes any more. */
  end: number | 'steady';
  /** A fixed step, or a list of steps whose last one repeats. Without it, steps are chosen to meet `tolerance`. */
  step?: number | readonly number[];
  /** The factor, at least 1, from each step to the next when `step` is a number. */
  growth?: number;
  /** The error allowed in an automatic step, relative to the size of each field; 1e-4 by default. */
  tolerance?: number;
  /** An error that is always allowed, for a field that is zero but for noise; 0 by default. */
  absoluteTolerance?: number;
  /** The longest automatic step, so that a brief event is not stepped over. */
  maxStep?: number;
  /** The longest first automatic step. A split step that is far too long changes nothing, and so shows no error. */
  maxFirstStep?: number;
  /** A run is steady when running as long again would change each field by less than this share; 1e-7 by default. */
  steadyTolerance?: number;
  /** The run fails after this many steps. The default is a million for `end: steady`, and otherwise no limit. */
  maxSteps?: number;
}

export const DEFAULT_TOLERANCE = 1e-4;

/** Refuses the option `key` unless it is absent, or a finite number that is `valid`. */
export function checkNumber(key: string, value: unknown, wanted: string, valid: (value: number) => boolean): void {
  if (value === undefined || (typeof value === 'number' && Number.isFinite(value) && valid(value))) return;
  throw new InputError(`must be ${wanted}, not ${typeof value === 'string' ? `'${value}'` : value}`, { path: [key] });
}

/** Refuses the option `key` unless it is absent or counts something. */
export function checkCount(key: string, value: unknown, least: number): void {
  checkNumber(key, value, `a whole number, at least ${least}`, (n) => Number.isInteger(n) && n >= least);
}

/** Refuses the option `key` unless it is absent, or a relative tolerance that rounding allows. */
export function checkTolerance(key: string, value: unknown): void {
  checkNumber(key, value, 'at least 1e-13 and less than 1', (share) => share >= 1e-13 && share < 1);
}

/** Throws an `InputError`, whose path is the option's key, for options that describe no run. */
export function checkMarchOptions(options: MarchOptions): void {
  const { start = 0, end, step, growth } = options;
  checkNumber('start', start, 'a finite number', () => true);
  if (end !== 'steady') checkNumber('end', end ?? null, `'steady' or a time from ${start} on`, (t) => t >= start);
  const steps = [step].flat();
  if (steps.length === 0) throw new InputError('the list of steps is empty', { path: ['step'] });
  const reach = Math.max(Math.abs(start), end === 'steady' ? 0 : Math.abs(end));
  for (const size of steps) {
    checkNumber('step', size, 'positive', (dt) => dt > 0);
    checkNumber('step', size, `large enough to move the time ${reach}`, (dt) => dt > 16 * Number.EPSILON * reach);
  }
  checkNumber('growth', growth, 'at least 1', (factor) => factor >= 1);
  if (growth !== undefined && typeof step !== 'number') {
    throw new InputError("needs one number as 'step', the size of the first step", { path: ['growth'] });
  }
  for (const key of ['tolerance', 'steadyTolerance'] as const) checkTolerance(key, options[key]);
  checkNumber('absoluteTolerance', options.absoluteTolerance, 'zero or positive', (value) => value >= 0);
  for (const key of ['maxStep', 'maxFirstStep'] as const) checkNumber(key, options[key], 'positive', (dt) => dt > 0);
  checkCount('maxSteps', options.maxSteps, 1);
}

/**
 * A step to judge by before any is taken. Without given steps it is a thousandth of the run's length, which is rounded
 * so coarsely that a run to a later end starts alike: all lengths from 1e-3 to 1e3 count as 1.
 */
export function typicalStep({ start = 0, end, step }: MarchOptions): number {
  const length = end === 'steady' ? 1 : end - start || 1;
  const thousands = Math.log10(length) / 3;
  return [step].flat()[0] ?? 1000 ** (Math.trunc(thousands * (1 - 1e-9)) - 1);
}
