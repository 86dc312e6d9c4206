import { InputError, unknownName } from '@partita/diagnostics';
import { checkCount, checkNumber, checkTolerance } from '../march/options.ts';

/**
 * How participants that depend on each other take turns (Axelsson and Neytcheva, 2011, section 2).
 *
 * - `iterated`: sweeps of a few Newton steps for each, until the splitting error meets a tolerance.
 * - `parallel`: each sees the others as they were at the start of the step. Order 1.
 * - `sequential`: each sees the newest values. Order 1.
 * - `strang`: half steps in the listed order, then in the reverse order. Order 2.
 * - `weighted`: the mean of `strang` and its mirror image. Order 2.
 * - `extrapolated`: like `sequential`, but those that are behind are extrapolated. Order 2.
 */
export type CouplingScheme = 'iterated' | 'parallel' | 'sequential' | 'strang' | 'weighted' | 'extrapolated';

export const SCHEME_ORDERS: Readonly<Record<CouplingScheme, number>> = {
  iterated: 2,
  parallel: 1,
  sequential: 1,
  strang: 2,
  weighted: 2,
  extrapolated: 2,
};

/** The sweeps also solve steady participants that depend on each other, whatever the scheme. */
export interface CouplingOptions<Value = number> {
  /** `iterated` by default. */
  scheme?: CouplingScheme;
  /** For `weighted`, the share of the result in the listed order; 1/2 by default. */
  weight?: Value;
  /** The splitting error at which sweeps stop, relative to the size of each field; 1e-6 by default, or in a model 1% of what automatic steps allow. */
  tolerance?: Value;
  /** A splitting error that is always allowed, for a field that is zero but for noise; 0 by default. */
  absoluteTolerance?: Value;
  /** The most sweeps of one solve; 100 by default, and 25 within a time step. */
  sweeps?: Value;
  /** The Newton steps that each participant takes in a sweep; 2 by default. */
  newtonSteps?: Value;
  /** How many earlier sweeps Anderson's acceleration combines; 10 by default, and 0 for none. */
  acceleration?: Value;
}

/** Throws an `InputError`, whose path is the option's key, for options that describe no coupling. */
export function checkCouplingOptions(options: CouplingOptions): void {
  const { scheme = 'iterated', weight } = options;
  if (!Object.hasOwn(SCHEME_ORDERS, scheme)) {
    throw new InputError(unknownName('scheme', String(scheme), Object.keys(SCHEME_ORDERS)), { path: ['scheme'] });
  }
  if (scheme !== 'weighted' && weight !== undefined) {
    throw new InputError("only the scheme 'weighted' has a weight", { path: ['weight'], atKey: true });
  }
  checkNumber('weight', weight, 'from 0 to 1', (value) => value >= 0 && value <= 1);
  checkTolerance('tolerance', options.tolerance);
  checkNumber('absoluteTolerance', options.absoluteTolerance, 'zero or positive', (value) => value >= 0);
  checkCount('sweeps', options.sweeps, 1);
  checkCount('newtonSteps', options.newtonSteps, 1);
  checkCount('acceleration', options.acceleration, 0);
}
