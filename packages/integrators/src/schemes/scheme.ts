import type { StepEnds } from '../boundary-values.ts';
import type { ImplicitPart, SplitSystem } from '../split-system.ts';

/** Advances `u` in place from t to t + dt, with boundary corrections if it is given the step's `ends`. */
export type Scheme = (t: number, dt: number, u: Float64Array, ends?: StepEnds) => void;

/** Work vectors for a scheme. */
export function workVectors({ space }: SplitSystem, count: number): Float64Array[] {
  return Array.from({ length: count }, () => space.create());
}

/** Solves v - gamma F_j(t, v) = rhs for `v`, starting from `guess`. */
export function solveFrom(
  { space }: SplitSystem,
  guess: Float64Array,
  part: ImplicitPart,
  ...stage: Parameters<ImplicitPart['solve']>
): void {
  space.copy(stage[3], guess);
  part.solve(...stage);
}

/** The implicit parts, filled up to two with parts that are zero. */
export function atLeastTwoParts({ space, implicit }: SplitSystem): readonly ImplicitPart[] {
  const zero: ImplicitPart = {
    evaluate: (_t, _u, out) => void out.fill(0),
    solve: (_t, _gamma, rhs, v) => space.copy(v, rhs),
  };
  return [implicit[0] ?? zero, implicit[1] ?? zero, ...implicit.slice(2)];
}

/** A function that adds F_1(t, u) + ... + F_s(t, u) to `total`. */
export function implicitRates(system: SplitSystem): (t: number, u: Float64Array, total: Float64Array) => void {
  const { space, implicit, addImplicit } = system;
  if (addImplicit) return addImplicit.bind(system);
  const term = space.create();
  return (t, u, total) => {
    for (const part of implicit) {
      part.evaluate(t, u, term);
      space.combine(total, [1, total], [1, term]);
    }
  };
}

/** A function that sets `total` to F(t, u), and `explicitRate`, which may be the same vector, to F_0(t, u) on the way. */
export function wholeRate(
  system: SplitSystem,
): (t: number, u: Float64Array, total: Float64Array, explicitRate?: Float64Array) => void {
  const { space, explicit } = system;
  const addImplicit = implicitRates(system);
  return (t, u, total, explicitRate = total) => {
    if (explicit) {
      explicit.evaluate(t, u, explicitRate);
      if (explicitRate !== total) space.copy(total, explicitRate);
    } else {
      space.fill(total, 0);
    }
    addImplicit(t, u, total);
  };
}
