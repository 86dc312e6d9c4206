// Two nonlinear equations, each of which has the other's field in its reaction and in its diffusion. Errors are taken
// against the unsplit problem on the same mesh, solved by Radau IIA, so they are errors in time alone.
import type { CouplingScheme } from '@partita/integrators';
import type { Model } from '@partita/model';
import { solve } from '../runs.ts';
import type { Cost, Entry, Reference } from '../tables.ts';
import { reference as axelsson } from './axelsson2011.ts';

const FIELDS = {
  u: { initial: '1 + 0.3*cos(pi*x)' },
  v: { initial: '0.5 + 0.2*cos(2*pi*x)' },
};
const RESIDUALS = {
  u: '(dt(u) - 1 + u*v^2)*test(u) + 0.05*(1 + v^2)*dot(grad(u), grad(test(u)))',
  v: '(dt(v) - u^2 + (1 + sin(3*t))*v)*test(v) + 0.02*u*dot(grad(v), grad(test(v)))',
};
const DOMAIN = { shape: 'interval', divisions: 16 } as const;

const ORDERS: Readonly<Record<CouplingScheme, number>> = {
  parallel: 1,
  sequential: 1,
  strang: 2,
  weighted: 2,
  extrapolated: 2,
  iterated: 2,
};

async function finalValues(model: Model): Promise<number[]> {
  const { solution } = await solve(model);
  return solution.fields.flatMap(({ values }) => [...values]);
}

const unsplit = (): Promise<number[]> =>
  finalValues({
    physics: 'weak-form',
    domain: DOMAIN,
    fields: FIELDS,
    residual: { cells: `${RESIDUALS.u} + ${RESIDUALS.v}` },
    time: { end: 1, step: 1 / 32, method: 'radau' },
  });

const split = (scheme: CouplingScheme, steps: number): Promise<number[]> =>
  finalValues({
    physics: 'coupled',
    domain: DOMAIN,
    parts: {
      first: { physics: 'weak-form', fields: { u: FIELDS.u }, residual: { cells: RESIDUALS.u } },
      second: { physics: 'weak-form', fields: { v: FIELDS.v }, residual: { cells: RESIDUALS.v } },
    },
    coupling: { scheme, tolerance: 1e-9 },
    time: { end: 1, step: 1 / steps },
  });

async function observedOrders(steps: number): Promise<Record<string, number>> {
  const exact = await unsplit();
  const error = async (scheme: CouplingScheme, count: number): Promise<number> =>
    Math.max(...(await split(scheme, count)).map((value, i) => Math.abs(value - exact[i])));
  const orders: Record<string, number> = {};
  for (const scheme of Object.keys(ORDERS) as CouplingScheme[]) {
    orders[scheme] = Math.log2((await error(scheme, steps)) / (await error(scheme, 2 * steps)));
  }
  return orders;
}

function entriesAt(steps: number, cost: Cost): Entry[] {
  const experiment = { cost, run: () => observedOrders(steps) };
  return Object.entries(ORDERS).map(([scheme, published]) => ({
    labels: { scheme, steps: `${steps} to ${2 * steps}` },
    published,
    experiment,
    finding: scheme,
  }));
}

export const reference: Reference = {
  citation: axelsson.citation,
  tables: [
    {
      name: 'Section 2.2',
      quantity: 'the order in time of each coupling scheme, in the maximum norm',
      tolerance: { absolute: 0.1 },
      entries: [...entriesAt(20, 'coarse'), ...entriesAt(160, 'full')],
    },
  ],
};
