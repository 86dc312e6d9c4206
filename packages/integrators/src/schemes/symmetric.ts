import { type BoundaryValues, type PrescribedValues, partIndices, plus, rateTerm } from '../boundary-values.ts';
import type { SplitSystem } from '../split-system.ts';
import { EulerSweeps } from './euler-sweeps.ts';
import { type Scheme, wholeRate, workVectors } from './scheme.ts';

/**
 * Hundsdorfer 1998, equation 1.7, with the corrections 5.1 and 5.2. The explicit part enters between the two sweeps,
 * the place where a nonstiff part costs no order at a boundary (corollary 4.3). The stage there is rough, so F_0 is
 * taken by the explicit trapezoidal rule from the step's start instead.
 */
export function trapezoidalSplitting(system: SplitSystem): Scheme {
  const { space, explicit } = system;
  const sweeps = new EulerSweeps(system);
  const rate = wholeRate(system);
  const [predicted, early, late] = workVectors(system, explicit ? 3 : 0);
  return (t, dt, u, ends) => {
    if (explicit) {
      rate(t, u, predicted, early);
      space.combine(predicted, [1, u], [dt, predicted]);
      explicit.evaluate(t + dt, predicted, late);
    }
    sweeps.forward(sweeps.up, t, dt / 2, u, ends?.start);
    if (explicit) space.combine(u, [1, u], [dt / 2, early], [dt / 2, late]);
    sweeps.backward(sweeps.down, t + dt, dt / 2, u, ends?.end);
  };
}

/** Equation 1.8, with the correction 5.3. The explicit part is taken by the explicit midpoint rule. */
export function midpointSplitting(system: SplitSystem): Scheme {
  const { space, explicit } = system;
  const sweeps = new EulerSweeps(system);
  const [early, middle] = workVectors(system, explicit ? 2 : 0);
  return (t, dt, u, ends) => {
    const time = t + dt / 2;
    if (explicit) {
      explicit.evaluate(t, u, early);
      space.combine(u, [1, u], [dt / 2, early]);
    }
    sweeps.backward(sweeps.up, time, dt / 2, u, ends && { time });
    explicit?.evaluate(time, u, middle);
    sweeps.forward(sweeps.down, time, dt / 2, u, ends && { time });
    if (explicit) space.combine(u, [1, u], [dt, middle], [-dt / 2, early]);
  };
}

/**
 * Yanenko's symmetric method, equations 1.5 and 1.6 with the corrections 5.4 and 5.5. One step is both sweeps, so the
 * paper's tau is dt / 2. The explicit part takes a whole step of Heun's method between them.
 */
export function yanenko(system: SplitSystem): Scheme {
  const { space, explicit, implicit } = system;
  const [rhs, predicted, late] = workVectors(system, explicit ? 3 : 1);
  // The explicit part is not solved for, but the corrections must count its half of each sweep.
  const up = [...partIndices(implicit.length), ...(explicit ? [0] : [])];
  const down = up.toReversed();

  function shifted(values: PrescribedValues, weight: number, parts: number[]): BoundaryValues {
    return plus(values, ...parts.map((part) => rateTerm(weight, part, values.time, values)));
  }

  function sweep(parts: number[], t: number, tau: number, u: Float64Array, ends?: PrescribedValues[]): void {
    let stage = 0;
    const level = (): number => t + (stage === 0 ? 0 : stage === implicit.length ? tau : tau / 2);
    for (const [i, index] of parts.entries()) {
      if (index === 0) continue;
      const part = implicit[index - 1];
      part.evaluate(level(), u, rhs, ends && shifted(ends[0], tau, parts.slice(0, i)));
      space.combine(rhs, [1, u], [tau / 2, rhs]);
      stage++;
      part.solve(level(), tau / 2, rhs, u, ends && shifted(ends[1], -tau, parts.slice(i + 1)));
    }
  }

  return (t, dt, u, ends) => {
    const middle = { time: t + dt / 2 };
    sweep(up, t, dt / 2, u, ends && [ends.start, middle]);
    if (explicit) {
      explicit.evaluate(t, u, rhs);
      space.combine(predicted, [1, u], [dt, rhs]);
      explicit.evaluate(t + dt, predicted, late);
      space.combine(u, [1, u], [dt / 2, rhs], [dt / 2, late]);
    }
    sweep(down, middle.time, dt / 2, u, ends && [middle, ends.end]);
  };
}
