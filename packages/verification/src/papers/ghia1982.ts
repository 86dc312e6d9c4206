import type { Model } from '@partita/model';
import { example } from '../examples.ts';
import { measuring } from '../runs.ts';
import { type Cost, type Entry, figures, type Reference, type Table } from '../tables.ts';

/** In each row: y, and u on x = 1/2 at Re = 100 and 1000; then x, and v on y = 1/2 at both. */
const PROFILES = figures(`
  0.9766  0.84123  0.65928  0.9688 -0.05906 -0.21388
  0.9688  0.78871  0.57492  0.9609 -0.07391 -0.27669
  0.9609  0.73722  0.51117  0.9531 -0.08864 -0.33714
  0.9531  0.68717  0.46604  0.9453 -0.10313 -0.39188
  0.8516  0.23151  0.33304  0.9063 -0.16914 -0.5155
  0.7344  0.00332  0.18719  0.8594 -0.22445 -0.42665
  0.6172 -0.13641  0.05702  0.8047 -0.24533 -0.31966
  0.5    -0.20581 -0.0608   0.5     0.05454  0.02526
  0.4531 -0.2109  -0.10648  0.2344  0.17527  0.32235
  0.2813 -0.15662 -0.27805  0.2266  0.17507  0.33075
  0.1719 -0.1015  -0.38289  0.1563  0.16077  0.37095
  0.1016 -0.06434 -0.2973   0.0938  0.12317  0.32627
  0.0703 -0.04775 -0.2222   0.0781  0.1089   0.30353
  0.0625 -0.04192 -0.20196  0.0703  0.10091  0.29012
  0.0547 -0.03717 -0.18109  0.0625  0.09233  0.27485`) as number[][];

/** By x: v at Re = 1000 in the spectral solution of Botella and Peyret (1998), where the table is over 0.015 from it. */
const SPECTRAL = new Map([
  [0.9609, -0.2936869],
  [0.9531, -0.3553213],
  [0.9453, -0.4103754],
]);

const QUANTITIES = Object.fromEntries(
  PROFILES.flatMap(([y, , , x], i) => [
    [`u${i}`, { at: [0.5, y], value: 'u[0]' }],
    [`v${i}`, { at: [x, 0.5], value: 'u[1]' }],
  ]),
);

function profiles(Re: 100 | 1000, cost: Cost, ...changes: string[]): Table {
  const model = () => ({ ...example('cavity', `parameters.Re=${Re}`, ...changes), quantities: QUANTITIES }) as Model;
  const experiment = measuring(cost, model);
  const column = Re === 100 ? 1 : 2;
  return {
    name: `Tables I and II, Re = ${Re}`,
    quantity: 'the velocity on the lines through the centre',
    tolerance: { absolute: 0.015 },
    entries: [0, 3].flatMap((first) =>
      PROFILES.flatMap((row, i): Entry[] => {
        const of = first === 0 ? 'u' : 'v';
        const entry = {
          labels: { of, at: row[first] },
          published: row[first + column],
          experiment,
          finding: `${of}${i}`,
        };
        const spectral = Re === 1000 && of === 'v' ? SPECTRAL.get(row[first]) : undefined;
        if (spectral === undefined) return [entry];
        return [
          { ...entry, deviation: `the spectral solution of Botella and Peyret (1998) has ${spectral}` },
          {
            ...entry,
            labels: { ...entry.labels, of: 'v, spectral' },
            published: spectral,
            tolerance: { absolute: 0.001 },
          },
        ];
      }),
    ),
  };
}

export const reference: Reference = {
  citation:
    'U. Ghia, K. N. Ghia and C. T. Shin, High-Re solutions for incompressible flow using the Navier-Stokes equations ' +
    'and a multigrid method, J. Comput. Phys. 48 (1982) 387-411',
  tables: [profiles(100, 'coarse', 'domain.divisions=12'), profiles(1000, 'full')],
};
