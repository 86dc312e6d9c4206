import { InputError, unknownName } from '@partita/diagnostics';
import { fieldsOf } from './march/field-scales.ts';
import { Marcher } from './march/marcher.ts';
import { checkCount, checkNumber, type MarchOptions } from './march/options.ts';
import { inHalves, type Opening } from './march/stepper.ts';
import { Corrector, type SmoothedWork, type Strategy } from './smoothed/corrector.ts';
import { dampedEuler, FIRST_ORDER_BOUND, firstOrder } from './smoothed/first-order.ts';
import type { GridSystem } from './smoothed/grid-system.ts';
import { conventional, swinging } from './smoothed/polynomials.ts';
import { secondOrder } from './smoothed/second-order.ts';
import { mostSmoothing } from './smoothed/smoother.ts';
import { StiffnessProbe } from './smoothed/stiffness.ts';

/** The smoothed conventional, stabilized and minimax predictor-corrector methods of van der Houwen and Sommeijer 1988. */
export const SMOOTHED_METHODS = ['scpc', 'sspc', 'smpc'] as const;
/** The smoothed predictor-corrector methods of van der Houwen and Sommeijer (1988). */
export type SmoothedMethod = (typeof SMOOTHED_METHODS)[number];

/** A smoothed method and its settings. */
export interface SmoothingOptions {
  /** `sspc` by default. */
  method?: SmoothedMethod;
  /** The degree q: the smoother spans 2^q cells to each side. By default it follows the step. */
  smoothing?: number;
  /** The iterations m in each step. By default, the fewest that are stable. */
  iterations?: number;
  /** The weight omega of a last Jacobi iteration, which damps what the smoother hides. Default 1, and 0 for waves. */
  jacobi?: number;
  /** The share d of the predictor's error that `smpc` may leave. Default 0.1. */
  remainder?: number;
  /** Writes the exact solution at time t into `u`. It replaces the first step, as in the paper's tables. */
  exactStart?(t: number, u: Float64Array): void;
}

/** The options of `marchSmoothed`. */
export interface SmoothedOptions extends SmoothingOptions, MarchOptions {
  /** How many first steps are taken by backward Euler without smoothing; at least 2, and 3 for automatic steps. */
  damping?: number;
}

/** The options of `marchWave`. */
export interface WaveOptions extends SmoothingOptions, Pick<MarchOptions, 'start' | 'maxSteps'> {
  end: number;
  /** The longest step. It is shortened as far as needed for equal steps from one output time to the next. */
  step: number;
  /** The weight b0 of the new time level. Default 1/4, and 1/2 for `smpc`. Below 1/4 there is one iteration. */
  implicitness?: number;
}

/** A marcher by a smoothed method, which also tells what its steps have cost. */
export interface SmoothedMarcher extends Marcher {
  readonly work: Readonly<SmoothedWork>;
  /** The share of the state, from 0 to about 1, that is finer than the smoother and so does not evolve as it should. */
  unresolved(): number;
}

/** A marcher for a system of second order in time. */
export interface WaveMarcher extends SmoothedMarcher {
  /** Sets `out`, a vector of the system's space, to the rate u' of the state. */
  rate(out: Float64Array): void;
  /** An estimate of the error of phase, in radians, that steps beyond the explicit limit have added up. */
  phaseLag(): number;
}

/** Checks the options for a pair that is stable while between -`bound` and 1 times the predictor's error is left. */
function strategyOf(system: GridSystem, options: SmoothingOptions, bound: number, usualJacobi: number): Strategy {
  const { method = 'sspc', smoothing, iterations, jacobi = usualJacobi, remainder = Math.min(0.1, bound) } = options;
  const points = system.shape.reduce((product, count) => product * count, 1);
  if (fieldsOf(system).some(({ count }) => count !== points)) {
    throw new InputError(`the grid has ${points} points, and each field must have as many entries`, {
      path: ['shape'],
    });
  }
  if (!SMOOTHED_METHODS.includes(method)) {
    throw new InputError(unknownName('method', String(method), SMOOTHED_METHODS), { path: ['method'] });
  }
  const most = mostSmoothing(system);
  checkCount('smoothing', smoothing, 0);
  checkNumber('smoothing', smoothing, `at most ${most} on this grid`, (degree) => degree <= most);
  checkCount('iterations', iterations, 1);
  checkNumber('jacobi', jacobi, `from 0 to ${(1 + bound).toFixed(2)}`, (omega) => omega >= 0 && omega <= 1 + bound);
  if (method === 'smpc') {
    const limit = Math.min(bound, 1);
    checkNumber('remainder', remainder, `above 0 and at most ${limit.toFixed(2)}`, (d) => d > 0 && d <= limit);
  } else if (options.remainder !== undefined) {
    throw new InputError(`only smpc has a remainder, and this is ${method}`, { path: ['remainder'] });
  }
  const polynomials =
    method === 'scpc' ? conventional(bound) : method === 'sspc' ? swinging(bound, 1) : swinging(remainder, remainder);
  return { polynomials, smoothing, iterations, jacobi, mostSmoothing: most, counts: true };
}

