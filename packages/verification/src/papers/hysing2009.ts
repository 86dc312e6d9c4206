// The rising bubbles, as in the example `rising-bubble`. The figures are those of the finest runs by TP2D and MooNMD.

import { example } from '../examples.ts';
import { solve } from '../runs.ts';
import type { Cost, Entry, Experiment, Reference } from '../tables.ts';

const CASE_2 = ['inner.density=1', 'inner.viscosity=0.1', 'surfaceTension=1.96'];
/** The left half, whose right wall is the plane of symmetry. */
const COARSE = ['domain.x=[0, 0.5]', 'parameters.h=0.036'];
/** The velocity of case 2 has its second peak after this time. */
const FIRST_PEAK_BY = 1;

function rise(cost: Cost, ...changes: string[]): Experiment {
  const isHalf = cost === 'coarse';
  const model = (...more: string[]) => example('rising-bubble', ...(isHalf ? COARSE : []), ...changes, ...more);
  async function run(): Promise<Record<string, number>> {
    const start = (await solve(model('time.end=0'))).quantities;
    let firstPeak = Number.NaN;
    const { time, quantities } = await solve(model(), {
      onStep({ time, measure }) {
        if (time >= FIRST_PEAK_BY && Number.isNaN(firstPeak)) firstPeak = measure().quantities.maxRiseVelocity;
      },
    });
    return {
      ...quantities,
      minCircularity: quantities.minCircularity / (isHalf ? Math.SQRT2 : 1),
      firstPeak,
      end: time,
      massChange: Math.abs(quantities.mass / start.mass - 1),
    };
  }
  return { cost, run };
}

function entries(experiment: Experiment, values: Record<string, number>, tolerance?: Entry['tolerance']): Entry[] {
  const mesh = experiment.cost === 'coarse' ? 'coarse' : 'example';
  const entry = (of: string, published: number): Entry => ({
    labels: { mesh, of },
    published,
    experiment,
    finding: of,
  });
  return [
    ...Object.entries(values).map(([of, published]) => ({ ...entry(of, published), tolerance })),
    { ...entry('massChange', 1e-9), tolerance: { bound: 'at most' } },
  ];
}

const CASE_1_VALUES = { centroidY: 1.081, maxRiseVelocity: 0.2417, minCircularity: 0.9013 };

export const reference: Reference = {
  citation:
    'S. Hysing, S. Turek, D. Kuzmin, N. Parolini, E. Burman, S. Ganesan and L. Tobiska, Quantitative benchmark ' +
    'computations of two-dimensional bubble dynamics, Int. J. Numer. Meth. Fluids 60 (2009) 1259-1288',
  tables: [
    {
      name: 'Case 1',
      quantity: 'a bubble of density ratio 10, up to t = 3',
      tolerance: { relative: 0.015 },
      entries: [
        ...entries(rise('coarse', 'time.step=0.02'), CASE_1_VALUES, { relative: 0.02 }),
        ...entries(rise('full'), CASE_1_VALUES),
      ],
    },
    {
      name: 'Case 2',
      quantity: 'a bubble of density ratio 1000',
      tolerance: { relative: 0.03 },
      entries: [
        ...entries(rise('coarse', ...CASE_2, `time.end=${FIRST_PEAK_BY}`), { firstPeak: 0.2524 }),
        ...entries(rise('full', ...CASE_2), { firstPeak: 0.2524, centroidY: 1.138, end: 3 }),
      ],
    },
  ],
};
