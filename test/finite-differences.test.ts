import { InputError, loadModel, NumericalError, simulate } from '@partita/model';
import { describe, expect, test } from 'vitest';

const SHAPES = ['interval', 'rectangle', 'box'];
const grid = (divisions, more = {}) => ({
  shape: SHAPES[divisions.length - 1],
  divisions: divisions.length === 1 ? divisions[0] : divisions,
  ...more,
});
const run = (domain, fields, time, more = {}, threads = 1) =>
  simulate(
    { domain, discretization: 'finite-difference', fields, ...(time && { time: { damping: 0, ...time } }), ...more },
    { threads },
  );
const known = (exact, boundary = { all: { value: exact } }) => ({
  exact,
  initial: exact.replaceAll(/\bt\b/g, '0'),
  boundary,
});
const worstError = ({ fields }) => Math.max(...Object.values(fields).map(({ error }) => error.max));
const distance = (a, b) =>
  Math.max(
    ...a.solution.fields.flatMap(({ values }, f) =>
      [...values].map((v, i) => Math.abs(v - b.solution.fields[f].values[i])),
    ),
  );
const orderOf = async (solve, n) => Math.log2(worstError(await solve(n)) / worstError(await solve(2 * n)));

/** With u = exp(x + y/2 - t), the tensor D gives div(D grad u) = (Dxx + Dxy + Dyy/4) u. */
const WAVE = 'exp(x + y/2 - t)';

test('a zigzag at a high cell Peclet number is told of, but not that number alone', async () => {
  const boundary = { left: { value: 0 }, right: { value: 1 } };
  const layer = (divisions) => run(grid([divisions]), { u: { diffusion: 0.005, velocity: [1], boundary } });
  expect((await layer(20)).warnings).toEqual([expect.stringMatching(/^u zigzags near .* Peclet number is 10;/)]);
  expect((await layer(100)).warnings).toEqual([]);
  const smooth = { u: { velocity: [1], initial: 'sin(2*pi*x)' } };
  expect((await run(grid([20], { periodic: ['x'] }), smooth, { end: 1, step: 0.01 })).warnings).toEqual([]);
});

describe('second order in space and time', () => {
  const problems = {
    'a Robin condition on an interval': [
      1,
      {
        u: {
          ...known('exp(x - t)', { left: { flux: '-u' }, right: { value: 'exp(1 - t)' } }),
          diffusion: 1,
          reaction: '-2*u',
        },
      },
    ],
    'diffusion of place and time, with a flow': [
      2,
      {
        u: {
          ...known(WAVE),
          diffusion: '1 + x*t',
          velocity: ['y', '-2*t'],
          reaction: '(y - 2*t - 1 - 1.25*(1 + x*t))*u',
        },
      },
    ],
    'a nonlinear diffusion and flux': [
      2,
      {
        u: {
          ...known(WAVE, { all: { value: WAVE }, right: { flux: 'u^2' } }),
          diffusion: 'u',
          reaction: `-u - 2.5*${WAVE}^2`,
        },
      },
    ],
    'fields that set the diffusion of each other': [
      2,
      {
        u: { ...known(WAVE), diffusion: 'v', reaction: `-u - 1.25*exp(-y/2)*${WAVE} + 0.25*exp(-y/2)*${WAVE}` },
        v: { ...known('exp(-y/2)'), diffusion: 'u', reaction: 0 },
      },
    ],
    'a slope in the velocity': [
      2,
      { u: { ...known(WAVE), diffusion: 1, velocity: ['u_x', 0], reaction: `${WAVE}^2 - 2.25*u` } },
    ],
    'a periodic flow': [
      2,
      { u: { ...known('exp(-t)*sin(2*pi*(x - t))*cos(2*pi*y)', {}), diffusion: '1/(8*pi^2)', velocity: [1, 0] } },
      { periodic: ['x', 'y'] },
    ],
    'a periodic direction with diffusion of time': [
      2,
      { u: { ...known('exp(-t^2)*sin(2*pi*x)', {}), diffusion: 't/(2*pi^2)' } },
      { periodic: ['x'] },
    ],
    'mixed derivatives with a flux': [
      2,
      {
        u: {
          ...known(WAVE, { all: { value: WAVE }, top: { flux: `0.5*${WAVE}` } }),
          diffusion: [
            [1, -0.5],
            [-0.5, 2],
          ],
          reaction: `-2*${WAVE}`,
        },
      },
    ],
    'a box with fluxes and mixed derivatives': [
      3,
      {
        u: {
          ...known('exp(x + z - t)', {
            left: { value: 'exp(z - t)' },
            right: { flux: '1.25*u' },
            top: { flux: '1.25*u' },
            bottom: { flux: '-1.25*u' },
          }),
          diffusion: [
            [1, 0, 0.25],
            [0, 1, 0],
            [0.25, 0, 1],
          ],
          reaction: '-3.5*u',
        },
      },
    ],
  };
  test.each(Object.entries(problems))('%s', async (_, [dimension, fields, more]) => {
    const solve = (n) =>
      run(grid([n, n + n / 4, n].slice(0, dimension), more), fields, {
        end: 0.25,
        step: 0.125 / n,
        method: 'modified-craig-sneyd',
      });
    // Where two flux sides of the box meet, mixed derivatives add a factor log h to the maximum error.
    expect(await orderOf(solve, 8)).toBeGreaterThan(dimension === 3 ? 1.7 : 1.8);
  });
});

