import { InputError } from '@partita/diagnostics';
import { KrylovSolver, Newton, VectorSpace } from '@partita/linalg';
import type { FieldEntries } from './march/field-scales.ts';
import type { Marcher } from './march/marcher.ts';
import { marchSplitSystem, type SplitOptions } from './march-split.ts';
import type { ImplicitPart } from './split-system.ts';

/** Sets every entry of `out` to one term F_j(t, u) of the right-hand side. */
export type Rate = (t: number, u: Float64Array, out: Float64Array) => void;

/** The terms of u' = explicit + the sum of the implicit ones. */
export interface OwnParts {
  readonly explicit?: Rate;
  /** A bare function is solved for by Newton and GMRES, with no matrix. A part with its own `solve` is much faster. */
  readonly implicit?: readonly (Rate | ImplicitPart)[];
  /** Where each field lies in a vector, so that its error is measured on its own scale. */
  readonly fields?: readonly FieldEntries[];
}

/** The relative length of a difference that stands for a derivative. */
const PERTURBATION = Math.sqrt(Number.EPSILON);

/** Gives `evaluate` a solve, by Newton's method with differences for the products with the Jacobian. */
function solvedByNewton(space: VectorSpace, evaluate: Rate): ImplicitPart {
  const [rate, moved] = [space.create(), space.create()];
  let stage = { t: 0, gamma: 0, rhs: rate, v: rate };
  const jacobian = {
    apply(out: Float64Array, direction: Float64Array): void {
      const { t, gamma, rhs, v } = stage;
      const length = (PERTURBATION * (space.norm(v) || space.norm(rhs) || 1)) / (space.norm(direction) || 1);
      space.combine(moved, [1, v], [length, direction]);
      evaluate(t, moved, out);
      space.combine(out, [-gamma / length, out], [gamma / length, rate], [1, direction]);
    },
  };
  // Differences are too rough for a verified residual; Newton's own test is the judge.
  const gmres = new KrylovSolver(space, jacobian, { method: 'gmres', tolerance: 1e-5, inner: true });
  const newton = new Newton(space, {
    residual(out, v) {
      evaluate(stage.t, v, rate);
      space.combine(out, [1, v], [-stage.gamma, rate], [-1, stage.rhs]);
    },
    linearize: () => gmres,
  });
  return {
    evaluate,
    solve(t, gamma, rhs, v) {
      stage = { t, gamma, rhs, v };
      newton.solve(v, { tolerance: 1e-12, absoluteTolerance: 1e-13 * space.norm(rhs) });
    },
  };
}

/** A marcher for a system given by plain functions. Its `state` starts as a copy of `initial`. */
export function marchParts(parts: OwnParts, initial: ArrayLike<number>, options: SplitOptions): Marcher {
  const faulty = Array.from(initial).findIndex((value) => !Number.isFinite(value));
  if (faulty >= 0)
    throw new InputError(`must be a finite number, not ${initial[faulty]}`, { path: ['initial', faulty] });
  const space = new VectorSpace(initial.length);
  const system = {
    space,
    explicit: parts.explicit && { evaluate: parts.explicit },
    implicit: (parts.implicit ?? []).map((part) => (typeof part === 'function' ? solvedByNewton(space, part) : part)),
    fields: parts.fields,
  };
  return marchSplitSystem(system, space.create(initial), options);
}
