// Benchmark 1b has no published solution, only runs that differ by up to 7%. The energies here are those of a cosine
// spectral method with 192 x 192 modes and steps of 0.02, which 128 x 128 modes and steps of 0.04 repeat within 0.02.
import type { Model } from '@partita/model';
import { solve } from '../runs.ts';
import type { Entry, Experiment, Reference } from '../tables.ts';

const ENERGIES = [
  [10, 304.13],
  [20, 209.42],
  [50, 166.68],
  [100, 129.89],
];
const RIPPLES = 'cos(0.105*x)*cos(0.11*y) + (cos(0.13*x)*cos(0.087*y))^2 + cos(0.025*x - 0.15*y)*cos(0.07*x - 0.02*y)';

function modelOf(divisions: number, end: number): Model {
  return {
    physics: 'cahn-hilliard',
    domain: { shape: 'rectangle', x: [0, 200], y: [0, 200], divisions: [divisions, divisions] },
    fields: {
      c: {
        freeEnergy: '5*(c - 0.3)^2*(0.7 - c)^2',
        gradientEnergy: 2,
        mobility: 5,
        initial: `0.5 + 0.01*(${RIPPLES})`,
      },
    },
    time: { end },
    output: { every: 10 },
  };
}

/** The energy by time, how many steps raised it, and the largest relative change of the mass. */
async function follow(divisions: number, end: number): Promise<Record<string, number>> {
  const findings: Record<string, number> = { rises: 0, drift: 0 };
  const start = (await solve(modelOf(divisions, 0))).quantities;
  let last = start.freeEnergy;
  await solve(modelOf(divisions, end), {
    onStep({ time, measure }) {
      const { freeEnergy, mass } = measure().quantities;
      findings[time] = freeEnergy;
      findings.rises += Number(freeEnergy > last);
      findings.drift = Math.max(findings.drift, Math.abs(mass / start.mass - 1));
      last = freeEnergy;
    },
  });
  return findings;
}

const RUNS = [
  { divisions: 100, end: 10, cost: 'coarse' } as const,
  { divisions: 200, end: 100, cost: 'full' } as const,
].map(({ divisions, end, cost }) => {
  const experiment: Experiment = { cost, run: () => follow(divisions, end) };
  return { divisions, end, experiment };
});

export const reference: Reference = {
  citation:
    'A. M. Jokisaari, P. W. Voorhees, J. E. Guyer, J. Warren and O. G. Heinonen, Benchmark problems for numerical ' +
    'implementations of phase field models, Comput. Mater. Sci. 126 (2017) 139-151; PFHub benchmark 1b',
  tables: [
    {
      name: 'Free energy',
      quantity: 'with automatic steps, against a spectral solution',
      tolerance: { relative: 0.015 },
      entries: RUNS.flatMap(({ divisions, end, experiment }) =>
        ENERGIES.filter(([t]) => t <= end).map(
          ([t, published]): Entry => ({ labels: { divisions, t }, published, experiment, finding: String(t) }),
        ),
      ),
    },
    {
      name: 'Invariants',
      quantity: 'over all steps',
      tolerance: { bound: 'at most' },
      entries: RUNS.flatMap(({ divisions, experiment }): Entry[] => [
        { labels: { divisions, of: 'steps that raise the energy' }, published: 0, experiment, finding: 'rises' },
        { labels: { divisions, of: 'relative change of the mass' }, published: 1e-10, experiment, finding: 'drift' },
      ]),
    },
  ],
};
