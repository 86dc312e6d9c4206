// The paper gives intervals. The single values are those of later computations on finer grids: Nabh (1998) for 2D-1, and
// John (2004) for 2D-3.

import { example } from '../examples.ts';
import { Crossings, measuring, solve } from '../runs.ts';
import type { Cost, Entry, Experiment, Reference } from '../tables.ts';

const DIAMETER = 0.1;

function steady(cost: Cost, ...changes: string[]): Entry[] {
  const experiment = measuring(cost, () => example('cylinder', ...changes));
  const entry = (finding: string, published: number, relative: number): Entry => {
    const labels = { of: finding, with: changes.join(' ') || 'the example' };
    return { labels, published, tolerance: { relative }, experiment, finding };
  };
  return [entry('drag', 5.57953523, 0.003), entry('lift', 0.01061895, 0.03), entry('pressureDrop', 0.11752017, 0.003)];
}

/** The largest drag and lift since `from`, and the Strouhal number from the lift's last two rises through zero. */
async function follow(from: number, ...changes: string[]): Promise<Record<string, number>> {
  const largest = { drag: 0, lift: 0 };
  const crossings = new Crossings();
  const { quantities } = await solve(example('vortex-street', ...changes), {
    onStep({ time, measure }) {
      if (time < from) return;
      const { drag, lift } = measure().quantities;
      crossings.observe(time, lift);
      Object.assign(largest, { drag: Math.max(largest.drag, drag), lift: Math.max(largest.lift, lift) });
    },
  });
  const [before, after] = crossings.rises.slice(-2);
  return { ...largest, strouhal: DIAMETER / (after - before), pressureDrop: quantities.pressureDrop };
}

const periodic: Experiment = { cost: 'full', run: () => follow(5) };
const pulse: Experiment = {
  cost: 'long',
  run: () => follow(0, 'boundary.left.inflow=6*sin(pi*t/8)*y*(height - y)/height^2', 'time={ end: 8, step: 1/800 }'),
};

const entryOf = (
  experiment: Experiment,
  finding: string,
  published: number,
  tolerance?: Entry['tolerance'],
): Entry => ({
  labels: { of: finding === 'drag' || finding === 'lift' ? `largest ${finding}` : finding },
  published,
  tolerance,
  experiment,
  finding,
});

export const reference: Reference = {
  citation:
    'M. Schäfer and S. Turek, Benchmark computations of laminar flow around a cylinder, ' +
    'Notes Numer. Fluid Mech. 52 (1996) 547-566',
  tables: [
    {
      name: '2D-1',
      quantity: 'steady flow at Re = 20',
      tolerance: { relative: 0.003 },
      entries: [...steady('coarse'), ...steady('full', 'solver.method=gcg-mr')],
    },
    {
      name: '2D-2',
      quantity: 'periodic shedding at Re = 100',
      tolerance: { relative: 0.01 },
      entries: [
        entryOf(periodic, 'strouhal', 0.3, { between: [0.295, 0.305] }),
        entryOf(periodic, 'drag', 3.23),
        entryOf(periodic, 'lift', 1, { relative: 0.03 }),
      ],
    },
    {
      name: '2D-3',
      quantity: 'one pulse of inflow, up to Re = 100',
      tolerance: { relative: 0.03 },
      entries: [
        entryOf(pulse, 'drag', 2.950921575, { relative: 0.003 }),
        entryOf(pulse, 'lift', 0.47795),
        entryOf(pulse, 'pressureDrop', -0.1116),
      ],
    },
  ],
};