describe('all layouts solve the same equations', () => {
  const time = { end: 0.005, step: 0.0001 };
  const fields = (dimension) => ({
    u: {
      diffusion: '0.2 + x*y/5 + u^2/10',
      velocity: ['y', '-x', 'u'].slice(0, dimension),
      initial: 'cos(x + 2*y)',
      boundary: { left: { value: 'cos(2*y) + t' }, all: { flux: 'x - u^3' } },
    },
    v: { diffusion: '1 + x', initial: 'x*y', reaction: 'u', boundary: { top: { flux: '1 - v' } } },
  });
  test.each([
    ['none', [7, 5]],
    ['bands', [12, 9]],
    ['squares', [12, 9]],
    ['none', [3, 4, 2]],
  ])('%s on %j', async (layout, divisions) => {
    const solve = (more) => run(grid(divisions), fields(divisions.length), time, more);
    const decomposition = layout === 'none' ? { layout } : { layout, blocks: 2 };
    const [split, other] = [await solve(), await solve({ decomposition })];
    expect([split.decomposition.layout, other.decomposition.layout]).toEqual(['directions', layout]);
    expect(distance(split, other)).toBeLessThan(1e-5);
    expect(distance(split, await solve({ decomposition, discretization: 'finite-element' }))).toBeGreaterThan(1e-3);
  });
});

