import { formatNumber, NumericalError } from '@partita/diagnostics';
import { largestEigenvalue, type Polynomials } from './polynomials.ts';
import type { Stiffness } from './stiffness.ts';

/** The work spent on one corrector. */
export interface Effort {
  /** The degree q of smoothing. */
  readonly smoothing: number;
  /** The number m of iterations. */
  readonly iterations: number;
  /** False only if the number of iterations is fixed, and may be too small for the local terms. */
  readonly isStable: boolean;
}

/** What a method and its user say about the effort. */
export interface EffortRules {
  readonly polynomials: Polynomials;
  readonly smoothing?: number;
  readonly iterations?: number;
  readonly mostSmoothing: number;
  /** b_0, for an equation of second order. */
  readonly waveWeight?: number;
}

const MOST_ITERATIONS = 10_000;
/**
 * Smoothing is raised until the differences add at most this multiple of the rest to X. Two or three iterations then
 * suffice; more smoothing would save little, and reach into the scales that the step resolves.
 */
const TAMED = 4;
/** A step on the stability limit passes, although the stiffness comes from differences. */
const LEEWAY = 1 + 1e-6;

/** The effort for the corrector y - weight f(y) = known, by theorem 1 of van der Houwen and Sommeijer 1988. */
export function chooseEffort(rules: EffortRules, weight: number, { spatial, local }: Stiffness): Effort {
  const { polynomials, mostSmoothing, waveWeight } = rules;
  const base = 1 + weight * local;
  const tamed = (degree: number): number => (weight * spatial) / 4 ** degree;
  // Their example 2: one iteration on a wave is the leapfrog scheme for S f, whatever b_0 is. That slows waves by the
  // whole error of S, which a second iteration squares, so with smoothing it is taken only on request.
  const leaps = (degree: number): boolean =>
    waveWeight !== undefined && tamed(degree) + weight * local <= 4 * waveWeight * LEEWAY;

  function effortAt(degree: number): Effort {
    const largest = largestEigenvalue(degree, base, weight * spatial);
    const suffices = (m: number): boolean => (m === 1 && leaps(degree)) || largest <= polynomials.reach(m) * LEEWAY;
    let iterations = rules.iterations ?? (waveWeight && degree > 0 ? 2 : 1);
    if (rules.iterations === undefined && suffices(MOST_ITERATIONS)) while (!suffices(iterations)) iterations++;
    return { smoothing: degree, iterations, isStable: suffices(iterations) };
  }

  let degree = rules.smoothing ?? 0;
  if (rules.smoothing === undefined) {
    const enough =
      rules.iterations === undefined ? (waveWeight ? 4 * waveWeight : TAMED) * base : Number.POSITIVE_INFINITY;
    const helps = (): boolean => tamed(degree) > base / 16;
    while (degree < mostSmoothing && (tamed(degree) > enough * LEEWAY || (helps() && !effortAt(degree).isStable)))
      degree++;
  }
  const effort = effortAt(degree);
  if (effort.isStable) return effort;
  // Gershgorin's bound on the local terms may be far too high, so a user's count is refused only on the differences.
  if (rules.iterations !== undefined && local > 0) {
    chooseEffort({ ...rules, smoothing: degree }, weight, { spatial, local: 0 });
    return effort;
  }
  const limit = rules.iterations === undefined ? 'this method' : `an iteration count of ${rules.iterations}`;
  throw new NumericalError(
    `the step is too long for ${limit} at a spectral radius of ${formatNumber(spatial + local)}; shorten it, or let ` +
      'sspc choose the iterations. If the radius keeps growing, the solution blows up',
  );
}
