// The differentially heated cavity, as in the example `natural-convection`: a flow and a temperature, coupled by sweeps.

import { example } from '../examples.ts';
import { measuring } from '../runs.ts';
import type { Cost, Entry, Reference } from '../tables.ts';

const NUSSELT = [
  [1e3, 1.118],
  [1e4, 2.243],
  [1e5, 4.519],
];

function entriesOn(divisions: number, cost: Cost): Entry[] {
  return NUSSELT.map(([Ra, published]) => {
    const changes = [`parameters.Ra=${Ra}`, `domain.divisions=${divisions}`];
    const experiment = measuring(cost, () => example('natural-convection', ...changes));
    return { labels: { Ra, divisions }, published, experiment, finding: 'nusselt' };
  });
}

export const reference: Reference = {
  citation:
    'G. de Vahl Davis, Natural convection of air in a square cavity: a bench mark numerical solution, ' +
    'Int. J. Numer. Meth. Fluids 3 (1983) 249-264',
  tables: [
    {
      name: 'Heat transfer',
      quantity: 'the mean Nusselt number',
      tolerance: { relative: 0.01 },
      entries: [...entriesOn(10, 'coarse'), ...entriesOn(20, 'full')],
    },
  ],
};
