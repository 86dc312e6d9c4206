import type { Stepper } from '../march/stepper.ts';
import type { Corrector, Strategy } from './corrector.ts';
import type { GridSystem } from './grid-system.ts';
import { PhaseLag } from './phase-lag.ts';

/** Steps that differ by less than this share differ by rounding. */
const SAME_STEP = 1e-6;

/** A stepper for u'' = f that can also tell u'. */
export interface WaveStepper extends Stepper {
  /** Sets `out` to the rate of the latest accepted state, to second order. */
  rate(out: Float64Array): void;
  /** Within the explicit limit it stays zero: there the grid slows waves more than the steps do. */
  readonly lag: PhaseLag;
}

/**
 * The pair of van der Houwen and Sommeijer 1988, example 1, with the weight b0. It is written in the mean rate over the
 * step before, whose length is h. That allows a change of step, and with h = 0 it starts from the initial rate.
 */
export function secondOrder(
  system: GridSystem,
  start: { readonly t: number; readonly u: Float64Array; readonly rate: ArrayLike<number> },
  corrector: Corrector,
  strategy: Strategy & { readonly waveWeight: number },
): WaveStepper {
  const { space } = system;
  const b0 = strategy.waveWeight;
  const memory = {
    latestState: space.create(start.u),
    meanRate: space.create(start.rate),
    latestForce: space.create(),
    earlierForce: space.create(),
    earlierMeanRate: space.create(),
  };
  const { latestState, meanRate, latestForce, earlierForce, earlierMeanRate } = memory;
  const [lag, oldestForce] = [new PhaseLag(system), space.create()];
  let [time, h, earlierH] = [start.t, 0, 0];
  system.evaluate(time, start.u, latestForce);
  return {
    order: 2,
    lag,
    step(t, dt, u) {
      space.combine(u, [1, u], [dt, meanRate]);
      space.combine(corrector.known, [1, u], [dt * (1 / 2 - b0) * (dt + h), latestForce], [dt * b0 * h, earlierForce]);
      // A short step after a long one still carries the forces of the long one.
      corrector.solve(strategy, t + dt, b0 * dt ** 2, u, b0 * Math.max(dt, h) ** 2);
    },
    accept(dt, u) {
      [time, h, earlierH] = [time + dt, dt, h];
      space.copy(earlierMeanRate, meanRate);
      space.combine(meanRate, [1 / dt, u], [-1 / dt, latestState]);
      space.copy(latestState, u);
      const { smoothing, iterations } = corrector.work;
      const isWatched = (smoothing > 0 || iterations > 1) && Math.abs(h - earlierH) <= SAME_STEP * h;
      if (isWatched) space.copy(oldestForce, earlierForce);
      space.copy(earlierForce, latestForce);
      system.evaluate(time, u, latestForce);
      if (isWatched) lag.observe(dt, [earlierMeanRate, meanRate], [oldestForce, earlierForce, latestForce]);
    },
    rate(out) {
      const share = h === 0 ? 0 : h / (h + earlierH);
      space.combine(out, [1 + share, meanRate], [-share, earlierMeanRate]);
    },
    save(snapshot) {
      Object.assign(snapshot.numbers, { waveTime: time, waveStep: h, earlierWaveStep: earlierH });
      for (const [name, vector] of Object.entries(memory)) snapshot.vectors[name] = vector.slice();
      corrector.save(snapshot);
      lag.save(snapshot);
    },
    restore(snapshot) {
      ({ waveTime: time, waveStep: h, earlierWaveStep: earlierH } = snapshot.numbers);
      for (const [name, vector] of Object.entries(memory)) vector.set(snapshot.vectors[name]);
      corrector.restore(snapshot);
      lag.restore(snapshot);
    },
  };
}
