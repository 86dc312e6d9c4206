import { formatNumber, NumericalError } from '@partita/diagnostics';
import type { Term } from '@partita/linalg';
import { relativeChange } from '../march/field-scales.ts';
import { extrapolation, slopes } from '../march/history.ts';
import type { Method, Workspace } from './method.ts';

/**
 * The nodes of a Radau IIA method, and a lower triangular stand-in L for the inverse W of its Butcher matrix. L has one
 * value on its diagonal, so one Jacobian serves all stages, and I - L^-1 W is nilpotent.
 */
export interface RadauTableau {
  readonly nodes: readonly number[];
  readonly diagonal: number;
  /** The rows of L, left of the diagonal. */
  readonly lower: readonly (readonly number[])[];
  /** The weight of the rate at the step's start in the embedded formula. The more orders that lacks, the smaller. */
  readonly startWeight: number;
}

const ROOT_6 = Math.sqrt(6);

/** On u' = lambda u with Re lambda <= 0, a sweep leaves at most 0.19 of the error. */
export const RADAU_3: RadauTableau = {
  nodes: [1 / 3, 1],
  diagonal: ROOT_6,
  lower: [[], [8 * ROOT_6 - 24]],
  startWeight: 0.1,
};

/** Here a sweep leaves at most 0.33, and 0.16 for real lambda; the entry -1 is free, and near the best for that. */
export const RADAU_5: RadauTableau = {
  nodes: [(4 - ROOT_6) / 10, (4 + ROOT_6) / 10, 1],
  diagonal: Math.cbrt(60),
  lower: [[], [-1], [13.93994582, -6.11758192]],
  startWeight: 0.02,
};

const MOST_SWEEPS = 40;
/** Sweeps that stop gaining within this factor of the tolerance have met the noise of the stage solver. */
const NOISE = 1e4;

/**
 * Radau IIA collocation. The coupled stages are solved by sweeps of single stages, which take the rates as
 * L (new values) + (W - L) (old values). Sweeps are exact in the stiff limit, and so for constraints; in the nonstiff
 * limit they end after as many as there are stages.
 */
export function radau({ stages, rate, trend }: Workspace, tableau: RadauTableau): Method {
  const { nodes, diagonal, lower, startWeight } = tableau;
  const { space, system, tolerance } = stages;
  // Each row gives dt times a rate from the step's start and the stage values; without its first column it is W.
  const rows = nodes.map((node) => slopes([0, ...nodes], node));
  const startRow = slopes([0, ...nodes], 0);
  const values = [space.create(), ...nodes.map(() => space.create())];
  const changes = nodes.map(() => space.create());

  function sweep(t: number, dt: number): number {
    let largest = 0;
    for (const [i, node] of nodes.entries()) {
      const value = values[i + 1];
      // The earlier stages are new already, so W - L acts on their change.
      const offset = [
        ...rows[i].map((weight, j): Term => [(j === i + 1 ? weight - diagonal : weight) / dt, values[j]]),
        ...lower[i].map((weight, j): Term => [(weight - rows[i][j + 1]) / dt, changes[j]]),
      ];
      stages.solve(t + node * dt, diagonal / dt, offset, [[1, value]], values[0]);
      space.combine(changes[i], [1, stages.u], [-1, value]);
      space.copy(value, stages.u);
      largest = Math.max(largest, relativeChange(system, changes[i], value, tolerance));
    }
    return largest;
  }

  return {
    order: nodes.length,
    step(t, dt, u) {
      space.copy(values[0], u);
      const past = trend(dt, 3);
      for (const [i, node] of nodes.entries()) space.combine(values[i + 1], ...extrapolation(past, node * dt));
      const sizes: number[] = [];
      do {
        const size = sweep(t, dt);
        const isStalled = size >= (sizes.at(-nodes.length) ?? Number.POSITIVE_INFINITY);
        if (size <= (isStalled ? NOISE : 1)) return;
        sizes.push(size);
        if (isStalled) break;
      } while (sizes.length < MOST_SWEEPS);
      const left = formatNumber(sizes[sizes.length - 1] * tolerance, 2);
      throw new NumericalError(`the stages of Radau IIA still change by ${left} after ${sizes.length} sweeps`);
    },
    estimate(t, dt, u, endRate, error) {
      // How far the collocation polynomial misses the rate at the start, damped by one more stage where it is stiff.
      const shift = diagonal / dt;
      const weight = startWeight * diagonal;
      const miss = startRow.map((slope, j): Term => [(weight * slope) / dt, values[j]]);
      stages.solve(t + dt, shift, [[1, endRate], [-shift, u], [-weight, rate], ...miss], [[1, u]]);
      space.combine(error, [1, stages.u], [-1, u]);
    },
  };
}