describe('boundary corrections', () => {
  const cubic = '1 + exp(-t)*(x^2 + y^2 + x*y^2)';
  const heat = { ...known(cubic), diffusion: 1, reaction: '-exp(-t)*(x^2 + y^2 + x*y^2 + 4 + 2*x)' };
  test.each([
    ['peaceman-rachford', 2],
    ['modified-douglas-last', 2],
    ['yanenko', 2],
    ['lod', 1],
  ])('give %s the order %d up to the boundary', async (method, order) => {
    const solve = (corrections) => (n) =>
      run(
        grid([n, n]),
        { u: heat },
        {
          end: 1,
          step: 1 / n,
          method,
          corrections,
          reaction: method === 'modified-douglas-last' ? 'explicit' : 'shared',
        },
      );
    expect(await orderOf(solve('direct'), 24)).toBeGreaterThan(order - 0.2);
    expect(worstError(await solve('direct')(24))).toBeLessThan(worstError(await solve('none')(24)) / 2);
  });

  test('nest along the edges of a box', async () => {
    const u = {
      ...known('exp(-t)*(1 + x^2)*(1 + y^2)*(1 + z^2)'),
      diffusion: 1,
      reaction: '-exp(-t)*((1 + x^2)*(1 + y^2)*(3 + z^2) + 2*(2 + x^2 + y^2)*(1 + z^2))',
    };
    const solve = (corrections) => (n) =>
      run(
        grid([n, n + 1, n + 2]),
        { u },
        { end: 1, step: 1 / n, method: 'trapezoidal-splitting', reaction: 'shared', corrections },
      );
    expect(await orderOf(solve('direct'), 8)).toBeGreaterThan(1.8);
    expect(await orderOf(solve('none'), 8)).toBeLessThan(1.2);
  });

  test('leave a field without prescribed values alone', async () => {
    const fields = { u: heat, v: { diffusion: 1, initial: 'x' } };
    const solve = (corrections) => run(grid([8, 8]), fields, { end: 0.2, step: 0.1, method: 'lod', corrections });
    const [plain, corrected] = [await solve('none'), await solve('direct')];
    expect(corrected.fields.v).toEqual(plain.fields.v);
    expect(corrected.fields.u).not.toEqual(plain.fields.u);
  });

  test('leave a side alone that is prescribed only in part', async () => {
    const domain = grid([8, 8], { boundaries: { hot: 'x == 0 and y < 0.5' } });
    const u = { diffusion: 1, boundary: { hot: { value: '(1 + y^2)*t' } } };
    const solve = (corrections) => run(domain, { u }, { end: 0.2, step: 0.1, method: 'lod', corrections });
    expect(distance(await solve('none'), await solve('direct'))).toBe(0);
  });

  test('are iterated for a nonlinear flux', async () => {
    const u = {
      ...known(WAVE, { all: { value: WAVE }, right: { flux: `2*${WAVE} - u^2/${WAVE}` }, top: { flux: `${WAVE}/2` } }),
      diffusion: 1,
      reaction: `-2.25*${WAVE}`,
    };
    const solve = (corrections) =>
      run(
        grid([20, 20]),
        { u },
        { end: 1, step: 0.1, method: 'peaceman-rachford', reaction: 'shared', corrections },
        { differences: { flux: 'one-sided' } },
      );
    expect(worstError(await solve('iterated'))).toBeLessThan(0.8 * worstError(await solve('none')));
  });
});

test('the example gives Table 3 of Arrarás et al. 2017', async () => {
  for (const [method, published] of Object.entries({
    douglas: 4.37e-3,
    'modified-douglas': 3.11e-4,
    'modified-douglas-last': 1.05e-2,
  })) {
    const model = loadModel('examples/heat-directions.yaml');
    const result = await simulate({ ...model, time: { ...model.time, method } }, { threads: 1 });
    expect(result.warnings).toEqual([]);
    expect(Math.abs(worstError(result) / published - 1)).toBeLessThan(0.01);
  }
});

test('a degenerate diffusion conserves mass, with automatic steps', async () => {
  const fields = { u: { diffusion: 'u', initial: 'max(0, 0.1 - (x - 0.2)^2 - y^2)' } };
  const [before, after] = [
    await run(grid([16, 16]), fields, { end: 0 }),
    await run(grid([16, 16]), fields, { end: 1 }),
  ];
  expect(after.fields.u.max).toBeLessThan(0.7 * before.fields.u.max);
  expect(after.fields.u.integral / before.fields.u.integral).toBeCloseTo(1, 10);
});

test('mixed derivatives get a method that is stable with them, or a warning', async () => {
  const u = {
    diffusion: [
      [1, 0.9],
      [0.9, 1],
    ],
    initial: 'random()',
    boundary: { all: { value: 0 } },
  };
  const solve = (method) => run(grid([16, 16]), { u }, { end: 1, step: 0.05, ...method });
  const [usual, unstable] = [await solve({}), await solve({ method: 'modified-douglas' })];
  expect([usual.solver.method, usual.fields.u.max < 1, unstable.fields.u.max > 1e3]).toEqual([
    'craig-sneyd',
    true,
    true,
  ]);
  expect(unstable.warnings.join()).toMatch(/modified-douglas is unstable at long steps with mixed derivatives/);
});

