import type { Model } from '@partita/model';
import { solve } from '../runs.ts';
import { type Entry, type Experiment, figures, type Reference, type Table } from '../tables.ts';

function experiment(model: Model, cost: Experiment['cost']): Experiment {
  return {
    cost,
    async run() {
      const { fields, solver } = await solve(model);
      return { error: Math.log10(fields.u.error?.max ?? Number.NaN), evaluations: Number(solver?.evaluations) };
    },
  };
}

/** Section 7.2. The product chooses the number of iterations. */
function parabolic(end: number, jacobi: string, smoothing: number): Model {
  const exact = '1 + x^3*t^3';
  return {
    domain: { shape: 'interval', divisions: 64 },
    fields: {
      u: { diffusion: 1, reaction: '3*x^3*t^2 - 6*x*t^3', initial: 1, boundary: { all: { value: exact } }, exact },
    },
    time: { end, step: '1/64', method: 'sspc', smoothing, jacobi, exactStart: true, integrateValues: true },
  };
}

/** Section 7.3. */
function hyperbolic(iterations: number, implicitness: string, smoothing: number, steps: number): Model {
  const exact = 'exp(-t)*sin(4*pi*x)';
  const source = `${exact} + 16*pi^2*(${exact})^3`;
  return {
    physics: 'wave',
    domain: { shape: 'interval', divisions: 256 },
    fields: {
      u: { speed: 'u', source, initial: exact, initialRate: `-${exact}`, boundary: { all: { value: 0 } }, exact },
    },
    time: { end: 1, step: 1 / steps, method: 'sspc', smoothing, iterations, implicitness, exactStart: true },
  };
}

/** Rows are values of omega, and columns degrees of smoothing. */
function parabolicTables(name: string, end: number, errors: string, evaluations: string): Table[] {
  const runs = ['0', '1', '4/3'].map((omega) =>
    [0, 1, 2, 3, 4].map((q) => ({
      labels: { omega, q },
      experiment: experiment(parabolic(end, omega, q), end === 1 && omega !== '4/3' && q > 1 ? 'coarse' : 'full'),
    })),
  );
  const entries = (text: string, finding: string): Entry[] =>
    figures(text).flatMap((row, i) => row.map((published, q) => ({ ...runs[i][q], published, finding })));
  const problem = `parabolic problem, T = ${end}`;
  return [
    {
      name: `${name}, errors`,
      quantity: `log10 of the largest error; ${problem}`,
      tolerance: { absolute: 0.05 },
      entries: entries(errors, 'error'),
    },
    {
      name: `${name}, work`,
      quantity: `evaluations of the right-hand side; ${problem}`,
      tolerance: { absolute: 0 },
      entries: entries(evaluations, 'evaluations'),
    },
  ];
}

const ISOLATED_MISS = 'an independent implementation gives -1.19 too, and meets all other entries of the table';

/** Rows are values of b0, and columns degrees of smoothing. */
function hyperbolicTable(name: string, m: number, weights: readonly string[], steps: string, errors: string): Table {
  const counts = figures(steps);
  const entries = figures(errors).flatMap((row, i) =>
    row.map((published, q): Entry => {
      const [b0, n] = [weights[i], Number(counts[i][q])];
      return {
        labels: { b0, q, steps: n },
        published,
        experiment: experiment(hyperbolic(m, b0, q, n), q === 3 ? 'coarse' : 'full'),
        finding: 'error',
        deviation: m === 2 && b0 === '1/2' && q === 5 ? ISOLATED_MISS : undefined,
      };
    }),
  );
  const quantity = `log10 of the largest error at T = 1; hyperbolic problem, m = ${m}`;
  return { name, quantity, tolerance: { absolute: 0.1 }, entries };
}

export const reference: Reference = {
  citation:
    'van der Houwen and Sommeijer 1988, Smoothed predictor-corrector methods for solving partial differential equations',
  tables: [
    ...parabolicTables(
      'Table 1a',
      1,
      `-3.2 -3.2 -3.3 -3.3 -2.9
       -3.3 -3.3 -3.3 -3.3 -3.3
       -3.3 -3.3 -3.3 -3.3 -3.3`,
      `882 441 252 126  63
       945 504 315 189 126
       945 504 315 189 126`,
    ),
    ...parabolicTables(
      'Table 1b',
      10,
      `-1.9 -2.0 -1.7 -1.0 -0.1
       -2.3 -2.3 -2.3 -2.3 -2.3
       -2.3 -2.3 -2.3 -2.3 -2.3`,
      `8946 4473 2556 1278  639
       9585 5112 3195 1917 1278
       9585 5112 3195 1917 1278`,
    ),
    hyperbolicTable(
      'Table 2a',
      1,
      ['1/12', '1/4', '1/2', '1'],
      '256 128 64 32 16 8\n'.repeat(4),
      `-4.5 -4.8 -4.8 -4.1 -3.2 -2.8
       -4.5 -4.7 -4.9 -4.1 -2.9 -2.4
       -4.5 -4.7 -4.7 -4.0 -2.6 -1.5
       -4.5 -4.5 -4.3 -3.5 -2.3 -1.0`,
    ),
    hyperbolicTable(
      'Table 2b',
      2,
      ['1/4', '1/2', '1'],
      `256 128 64 32 16 8
       150  75 38 19 10 5
       138  69 35 18  9 5`,
      `-4.5 -4.7 -5.0 -4.8 -3.6 -2.3
       -4.4 -4.4 -4.2 -3.4 -2.6 -1.3
       -4.3 -4.2 -3.8 -2.9 -1.3 -0.1`,
    ),
  ],
};