function exactOpening({ exactStart }: SmoothingOptions): Opening | undefined {
  return exactStart && { steps: 1, stepper: { order: 2, step: (t, dt, u) => exactStart(t + dt, u) } };
}

/**
 * A marcher for u' = f(t, u) that solves no linear system. It advances `u`, a vector of the system's space, in place.
 * An `InputError` has the option's key as its path.
 */
export function marchSmoothed(system: GridSystem, u: Float64Array, options: SmoothedOptions): SmoothedMarcher {
  const strategy = strategyOf(system, options, FIRST_ORDER_BOUND, 1);
  const { damping = 0, step } = options;
  checkCount('damping', damping, 0);
  if (options.exactStart && step === undefined) throw new InputError("needs a 'step'", { path: ['exactStart'] });
  const corrector = new Corrector(system);
  const euler = dampedEuler(system, corrector);
  // The initial state may be rough, so it must have left the predictor, and the error estimate, before they are used.
  const opening =
    exactOpening(options) ??
    (step === undefined
      ? { steps: Math.max(damping, 3), stepper: euler }
      : { steps: Math.max(damping, 2), stepper: inHalves(euler) });
  const marcher = new Marcher(system, u, firstOrder(system, u, corrector, strategy), options, opening);
  return Object.assign(marcher, { work: corrector.work, unresolved: () => corrector.unresolved(u) });
}

/** The same for u'' = f(t, u), from `u` and its `rate` at the start. */
export function marchWave(
  system: GridSystem,
  u: Float64Array,
  rate: ArrayLike<number>,
  options: WaveOptions,
): WaveMarcher {
  const { method, start = 0, step, implicitness: b0 = method === 'smpc' ? 1 / 2 : 1 / 4 } = options;
  checkNumber('step', step ?? null, 'positive', (dt) => dt > 0);
  checkNumber('implicitness', b0, 'positive', (weight) => weight > 0);
  if (method === 'smpc') checkNumber('implicitness', b0, 'above 0.25 for smpc', (weight) => weight > 1 / 4);
  // The stability domain holds the strip from 1 - 4 b0 to 1, which leaves nothing to iterate in if b0 < 1/4.
  const isNarrow = b0 < 1 / 4;
  if (isNarrow) {
    checkNumber('iterations', options.iterations, '1 if the implicitness is below 0.25', (m) => m === 1);
    checkNumber('jacobi', options.jacobi, '0 if the implicitness is below 0.25', (omega) => omega === 0);
  }
  const strategy = strategyOf(system, isNarrow ? { ...options, iterations: 1 } : options, Math.max(4 * b0 - 1, 0), 0);
  const corrector = new Corrector(system);
  const stepper = secondOrder(system, { t: start, u, rate }, corrector, { ...strategy, waveWeight: b0 });
  const marcher = new Marcher(system, u, stepper, { ...options, even: true }, exactOpening(options));
  return Object.assign(marcher, {
    work: corrector.work,
    unresolved: () => corrector.unresolved(u),
    rate: stepper.rate,
    phaseLag: () => stepper.lag.radians,
  });
}

/** The longest step for u'' = f that is stable at (t, u) with one iteration and no smoothing; infinite if f is constant. */
export function leapfrogLimit(system: GridSystem, t: number, u: Float64Array): number {
  const force = system.space.create();
  system.evaluate(t, u, force);
  const { spatial, local } = new StiffnessProbe(system).measure(t, u, force);
  return 2 / Math.sqrt(spatial + local);
}
