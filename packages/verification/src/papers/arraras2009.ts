// The paper leaves the final time, the overlap and its test of stability unsaid. T = 0.01 fits its finer grids, and the
// overlap is taken as 1/8.
import { cellMeasures } from '@partita/mesh';
import { type GridModel, unlessUnstable } from '../grid-runs.ts';
import { solve } from '../runs.ts';
import type { Cost, Entry, Experiment, Reference } from '../tables.ts';

type Time = NonNullable<GridModel['time']>;

const END = 0.01;
const POINTS = [17, 33, 65, 129, 257, 513];

/** With p = s (1 - s), the profile p^4 and its first two derivatives. */
function profile(s: string): string[] {
  const p = `(${s}*(1 - ${s}))`;
  return [`${p}^4`, `(4*${p}^3*(1 - 2*${s}))`, `(${p}^2*(12*(1 - 2*${s})^2 - 8*${p}))`];
}

/** The test problem of section 4, on its curved grid of `points` vertices to a side, with four colours of four squares. */
export function curvedGridModel(points: number, time: Time): GridModel {
  const [X, Y] = [profile('x'), profile('y')];
  const derivative = (i: number, j: number): string => `(exp(11 - 4*t)*${X[i]}*${Y[j]})`;
  const [w, wx, wy] = [derivative(0, 0), derivative(1, 0), derivative(0, 1)];
  const laplacian = `(${derivative(2, 0)} + ${derivative(0, 2)})`;
  const diffusion =
    `${laplacian} + ${w}^2*(4.5*${laplacian} - 7*${derivative(1, 1)})` +
    ` + 2*${w}*(4.5*(${wx}^2 + ${wy}^2) - 7*${wx}*${wy})`;
  const source = `-4*${w} - (${diffusion}) + (1 + ${w}^2)*exp(-${w})`;
  return {
    domain: {
      shape: 'rectangle',
      divisions: [points - 1, points - 1],
      map: ['x + 10*x*(1 - x)*(1/2 - x)*y*(1 - y)', 'y + 10*y*(1 - y)*(1/2 - y)*x*(1 - x)'],
    },
    discretization: 'mimetic',
    mimetic: { form: 'paper' },
    fields: {
      u: {
        diffusion: [
          ['1 + 4.5*u^2', '-3.5*u^2'],
          ['-3.5*u^2', '1 + 4.5*u^2'],
        ],
        reaction: `${source} - (1 + u^2)*exp(-u)`,
        exact: w,
        initial: w,
        boundary: { all: { value: 0 } },
      },
    },
    decomposition: { layout: 'squares', blocks: 4, overlap: 1 / 8 },
    time: { method: 'fsrk', damping: 0, reaction: 'explicit', ...time },
  };
}

/** The paper's norm: L2 in space, and the maximum over the steps. A run whose error passes `limit` is cut short. */
async function globalError(model: GridModel, limit = Number.POSITIVE_INFINITY): Promise<number> {
  const stop = new AbortController();
  let largest = 0;
  await solve(model, {
    signal: stop.signal,
    onStep({ measure }) {
      largest = Math.max(largest, measure().fields.u.error?.l2 ?? Number.NaN);
      if (!(largest <= limit)) stop.abort();
    },
  }).catch((error: unknown) => {
    if (!stop.signal.aborted) throw error;
  });
  return largest;
}

const LONGEST_TAU = 1e-4;

/**
 * Richardson's estimates of the time error in the same norm, on 129 x 129 vertices, for steps that are halved from `first`
 * to `last` times. Each run is compared with the one before, at the multiples of the paper's longest step.
 */
async function timeErrorsFor(first: number, last: number): Promise<Record<number, number>> {
  const errors: Record<number, number> = {};
  const states: Float64Array[] = [];
  for (let halvings = first; halvings <= last + 1; halvings++) {
    let largest = 0;
    await solve(curvedGridModel(129, { end: END, step: LONGEST_TAU / 2 ** halvings }), {
      onStep({ steps, frame }) {
        const moment = steps / 2 ** halvings;
        if (!Number.isInteger(moment)) return;
        const { mesh, fields } = frame();
        const [{ values }] = fields;
        const coarser = states[moment] ?? values;
        const squares = cellMeasures(mesh).reduce((sum, area, k) => sum + area * (values[k] - coarser[k]) ** 2, 0);
        largest = Math.max(largest, squares);
        states[moment] = values;
      },
    });
    if (halvings > first) errors[halvings - 1] = (4 / 3) * Math.sqrt(largest);
  }
  return errors;
}

