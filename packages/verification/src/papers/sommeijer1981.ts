// The paper leaves some conventions unsaid. These reproduce its tables: the error is taken over the interior points,
// the corners of the flux side have prescribed values, and both of Newton's iterations use the Jacobians at the start of
// the step.
import { digits, fittedTo, type GridModel, interiorErrors, squareModel, unlessUnstable } from '../grid-runs.ts';
import { type Entry, figures, type Reference, type Table } from '../tables.ts';
import { TABLE_III, TABLE_IV, TABLE_V, TABLE_VI } from './sommeijer1981-figures.ts';

/**
 * Table II, with the slope of each solution along x. The exponent 0 of equation 25 adds 1 for each direction, which
 * cancels the -2 of the printed sources. The exponent 2 is a velocity of minus the gradient.
 */
const EXAMPLES = [
  { exact: '1 + exp(-t)*(x^2 + y^2)', slope: '2*x*exp(-t)', diffusion: '1', reaction: '-exp(-t)*(x^2 + y^2 + 4)' },
  {
    exact: '1 + exp(-t)*(x^3 + y^3)',
    slope: '3*x^2*exp(-t)',
    diffusion: '1',
    reaction: '-exp(-t)*(x^3 + y^3 + 6*x + 6*y)',
  },
  {
    exact: '1 + (x^2 - y^2)/(1 + t)',
    slope: '2*x/(1 + t)',
    diffusion: '1/(1 + t)',
    reaction: '-(x^2 - y^2)/(1 + t)^2',
  },
  {
    exact: '1 + sin(2*pi*t)*sin(x*y)',
    slope: 'y*sin(2*pi*t)*cos(x*y)',
    diffusion: '1',
    reaction: 'sin(x*y)*(2*pi*cos(2*pi*t) + sin(2*pi*t)*(x^2 + y^2))',
  },
  {
    exact: '1 + exp(-t)*(x^2 + y^2)',
    slope: '2*x*exp(-t)',
    diffusion: '1/(1 + t)',
    reaction: '-exp(-t)*(x^2 + y^2 + 4/(1 + t) + 4*exp(-t)*(x^2 + y^2))',
    velocity: ['-u_x', '-u_y'],
  },
];

const SIZES = [5, 10, 20, 40];

/** By table, example, method, 1/h and 1/tau. Each breaks the trend of its neighbours, which are all met. */
const MISPRINTS = ['III 5 FMPR 5 5', 'IV 1 PR 20 40', 'IV 2 IFMPR 40 10', 'IV 5 PR 20 20', 'IV 5 PR 40 40'];

interface Setting {
  readonly method: 'PR' | 'YA';
  readonly hasFlux: boolean;
}

function modelOf(
  { method, hasFlux }: Setting,
  example: number,
  isCorrected: boolean,
  n: number,
  steps: number,
): GridModel {
  const { exact, slope, ...terms } = EXAMPLES[example];
  const u = { ...fittedTo(exact), ...terms };
  if (hasFlux) u.boundary = { ...u.boundary, right: { flux: `(${terms.diffusion})*(${slope})` } };
  const model = squareModel(
    n,
    { u },
    {
      end: 1,
      step: 1 / steps,
      method: method === 'PR' ? 'peaceman-rachford-classic' : 'lod',
      reaction: 'shared',
      corrections: !isCorrected ? 'none' : hasFlux ? 'iterated' : 'direct',
    },
  );
  const differences = { flux: hasFlux ? 'one-sided' : 'conservative', frozenJacobians: true } as const;
  return { ...model, differences, newton: { iterations: terms.diffusion === '1' ? 1 : 2 } };
}

function table(number: string, text: string, setting: Setting): Table {
  const entries = figures(text).flatMap((row, r) =>
    row.map((published, column): Entry => {
      const [n, steps] = [SIZES[r >> 2], SIZES[r & 3]];
      const [example, isCorrected] = [column >> 1, column % 2 === 1];
      const method = (!isCorrected ? '' : setting.hasFlux ? 'IFM' : 'FM') + setting.method;
      const labels = { example: example + 1, method, '1/h': n, '1/tau': steps };
      const error = async (): Promise<number> =>
        (await interiorErrors(modelOf(setting, example, isCorrected, n, steps))).max;
      return {
        labels,
        published,
        deviation: MISPRINTS.includes([number, ...Object.values(labels)].join(' ')) ? 'probably a misprint' : undefined,
        experiment: {
          cost: n === 10 && steps === 5 ? 'coarse' : 'full',
          run: async () => digits(await unlessUnstable(error(), 1)),
        },
      };
    }),
  );
  return {
    name: `Table ${number}`,
    quantity: `-log10 of the maximum error at t = 1, with ${setting.hasFlux ? 'a flux at x = 1' : 'prescribed values'}`,
    tolerance: { absolute: 0.02 },
    entries,
  };
}

export const reference: Reference = {
  citation:
    'B. P. Sommeijer, P. J. van der Houwen and J. G. Verwer, On the treatment of time-dependent boundary conditions in ' +
    'splitting methods for parabolic differential equations, Int. J. Numer. Methods Eng. 17 (1981) 335-346',
  tables: [
    table('III', TABLE_III, { method: 'PR', hasFlux: false }),
    table('IV', TABLE_IV, { method: 'PR', hasFlux: true }),
    table('V', TABLE_V, { method: 'YA', hasFlux: false }),
    table('VI', TABLE_VI, { method: 'YA', hasFlux: true }),
  ],
};
