import { fittedTo, type GridModel, interiorErrors, squareModel, unlessUnstable } from '../grid-runs.ts';
import { type Entry, type Experiment, figures, type Reference, type Table } from '../tables.ts';

/** Equations 1.3, 1.4 and 1.5. */
const METHODS = ['douglas', 'modified-douglas', 'modified-douglas-last'] as const;
const SIZES = [50, 100, 200, 400];

/** Problem 4.1 with the solution 4.2, and dt = h. */
function heatRuns(endOf: (n: number) => number): Experiment[][] {
  const profile = '((1 + 2*x^2)*(1 + y^2) - 1)';
  const u = {
    ...fittedTo(`sin(t)*${profile}`),
    diffusion: 1,
    reaction: `cos(t)*${profile} - sin(t)*(6 + 4*x^2 + 4*y^2)`,
  };
  return METHODS.map((method) =>
    SIZES.map((n) => ({
      cost: n === 50 ? 'coarse' : 'full',
      run: () => interiorErrors(squareModel(n, { u }, { end: endOf(n), step: 1 / n, method })),
    })),
  );
}

/** `text` has a line for each method and a column for each size. The paper's L2 norm is the root of the mean square. */
function heatTable(name: string, quantity: string, runs: Experiment[][], finding: 'rms' | 'max', text: string): Table {
  const entries = figures(text).flatMap((row, r) =>
    row.map((published, c) => ({
      labels: { method: METHODS[r], '1/dt': SIZES[c] },
      published,
      experiment: runs[r][c],
      finding,
    })),
  );
  return { name, quantity, tolerance: { relative: 0.01 }, entries };
}

/** Problem 5.3 with epsilon = 1/50, which section 5.2 finds unstable on these grids. */
function unstableWave(
  n: number,
  method: NonNullable<GridModel['time']>['method'],
  theta?: number,
  deviation?: string,
): Entry {
  const steps = theta === undefined ? n : Math.ceil(n / 2);
  const exact = '1/(1 + exp(sqrt(1250)*(cos(pi/6)*x + sin(pi/6)*y - 1 + (1 - t)/sqrt(2))))';
  const u = { ...fittedTo(exact), diffusion: 1 / 50, reaction: '50*u^2*(1 - u)' };
  const error = async (): Promise<number> =>
    (await interiorErrors(squareModel(n, { u }, { end: 1, step: 1 / steps, method, theta }))).max;
  return {
    labels: { method: String(method), theta: theta ?? '', '1/h': n, '1/dt': steps },
    published: 'unstable',
    deviation,
    experiment: { cost: 'coarse', run: () => unlessUnstable(error(), 10) },
  };
}

const firstSteps = heatRuns((n) => 1 / n);
const wholeRuns = heatRuns(() => 1);
const EXTENDED = ['hundsdorfer-verwer', 'modified-craig-sneyd'] as const;

export const reference: Reference = {
  citation:
    "A. Arrarás, K. J. in 't Hout, W. Hundsdorfer and L. Portero, Modified Douglas splitting methods for " +
    'reaction-diffusion equations, BIT Numer. Math. 57 (2017) 261-285',
  tables: [
    heatTable(
      'Table 1',
      'L2 error of the heat equation after one step',
      firstSteps,
      'rms',
      `1.31e-3 3.58e-4 9.54e-5 2.49e-5
       2.14e-4 4.91e-5 1.10e-5 2.40e-6
       6.70e-4 1.42e-4 3.02e-5 6.40e-6`,
    ),
    heatTable(
      'Table 2',
      'L2 error at t = 1',
      wholeRuns,
      'rms',
      `2.52e-3 1.22e-3 6.04e-4 3.00e-4
       1.21e-4 3.04e-5 7.64e-6 1.91e-6
       6.63e-4 1.60e-4 3.90e-5 9.60e-6`,
    ),
    heatTable(
      'Table 3',
      'maximum error at t = 1',
      wholeRuns,
      'max',
      `4.37e-3 2.16e-3 1.07e-3 5.36e-4
       3.11e-4 7.93e-5 2.00e-5 5.04e-6
       1.05e-2 5.04e-3 2.46e-3 1.21e-3`,
    ),
    {
      name: 'Section 5.2',
      quantity: 'maximum error of a steep wave at t = 1, or unstable if it exceeds 10',
      tolerance: { absolute: 0 },
      entries: [
        unstableWave(25, 'modified-douglas'),
        ...EXTENDED.map((method) => unstableWave(25, method, 1 / 4)),
        ...METHODS.map((method) =>
          unstableWave(20, method, undefined, 'linearly unstable behind the front, but bounded'),
        ),
        ...EXTENDED.flatMap((method) => [1 - Math.SQRT1_2, 1 / 4].map((theta) => unstableWave(20, method, theta))),
        unstableWave(20, 'modified-craig-sneyd', 1 / 2),
      ],
    },
  ],
};
