// What the theory promises of the flow solvers. The figures are orders and bounds, not a printed table.
import type { Model } from '@partita/model';
import { solve } from '../runs.ts';
import type { Cost, Entry, Experiment, Reference } from '../tables.ts';

type Flow = Extract<Model, { physics: 'navier-stokes' }>;
type Solver = NonNullable<Flow['solver']>;

const run = (model: Omit<Flow, 'physics' | 'domain'>, divisions: number) =>
  solve({ physics: 'navier-stokes', domain: { shape: 'rectangle', divisions }, ...model });

/** The force makes `U` and `P` the solution. */
function manufactured(U: string[], P: string, density: string, viscosity: string) {
  return {
    definitions: { U, P, r: density, m: viscosity },
    density,
    viscosity,
    force: 'r*(dt(U) + grad(U)*U) - div(2*m*sym(grad(U))) + grad(P)',
    boundary: { all: { velocity: 'U' } },
    velocity: { initial: 'U', exact: 'U' },
    pressure: { exact: 'P' },
  };
}

const STEADY = manufactured(['sin(x)*cos(y)', '-cos(x)*sin(y)'], 'cos(pi*x)*exp(y)', '2 + x', 'exp(x*y)/10');
/** The elements hold it exactly, so all of the error is that of the steps. */
const SWAYING = manufactured(['cos(3*t)*y^2', 'sin(2*t)*x^2'], 'cos(2*t)*(x - y)', '2 + x*sin(t)', '(1 + y)/10');

function orders(solveOn: (refinement: number) => ReturnType<typeof run>): Experiment {
  return {
    cost: 'coarse',
    async run() {
      const [coarse, fine] = [await solveOn(1), await solveOn(2)].map(({ fields }) => fields);
      const order = (name: string): number => Math.log2(Number(coarse[name].error?.l2) / Number(fine[name].error?.l2));
      return { u: order('u'), p: order('p') };
    },
  };
}

const inSpace = orders((refinement) => run(STEADY, 6 * refinement));

function inTime(scheme: Solver['scheme'], method: 'bdf2' | 'backward-euler', published: number): Entry {
  const experiment = orders((k) =>
    run({ ...SWAYING, solver: { scheme }, time: { end: 1, step: 1 / (40 * k), method } }, 3),
  );
  return { labels: { scheme: String(scheme), method }, published, experiment, finding: 'u' };
}

function growth(schur: Solver['schur'], Re: number, divisions: number, cost: Cost): Entry {
  const count = async (n: number): Promise<number> => {
    const { solver } = await run({ viscosity: 1 / Re, boundary: { top: { velocity: [1, 0] } }, solver: { schur } }, n);
    return Number(solver?.outerIterations);
  };
  const experiment = { cost, run: async () => (await count(4 * divisions)) / (await count(divisions)) };
  return {
    labels: { schur: String(schur), Re, divisions: `${divisions} to ${4 * divisions}` },
    published: 1.2,
    experiment,
  };
}

export const reference: Reference = {
  citation:
    'J.-L. Guermond and A. Salgado, A splitting method for incompressible flows with variable density based on a ' +
    'pressure Poisson equation, J. Comput. Phys. 228 (2009) 2834-2846; section 6 of Axelsson and Neytcheva (2011)',
  tables: [
    {
      name: 'Orders in space',
      quantity: 'of the error in L2, with variable density and viscosity',
      tolerance: { bound: 'at least' },
      entries: [
        { labels: { of: 'velocity' }, published: 2.8, experiment: inSpace, finding: 'u' },
        { labels: { of: 'pressure' }, published: 1.9, experiment: inSpace, finding: 'p' },
      ],
    },
    {
      name: 'Orders in time',
      quantity: "of the velocity's error in L2, with variable density and viscosity",
      tolerance: { absolute: 0.25 },
      entries: [
        inTime('splitting', 'backward-euler', 1),
        inTime('splitting', 'bdf2', 2),
        inTime('projection', 'bdf2', 2),
        inTime('coupled', 'bdf2', 2),
      ],
    },
    {
      name: 'Outer iterations',
      quantity: 'the factor by which they grow in the driven cavity, on 16 times as many cells',
      tolerance: { bound: 'at most' },
      entries: [
        growth('convection-diffusion', 10, 6, 'coarse'),
        ...(['convection-diffusion', 'mass', 'element'] as const).map((schur) => growth(schur, 100, 16, 'full')),
      ],
    },
  ],
};