const LONGEST_STEP = 0.01;

/** The longest step up to 0.01, to 5%, with which the error stays below 0.05 until t = 0.1. */
async function longestStableStep(points: number, scheme: Pick<Time, 'method' | 'theta'>): Promise<number> {
  const isStable = async (step: number): Promise<boolean> => {
    const model = curvedGridModel(points, { ...scheme, step, end: step * Math.ceil(0.1 / step - 1e-9) });
    return (await unlessUnstable(globalError(model, 0.05), 0.05)) !== 'unstable';
  };
  let [stable, unstable] = [LONGEST_STEP, LONGEST_STEP];
  while (stable > LONGEST_STEP / 1024 && !(await isStable(stable))) [stable, unstable] = [stable / 2, stable];
  while (unstable > 1.05 * stable) {
    const middle = Math.sqrt(stable * unstable);
    if (await isStable(middle)) stable = middle;
    else unstable = middle;
  }
  return stable;
}

function experiment(cost: Cost | undefined, run: Experiment['run']): Experiment | undefined {
  return cost && { cost, run };
}

/** The paper's step is 5e-8. These are short enough for the space error to dominate. */
const SPACE_STEPS = [5e-4, 5e-4, 2.5e-4, 2e-4, 1.25e-4, 5e-5];

const spaceErrors = [4.53e-2, 3.305e-3, 5.028e-4, 1.12e-4, 2.639e-5, 6.574e-6].map(
  (published, k): Entry => ({
    labels: { N: POINTS[k] },
    published,
    deviation:
      k < 2 ? 'the published errors fall faster than second order here; ours fall fourfold from each grid' : undefined,
    experiment: experiment(k < 3 ? 'coarse' : k < 5 ? 'full' : 'long', () =>
      globalError(curvedGridModel(POINTS[k], { end: END, step: SPACE_STEPS[k] })),
    ),
  }),
);

const longerSteps = experiment('full', () => timeErrorsFor(0, 1));
const shorterSteps = experiment('long', () => timeErrorsFor(2, 5));

const timeErrors = [1.424e-5, 3.562e-6, 8.908e-7, 2.227e-7, 5.568e-8, 1.392e-8].map(
  (published, k): Entry => ({
    labels: { N: 129, tau: LONGEST_TAU / 2 ** k },
    published,
    deviation: 'the order is the same, but the size depends on the overlap, which the paper does not state',
    experiment: k < 2 ? longerSteps : shorterSteps,
    finding: String(k),
  }),
);

function stableSteps(
  label: string,
  scheme: Pick<Time, 'method' | 'theta'>,
  steps: number[],
  deviation: string,
): Entry[] {
  const costs: Cost[] = ['full', 'full', 'full', 'long', 'long'];
  return steps.map((published, k) => ({
    labels: { method: label, N: POINTS[k] },
    published,
    deviation: `the paper states no criterion of stability; ${deviation}`,
    experiment: experiment(costs[k], () => longestStableStep(POINTS[k], scheme)),
  }));
}

export const reference: Reference = {
  citation:
    'A. Arrarás, L. Portero and J. C. Jorge, Linearly implicit domain decomposition methods for nonlinear ' +
    'time-dependent reaction-diffusion problems (2009)',
  tables: [
    {
      name: 'Table 1',
      quantity: 'largest L2 error of fsrk until t = 0.01, on N x N vertices',
      tolerance: { relative: 0.15 },
      entries: spaceErrors,
    },
    {
      name: 'Table 2',
      quantity: 'largest L2 time error of fsrk until t = 0.01',
      tolerance: { relative: 0.15 },
      entries: timeErrors,
    },
    {
      name: 'Table 3',
      quantity: 'longest step, up to 0.01, that keeps the error below 0.05 until t = 0.1',
      tolerance: { relative: 0.25 },
      entries: [
        ...stableSteps(
          'PR',
          { method: 'fsrk' },
          [2.3e-3, 1.9e-3, 7.3e-4, 3e-4, 1.25e-4, 5.1e-5],
          'the trend is the same',
        ),
        ...stableSteps(
          'HV',
          { method: 'hundsdorfer-verwer', theta: 1 },
          [2.2e-4, 7.05e-5, 2.12e-5, 6.43e-6, 1.9e-6, 5.8e-7],
          'by ours, this scheme is the more stable one',
        ),
      ],
    },
  ],
};
