import { plus, rateTerm } from '../boundary-values.ts';
import type { ExplicitPart, Part, SplitSystem } from '../split-system.ts';
import { implicitRates, type Scheme, wholeRate, workVectors } from './scheme.ts';
import { stabilizingCorrections } from './stabilizing-corrections.ts';

/** The Douglas method: Arrarás et al. 2017, equation 1.3. */
export function douglas(system: SplitSystem, theta: number): Scheme {
  const { space } = system;
  const rate = wholeRate(system);
  const correct = stabilizingCorrections(system);
  const increment = space.create();
  return (t, dt, u, ends) => {
    rate(t, u, increment);
    space.combine(increment, [dt, increment]);
    correct(t + dt, theta * dt, { t, u }, increment, ends);
    space.combine(u, [1, u], [1, increment]);
  };
}

/** `ExplicitPart.trapezoid` for any part. */
function trapezoidOf(system: SplitSystem, explicit: Part): NonNullable<ExplicitPart['trapezoid']> {
  const { space } = system;
  const [predicted, early, late] = workVectors(system, 3);
  return (t, dt, u, increment) => {
    explicit.evaluate(t, u, early);
    space.combine(predicted, [1, u], [dt, increment], [dt, early]);
    explicit.evaluate(t + dt, predicted, late);
    space.combine(increment, [dt, increment], [dt / 2, late], [dt / 2, early]);
  };
}

/** The explicit part by the explicit trapezoidal rule, before the corrections: equation 1.4. */
export function modifiedDouglas(system: SplitSystem): Scheme {
  const { space, explicit } = system;
  if (!explicit) return douglas(system, 1 / 2);
  const addImplicit = implicitRates(system);
  const trapezoid = explicit.trapezoid?.bind(explicit) ?? trapezoidOf(system, explicit);
  const correct = stabilizingCorrections(system);
  const increment = space.create();
  return (t, dt, u, ends) => {
    space.fill(increment, 0);
    addImplicit(t, u, increment);
    trapezoid(t, dt, u, increment);
    correct(t + dt, dt / 2, { t, u }, increment, ends);
    space.combine(u, [1, u], [1, increment]);
  };
}

/** The same, with the explicit part's second stage after the corrections: equation 1.5. */
export function modifiedDouglasLast(system: SplitSystem): Scheme {
  const { space, explicit } = system;
  if (!explicit) return douglas(system, 1 / 2);
  const rate = wholeRate(system);
  const correct = stabilizingCorrections(system);
  const [increment, early] = workVectors(system, 2);
  return (t, dt, u, ends) => {
    rate(t, u, increment, early);
    space.combine(increment, [dt, increment]);
    const sweepEnds = ends && {
      start: ends.start,
      end: plus(ends.end, rateTerm(-dt / 2, 0, t + dt, ends.end), rateTerm(dt / 2, 0, t, ends.start)),
    };
    correct(t + dt, dt / 2, { t, u }, increment, sweepEnds);
    space.combine(u, [1, u], [1, increment]);
    explicit.evaluate(t + dt, u, increment);
    space.combine(u, [1, u], [dt / 2, increment], [-dt / 2, early]);
  };
}