test('an unresolved layer at an outflow causes no wiggles', async () => {
  const u = { diffusion: 1e-4, velocity: [1], initial: 1, boundary: { left: { value: 1 }, right: { value: 0 } } };
  const { fields } = await run(grid([20]), { u }, { end: 1, step: 0.05 });
  expect(fields.u.max).toBeLessThan(1.01);
});

test('the thread count changes no bit', async () => {
  const fields = {
    u: {
      diffusion: [
        [1, 0.2],
        [0.2, '1 + x'],
      ],
      initial: 'random()',
      boundary: { all: { value: 't' } },
    },
    v: { diffusion: '1 + v^2', initial: 'x*y', reaction: 'u' },
  };
  const solve = (threads) =>
    run(
      grid([50, 45], { periodic: ['x'] }),
      fields,
      { end: 0.003, step: 0.001, method: 'craig-sneyd', corrections: 'direct' },
      {},
      threads,
    );
  expect(distance(await solve(1), await solve(3))).toBe(0);
});

test('nor does it on a large grid, whose threads share the rows of the last direction', async () => {
  const u = {
    diffusion: '1 + y',
    initial: 'random()',
    boundary: { top: { value: 't + x' }, bottom: { flux: '1 - u' } },
  };
  const time = { end: 0.003, step: 0.001, damping: 'auto' };
  const solve = async (threads) => (await run(grid([258, 256]), { u }, time, {}, threads)).solution.fields[0].values;
  const [alone, shared] = [await solve(1), await solve(3)];
  expect(shared.every((value, i) => value === alone[i])).toBe(true);
});

describe('refusals', () => {
  const u = { diffusion: 1, initial: 'x' };
  const time = { end: 0.1, step: 0.1 };
  const square = grid([4, 4]);
  test.each([
    [{ domain: { shape: 'hexagon', divisions: 2 } }, /^discretization: finite differences need an interval/],
    [{ domain: { ...square, map: ['x^2', 'y'] } }, /with no map/],
    [
      {
        domain: { ...square, regions: { a: 'x < 1/2' } },
        fields: { u: { diffusion: { a: 1, default: 2 } } },
        decomposition: { layout: 'directions' },
      },
      /diffusion: splitting by directions needs one formula/,
    ],
    [{ decomposition: { overlap: 0.1 } }, /decomposition.overlap: means nothing/],
    [{ decomposition: { layout: 'bands' }, time: { ...time, corrections: 'direct' } }, /time.corrections: needs/],
    [{ discretization: 'finite-element', time: { ...time, reaction: 'shared' } }, /time.reaction: needs/],
    [{ decomposition: { layout: 'none' }, fields: { u: { ...u, velocity: ['u_x', 0] } } }, /velocity\[0\]: a slope/],
    [{ fields: { u: { ...u, velocity: ['u_y', 0] } } }, /velocity\[0\]: unknown/],
    [
      { differences: { flux: 'conservative' }, time: { ...time, corrections: 'iterated' } },
      /differences.flux: iterated/,
    ],
    [{ differences: { flux: 'one-sided' }, domain: grid([2, 4]) }, /at least 3 divisions/],
  ])('%j', async (change, message) => {
    const failure = await run(square, { u }, time, change).catch((error) => error);
    expect(failure).toBeInstanceOf(InputError);
    expect(failure.message).toMatch(message);
  });

  test('a stage without a solution is named', async () => {
    const exploding = { ...u, boundary: { right: { flux: '100*exp(u)' } } };
    const failure = await run(square, { u: exploding }, time).catch((error) => error);
    expect(failure).toBeInstanceOf(NumericalError);
    expect(failure.message).toMatch(/for u at \(1, /);
  });
});
