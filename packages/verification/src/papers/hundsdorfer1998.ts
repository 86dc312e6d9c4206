// The tables fit N interior points in each direction, so N + 1 divisions, where the paper says h = 1/N. Their norm is
// the root of the mean square. The steps of Yanenko's method count each of its two sweeps.
import { fittedTo, type GridModel, interiorErrors, squareModel } from '../grid-runs.ts';
import { type Entry, figures, type Reference, type Table } from '../tables.ts';

type Method = 'trapezoidal-splitting' | 'midpoint-splitting' | 'yanenko';
type Problem = (method: Method, n: number) => GridModel;

function stepsOf(method: Method, n: number): number {
  return method === 'yanenko' ? n / 2 : n;
}

/** Example 1.1. The tables' heading 1/tau is the number of steps to T = 0.75. */
function heat(points: number): Problem {
  const [along, across] = ['x*(1 - x)', 'y*(1 - y)*(16 + y)'];
  const reaction = `exp(t)*((${along} + 2)*${across} + ${along}*(30 + 6*y))`;
  const u = { ...fittedTo(`exp(t)*${along}*${across}`), diffusion: 1, reaction };
  return (method, n) => squareModel(points + 1, { u }, { end: 0.75, step: 0.75 / n, method, reaction: 'shared' });
}

/** Examples 6.1 and 6.2, which differ in the place of the reaction among the parts. */
function wave(reaction: 'implicit' | 'implicit-first', corrections: 'none' | 'direct'): Problem {
  const u = { ...fittedTo('1/(1 + exp((x + y - t)/2))'), diffusion: 1, reaction: 'u^2*(1 - u)' };
  return (method, n) =>
    squareModel(n + 1, { u }, { end: 10, step: 10 / stepsOf(method, n), method, reaction, corrections }, 10);
}

/** Example 6.3. Its solution 6.3 turns with the velocity (a, b), so the printed equation has the advection's sign wrong. */
const rotation: Problem = (method, n) => {
  const xi = '(cos(2*pi*t)*(x - 1/2) - sin(2*pi*t)*(y - 1/2))';
  const eta = '(sin(2*pi*t)*(x - 1/2) + cos(2*pi*t)*(y - 1/2))';
  const d = `(0.8 + 0.4*exp(-10*${xi}^2 - 10*(${eta} - 1/4)^2))`;
  const c = `(100*(${d} - 1))`;
  const first = `${d}/(exp(-${c}*t) + 100*${d}*if(abs(${c}) < 1e-8, t, (1 - exp(-${c}*t))/${c}))`;
  const velocity = ['2*pi*(y - 1/2)', '2*pi*(1/2 - x)'];
  const fields = {
    u: { ...fittedTo(first), velocity, reaction: '100*u*(v - 1)' },
    v: { ...fittedTo(`${d} - ${first}`), velocity, reaction: '100*u*(1 - v)' },
  };
  // The steps grow twentyfold in all, and add up to 1.
  const growth = 20 ** (1 / stepsOf(method, n));
  return squareModel(n + 1, fields, { end: 1, step: (growth - 1) / 19, growth, method, reaction: 'implicit' });
};

/** `text` has a line for each of the `methods`, in which N doubles from `first` on. */
function table(
  name: string,
  quantity: string,
  problem: Problem,
  methods: Method[],
  first: number,
  text: string,
): Table {
  const entries = figures(text).flatMap((row, r) =>
    row.map((published, column): Entry => {
      const n = first << column;
      return {
        labels: { method: methods[r], N: n },
        published,
        experiment: {
          cost: n <= 20 ? 'coarse' : 'full',
          run: async () => (await interiorErrors(problem(methods[r], n))).rms,
        },
      };
    }),
  );
  return { name: `Table ${name}`, quantity: `L2 error ${quantity}`, tolerance: { relative: 0.05 }, entries };
}

const EULER_SWEEPS: Method[] = ['trapezoidal-splitting', 'midpoint-splitting'];
const RIVALS: Method[] = ['yanenko', 'trapezoidal-splitting'];

export const reference: Reference = {
  citation:
    'W. Hundsdorfer, Trapezoidal and midpoint splittings for initial-boundary value problems, Math. Comp. 67 (1998) 1047-1062',
  tables: [
    table(
      '1.1',
      'of the heat equation on 40 x 40 points',
      heat(40),
      EULER_SWEEPS,
      10,
      `3.3e-3 8.3e-4 2.1e-4 5.2e-5
       3.3    8.5e-1 2.1e-1 5.3e-2`,
    ),
    table(
      '1.2',
      'of the heat equation on 80 x 80 points',
      heat(80),
      EULER_SWEEPS,
      10,
      `3.4e-3 8.5e-4 2.1e-4 5.3e-5
       9.2    2.3    5.8e-1 1.5e-1`,
    ),
    table(
      '6.1',
      'of a wave, with the reaction last',
      wave('implicit', 'none'),
      RIVALS,
      10,
      `1.5e-2 6.9e-3 4.1e-3 2.7e-3
       3.8e-3 9.9e-4 2.5e-4 6.3e-5`,
    ),
    table(
      '6.2',
      'of a wave, with the reaction last and corrections',
      wave('implicit', 'direct'),
      RIVALS,
      10,
      `1.1e-2 2.9e-3 7.4e-4 1.8e-4
       3.2e-3 8.2e-4 2.0e-4 5.1e-5`,
    ),
    table(
      '6.3',
      'of a wave, with the reaction first',
      wave('implicit-first', 'none'),
      RIVALS,
      10,
      `1.4e-2 7.1e-3 4.2e-3 2.8e-3
       6.3e-3 1.8e-3 5.9e-4 2.3e-4`,
    ),
    table(
      '6.4',
      'of a wave, with the reaction first and corrections',
      wave('implicit-first', 'direct'),
      RIVALS,
      10,
      `5.7e-3 1.6e-3 4.1e-4 1.1e-4
       2.1e-3 4.9e-4 1.2e-4 2.8e-5`,
    ),
    table(
      '6.5',
      'of two reacting fields in a rotating flow',
      rotation,
      RIVALS,
      20,
      `3.0e-2 1.4e-2 5.1e-3 1.8e-3
       3.0e-2 1.3e-2 4.8e-3 1.7e-3`,
    ),
  ],
};
