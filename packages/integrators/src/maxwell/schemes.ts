// The schemes of Verwer 2011, Component splitting for semi-discrete Maxwell equations.
import { formatNumber, NumericalError } from '@partita/diagnostics';
import type { Stages } from './stages.ts';

/** What a scheme remembers besides the state. It is saved with it. */
export interface Memory {
  /** The size of the last step. */
  size: number;
  /** How far u is behind v in time. */
  lag: number;
  /** What the norm of the exact solution cannot exceed, by (1.5). */
  reach: number;
}

/** Advances u and v in place from t to t + tau. */
export type Scheme = (t: number, tau: number, u: Float64Array, v: Float64Array) => void;

/**
 * (3.1), which is the explicit (2.1) for K1 = 0 and the trapezoidal rule (2.5) for K0 = 0. The third stage is put off
 * and joins the first of the next step, and (3.4) is solved for the change in v. So a step takes one product with K and
 * one with its transpose.
 */
export function secondOrder(stages: Stages, memory: Memory): Scheme {
  const { magneticSource, electricSource, implicit } = stages.system;
  const change = magneticSource && implicit.length > 0 ? stages.magnetic.create() : undefined;
  return (t, tau, u, v) => {
    stages.moveMagnetic(u, u, memory.lag + tau / 2, v, t);
    memory.lag = tau / 2;
    stages.beginRate(u, v);
    electricSource?.(t, 1 / 2, stages.rate);
    electricSource?.(t + tau, 1 / 2, stages.rate);
    if (change) {
      stages.magnetic.fill(change, 0);
      magneticSource?.(t + tau, 1, change);
      magneticSource?.(t, -1, change);
      stages.addImplicit(tau / 4, change);
    }
    stages.solve(tau / 2);
    stages.moveElectric(v, tau);
  };
}

const ROOT = Math.sqrt(19);
/** The weights alpha of McLachlan 1995. The weights beta are the same, backwards. */
export const WEIGHTS = [
  (146 + 5 * ROOT) / 540,
  (-2 + 10 * ROOT) / 135,
  1 / 5,
  (-23 - 20 * ROOT) / 270,
  (14 - ROOT) / 108,
];
const MOST_GROWTH = 2;

/** (5.1), from the map (5.2) and its adjoint. No conserved quantity proves it stable, so its norm is watched. */
export function fourthOrder(stages: Stages, memory: Memory): Scheme {
  const { magnetic, electric, rate, system } = stages;
  const [zero, slope] = [magnetic.create(), magnetic.create()];

  function adjoint(t: number, s: number, u: Float64Array, v: Float64Array): void {
    magnetic.combine(u, [1, u], [s, slope]);
    stages.beginRate(u, v);
    stages.addImplicit(-s, slope);
    system.electricSource?.(t, 1, rate);
    stages.moveElectric(v, s);
  }

  function forward(t: number, s: number, u: Float64Array, v: Float64Array): void {
    stages.beginRate(u, v);
    if (system.implicit.length > 0) {
      stages.moveMagnetic(slope, zero, 1, v, t + s);
      stages.addImplicit(s, slope);
    }
    system.electricSource?.(t + s, 1, rate);
    stages.solve(s);
    stages.moveElectric(v, s);
    stages.moveMagnetic(slope, zero, 1, v, t + s);
    magnetic.combine(u, [1, u], [s, slope]);
  }

  function sourceNorm(t: number): number {
    magnetic.fill(slope, 0);
    electric.fill(rate, 0);
    system.magneticSource?.(t, 1, slope);
    system.electricSource?.(t, 1, rate);
    return Math.hypot(magnetic.norm(slope), electric.norm(rate));
  }

  return (start, tau, u, v) => {
    const hasSource = system.magneticSource ?? system.electricSource;
    let t = start;
    let strongest = hasSource ? sourceNorm(t) : 0;
    stages.moveMagnetic(slope, zero, 1, v, t);
    WEIGHTS.forEach((alpha, k) => {
      const beta = WEIGHTS[WEIGHTS.length - 1 - k];
      adjoint(t, beta * tau, u, v);
      forward(t + beta * tau, alpha * tau, u, v);
      t += (alpha + beta) * tau;
    });
    if (hasSource) strongest = Math.max(strongest, sourceNorm(start + tau / 2), sourceNorm(t));
    memory.reach += tau * strongest;
    if (Math.hypot(magnetic.norm(u), electric.norm(v)) <= MOST_GROWTH * memory.reach) return;
    const advice = 'take a smaller time.step, or the method component-splitting';
    throw new NumericalError(
      `the fourth-order scheme gains energy without a source at t = ${formatNumber(t)}; ${advice}`,
    );
  };
}
