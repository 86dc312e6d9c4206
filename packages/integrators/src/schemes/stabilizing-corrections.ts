import { type BoundaryValues, plus, rateTerm, type StepEnds } from '../boundary-values.ts';
import type { Anchor, SplitSystem } from '../split-system.ts';
import { solveFrom, workVectors } from './scheme.ts';

/** The boundary values of the last stage and of the anchor, from which those of the other stages follow. */
interface SweepEnds extends Pick<StepEnds, 'start'> {
  readonly end: BoundaryValues;
}

type Sweep = (t: number, gamma: number, anchor: Anchor, increment: Float64Array, ends?: SweepEnds) => void;

/**
 * The stages v_j = v_(j-1) + gamma (F_j(t, v_j) - F_j(anchor)), for j = 1 to s, that the Douglas family shares. They act
 * on the increment v - anchor.u, in which a linear part needs no evaluation.
 */
export function stabilizingCorrections(system: SplitSystem): Sweep {
  const { space, implicit } = system;
  let work: Float64Array[] | undefined;

  function stageBoundary(j: number, t: number, gamma: number, anchor: Anchor, ends: SweepEnds): BoundaryValues {
    if (j === implicit.length) return ends.end;
    const next = stageBoundary(j + 1, t, gamma, anchor, ends);
    return plus(next, rateTerm(-gamma, j + 1, t, next), rateTerm(gamma, j + 1, anchor.t, ends.start));
  }

  return (t, gamma, anchor, increment, ends) => {
    for (const [i, part] of implicit.entries()) {
      if (part.correct && !ends) {
        part.correct(t, gamma, anchor, increment);
        continue;
      }
      work ??= workVectors(system, 2);
      const [rhs, v] = work;
      part.evaluate(anchor.t, anchor.u, rhs);
      space.combine(rhs, [-gamma, rhs], [1, anchor.u], [1, increment]);
      // The anchor is a safer first guess than the stage before, which may hold an explicit step with a stiff part.
      solveFrom(system, anchor.u, part, t, gamma, rhs, v, ends && stageBoundary(i + 1, t, gamma, anchor, ends));
      space.combine(increment, [1, v], [-1, anchor.u]);
    }
  };
}
