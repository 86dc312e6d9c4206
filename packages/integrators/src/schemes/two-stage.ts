import { type BoundaryValues, rateTerm, type StepEnds } from '../boundary-values.ts';
import type { SplitSystem } from '../split-system.ts';
import { atLeastTwoParts, type Scheme, solveFrom, workVectors } from './scheme.ts';

/** A row of Table I in Sommeijer, van der Houwen and Verwer 1981. In every row alpha_1 = 0 and alpha_2 = alpha. */
export interface TwoStageRow {
  readonly lambda: readonly [number, number, number];
  readonly mu: readonly [number, number];
  /** The intermediate stage belongs to the time t + alpha dt. */
  readonly alpha: number;
  /** The time levels alpha_3 and alpha_4 of F_2. */
  readonly levels: readonly [number, number];
  /** The weight of F_0 at the intermediate stage; the rest is at the step's start. Order 2 needs 1 / (2 alpha). */
  readonly explicitWeight: number;
}

/** The table's remaining row, LOD, is written for any number of parts in lod.ts. */
export const TWO_STAGE_ROWS = {
  fastPeacemanRachford: { lambda: [0, 0.5, 0.5], mu: [0, 0.5], alpha: 0.5, levels: [0, 1], explicitWeight: 1 },
  peacemanRachford: { lambda: [0, 0.5, 0.5], mu: [0, 0.5], alpha: 0.5, levels: [0.5, 0.5], explicitWeight: 1 },
  douglasRachford: { lambda: [0, 1, 1], mu: [0, 0], alpha: 1, levels: [0, 1], explicitWeight: 0 },
  douglasRachford2: { lambda: [0.5, 0.5, 1], mu: [0.5, 0.5], alpha: 1, levels: [0, 1], explicitWeight: 0.5 },
} as const satisfies Record<string, TwoStageRow>;

/** The Fairweather-Mitchell values of the intermediate stage: equation 22, in which nu_2 is zero for every row. */
function fairweatherMitchell(
  system: SplitSystem,
  row: TwoStageRow,
  t: number,
  dt: number,
  ends: StepEnds,
): BoundaryValues {
  const { lambda, mu, alpha, levels, explicitWeight } = row;
  const { start, end } = ends;
  const between = (share: number): { weight: number; of: BoundaryValues }[] => [
    { weight: 1 - share, of: start },
    { weight: share, of: end },
  ];
  const share = lambda[1] / (1 - mu[0]);
  const second = [
    rateTerm((lambda[2] - share * mu[1]) * dt, 2, t + levels[0] * dt, start),
    rateTerm(-share * (1 - mu[1]) * dt, 2, t + levels[1] * dt, end),
  ];
  const explicit = [
    rateTerm((alpha - share * (1 - explicitWeight)) * dt, 0, t, start),
    rateTerm(-share * explicitWeight * dt, 0, t + alpha * dt, { terms: between(alpha) }),
  ];
  const terms = [...between(share), ...(system.implicit[1] ? second : []), ...(system.explicit ? explicit : [])];
  return { terms: terms.filter(({ weight }) => weight !== 0) };
}

/**
 * The two-stage family, equation 9. The second stage recovers F_1 from the first stage's equation (Varga's form),
 * which saves an evaluation and does not amplify the error of an inexact solve; `reevaluate` evaluates it afresh.
 */
export function twoStage(system: SplitSystem, row: TwoStageRow, reevaluate = false): Scheme {
  const { space, explicit } = system;
  const { lambda, mu, alpha, levels, explicitWeight } = row;
  const [first, second] = atLeastTwoParts(system);
  const [rate, stage, firstRhs, secondRhs] = workVectors(system, 4);
  return (t, dt, u, ends) => {
    const addToBoth = (firstWeight: number, secondWeight: number): void => {
      space.combine(firstRhs, [1, firstRhs], [firstWeight * dt, rate]);
      if (secondWeight !== 0) space.combine(secondRhs, [1, secondRhs], [secondWeight * dt, rate]);
    };
    second.evaluate(t + levels[0] * dt, u, rate, levels[0] === 0 ? undefined : { time: t });
    space.combine(firstRhs, [1, u], [lambda[2] * dt, rate]);
    space.combine(secondRhs, [1, u], [mu[1] * dt, rate]);
    if (lambda[0] !== 0) {
      first.evaluate(t, u, rate);
      addToBoth(lambda[0], mu[0]);
    }
    if (explicit) {
      explicit.evaluate(t, u, rate);
      addToBoth(alpha, 1 - explicitWeight);
    }

    const time = t + alpha * dt;
    const boundary = ends && fairweatherMitchell(system, row, t, dt, ends);
    solveFrom(system, ends?.end.state ?? u, first, time, lambda[1] * dt, firstRhs, stage, boundary);
    if (reevaluate) {
      first.evaluate(time, stage, rate, boundary);
      // The second stage goes on from the first, as in equation 2.2 of Hundsdorfer and Verwer 1989.
      space.combine(secondRhs, [1, secondRhs], [1, stage], [-1, firstRhs], [(1 - mu[0] - lambda[1]) * dt, rate]);
    } else {
      const share = (1 - mu[0]) / lambda[1];
      space.combine(secondRhs, [1, secondRhs], [share, stage], [-share, firstRhs]);
    }
    if (explicit && explicitWeight !== 0) {
      explicit.evaluate(time, stage, rate);
      space.combine(secondRhs, [1, secondRhs], [explicitWeight * dt, rate]);
    }
    const atEnd = levels[1] === 1 ? undefined : { time: t + dt };
    solveFrom(system, stage, second, t + levels[1] * dt, (1 - mu[1]) * dt, secondRhs, u, atEnd);
  };
}
