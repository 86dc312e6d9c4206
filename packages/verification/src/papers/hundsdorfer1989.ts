// Problem 3.22. The table is reproduced only if its last two terms are taken at the exact solution, as a source that
// the directions share, and if the second stage evaluates the first part again.
import { digits, fittedTo, type GridModel, interiorErrors, squareModel, unlessUnstable } from '../grid-runs.ts';
import { type Entry, figures, type Reference } from '../tables.ts';

const SIZES = [10, 20, 40, 80, 160];

/** A line for each 1/h. The columns run through 1/tau with one Newton iteration, and then with two. */
const TABLE = `
  -3.23  2.37  2.89  3.27  3.37    1.88  2.35  2.87  3.26  3.37
      *     * -0.12  3.41  3.83    1.81  2.27  2.82  3.38  3.82
      *     *     *     *  3.89    1.77  2.24  2.78  3.36  3.92
      *     *     *     *     *    1.76  2.22  2.76  3.34  3.93
      *     *     *     *     *    1.75  2.21  2.75  3.33  3.92
`;

/** The paper's asterisk stands for overflow or nearly so; it prints errors up to 1700. */
const NEAR_OVERFLOW = 1e4;

function modelOf(n: number, steps: number, iterations: number): GridModel {
  const u = {
    ...fittedTo('exp(x*y*t)'),
    diffusion: '3*u^2',
    reaction: 'x*y*exp(x*y*t) - 9*t^2*(x^2 + y^2)*exp(x*y*t)^3',
  };
  const time = { end: 1, step: 1 / steps, method: 'peaceman-rachford', reaction: 'shared', reevaluate: true } as const;
  return { ...squareModel(n, { u }, time), newton: { iterations } };
}

const entries = figures(TABLE).flatMap((row, r) =>
  row.map((published, column): Entry => {
    const [n, steps, iterations] = [SIZES[r], SIZES[column % 5], column < 5 ? 1 : 2];
    // The paper's norm weighs each of the (n - 1)^2 points with h^2.
    const error = async (): Promise<number> =>
      ((await interiorErrors(modelOf(n, steps, iterations))).rms * (n - 1)) / n;
    return {
      labels: { iterations, '1/h': n, '1/tau': steps },
      published,
      experiment: {
        cost: n <= 20 && steps <= 40 ? 'coarse' : 'full',
        run: async () => digits(await unlessUnstable(error(), NEAR_OVERFLOW)),
      },
    };
  }),
);

export const reference: Reference = {
  citation:
    'W. H. Hundsdorfer and J. G. Verwer, Stability and convergence of the Peaceman-Rachford ADI method for ' +
    'initial-boundary value problems, Math. Comp. 53 (1989) 81-101',
  tables: [
    {
      name: 'Table 3.1',
      quantity: "-log10 of the L2 error at t = 1, with a fixed number of Newton's iterations",
      tolerance: { absolute: 0.02 },
      entries,
    },
  ],
};
