// A coefficient that follows another part's field can leave the range in which its equation makes sense.
import { asSource, type Definition, type FormSpace, PointFunction } from '@partita/assembly';
import { formatPoint, InputError } from '@partita/diagnostics';
import type { FormProblem } from '../weak-form/core/index.ts';

export interface Limit {
  readonly coefficient: Definition;
  /** The condition on the coefficient `f` that is an error. */
  readonly breach: string;
  readonly demand: string;
}

export interface LimitedProblem extends FormProblem {
  readonly limits?: readonly Limit[];
}

/** For a scalar or a symmetric tensor. The margin forgives the rounding of a tensor that acts in one direction only. */
export function notNegative(coefficient: Definition): Limit {
  const breach = 'tr(f*I) < 0 or det(f*I + 1e-12*tr(f*I)*I) < 0';
  return { coefficient, breach, demand: 'must not be negative' };
}

/** Gives the function that checks a state at the centres of the cells where the coefficients have values. */
export function limitChecker(forms: FormSpace, limits: readonly Limit[] = []): (x: Float64Array) => void {
  const checks = limits.map(({ coefficient, breach, demand }) => {
    const { path } = asSource(coefficient);
    const centres = forms.nodes(0);
    const condition = new PointFunction(forms, { formula: breach, where: { f: coefficient }, path });
    const evaluate = condition.interpolator(centres, undefined, 0);
    return (x: Float64Array): void => {
      const breaches = new Float64Array(centres.count);
      evaluate(breaches, x);
      const [cell, size] = [breaches.indexOf(1), forms.mesh.spaceDimension];
      if (cell < 0) return;
      const point = formatPoint(centres.points.subarray(size * cell, size * (cell + 1)));
      throw new InputError(`${demand}, which fails at ${point}`, { path });
    };
  });
  return (x) => {
    for (const check of checks) check(x);
  };
}
