import { SPLIT_METHODS } from '@partita/integrators';
import { converge, loadModel } from '@partita/model';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { inTurn, observedOrder, rmsDistance, run, valuesOf } from './support.ts';

const MAIN = 'examples/schnakenberg-hexagon.yaml';
const LAYOUTS = ['none', 'bands', 'squares', 'triangles'];

/** Nonlinear, with a varying tensor and boundary data that move. */
const problem = (time, layout) => ({
  domain: { shape: 'hexagon', divisions: 6 },
  fields: {
    u: {
      diffusion: [
        ['0.1 + x^2/10', 0.02],
        [0.02, 0.1],
      ],
      reaction: 'u*(1 - u) - u*v',
      initial: '1 + x*y/2',
      boundary: { top: { value: '1 + x*y/2 + sin(t)/4' } },
    },
    v: { diffusion: 0.05, reaction: 'u*v - v + t', initial: 'cos(x)', boundary: { bottom: { flux: 't - v/2' } } },
  },
  time: { end: 0.5, damping: 0, ...time },
  decomposition: { layout },
});

async function orderInTime(model) {
  const { orders } = await converge(model, { in: 'time', levels: 3, threads: 1 });
  return Math.min(...Object.values(orders));
}

test('the unsplit main example meets the values on which DOLFINx, FreeFEM and SciPy agree', async () => {
  const { fields, mesh, steps } = await run(loadModel(MAIN, ['decomposition.layout=none', 'time.damping=0']));
  expect([mesh.vertices, mesh.cells, steps]).toEqual([49537, 98304, 400]);
  expect(Math.abs(fields.u.min - 0.21049131)).toBeLessThan(1e-7);
  expect(Math.abs(fields.u.max - 2.82346536)).toBeLessThan(1e-7);
});

test('the main example needs no warning and no damping', async () => {
  const { warnings, decomposition, solver, fields } = await run(MAIN, { threads: 2 });
  expect(warnings).toEqual([]);
  expect(solver.damping).toBe(0);
  expect(decomposition).toMatchObject({ layout: 'bands', colours: 2, subdomains: 8, threads: 2 });
  expect(fields.u.max).toBeCloseTo(2.823, 1.9);
});

describe.each(LAYOUTS)('with the layout %s', (layout) => {
  const colours = { none: 1, bands: 2, squares: 4, triangles: 6 }[layout];
  const methods = Object.entries(SPLIT_METHODS).filter(
    ([name, { mostParts = 6 }]) => colours <= mostParts && name !== 'backward-euler',
  );

  test.each(methods)('%s has its order', async (method, { order }) => {
    expect(await orderInTime(problem({ method, step: 1 / 160 }, layout))).toBeCloseTo(order, 0.6);
  });

  test('the split solution tends to the unsplit one', async () => {
    const [split, reference] = await inTurn(
      [problem({ step: 1 / 400 }, layout), problem({ step: 1 / 20, method: 'radau' }, 'none')],
      run,
    );
    expect(split.decomposition.colours).toBe(colours);
    for (const name of ['u', 'v'])
      expect(rmsDistance(valuesOf(split, name), valuesOf(reference, name))).toBeLessThan(1e-5);
  });

  test('without reaction, the integral is conserved for any number of fields', async () => {
    const field = fc.record({ level: fc.double({ min: 0.01, max: 2, noNaN: true }), varies: fc.boolean() });
    const property = fc.asyncProperty(fc.array(field, { minLength: 1, maxLength: 5 }), async (specs) => {
      const fields = Object.fromEntries(
        specs.map(({ level, varies }, f) => [
          `c${f}`,
          { diffusion: varies ? `${level}*(2 + x)` : level, initial: '1 + random()' },
        ]),
      );
      const model = { domain: { shape: 'disk', size: 0.15 }, fields, decomposition: { layout } };
      const [before, after] = await inTurn([0, 0.02], (end) => run({ ...model, time: { end, step: 1e-3 } }));
      for (const name of Object.keys(fields)) {
        expect(Math.abs(after.fields[name].integral / before.fields[name].integral - 1)).toBeLessThan(1e-12);
        expect(after.fields[name].max).toBeLessThan(before.fields[name].max);
      }
    });
    await fc.assert(property, { seed: 1, numRuns: 4 });
  });
});

test.each([
  ['backward-euler', 1],
  ['theta', 2],
  ['bdf2', 2],
  ['radau-3', 3],
])('the unsplit method %s has order %d', async (method, order) => {
  expect(await orderInTime(problem({ method, step: 1 / 40 }, 'none'))).toBeCloseTo(order, 0.4);
});

test('an implicit reaction keeps the order', async () => {
  expect(await orderInTime(problem({ reaction: 'implicit', step: 1 / 80 }, 'bands'))).toBeCloseTo(2, 0.6);
});

test.each([
  ['the tuned path', []],
  ['six colours', ['decomposition.layout=triangles']],
  ["Newton's method", ['fields.u.diffusion=0.05*(1 + v^2)', 'time.reaction=implicit', 'time.end=0.01']],
  ['automatic steps', ['time.step=']],
])('%s gives the same bits on 1, 2 and 4 threads', async (_, changes) => {
  const model = loadModel(MAIN, ['domain.divisions=56', 'time.end=0.05', ...changes]);
  const [one, ...others] = await inTurn([1, 2, 4], (threads) => run(model, { threads }));
  for (const other of others) {
    expect(other.fields).toEqual(one.fields);
    expect(rmsDistance(valuesOf(other, 'u'), valuesOf(one, 'u'))).toBe(0);
  }
});

describe('automatic steps', () => {
  test('make the error fall with the tolerance over four decades', async () => {
    const model = (...changes) => loadModel(MAIN, ['domain.divisions=16', 'time.end=0.25', 'time.step=', ...changes]);
    const reference = valuesOf(await run(model('time.step=1/25600', 'decomposition.layout=none')), 'u');
    const results = await inTurn([1e-3, 1e-4, 1e-5, 1e-6, 1e-7], (tolerance) =>
      run(model(`time.tolerance=${tolerance}`)),
    );
    expect(results.map(({ solver }) => solver.reaction)).not.toContain('implicit');
    const errors = results.map((result) => rmsDistance(valuesOf(result, 'u'), reference));
    for (let i = 1; i < errors.length; i++) expect(observedOrder(errors.slice(0, i + 1))).toBeGreaterThan(1);
    expect(errors[4]).toBeLessThan(errors[0] / 200);
  });

  test('reach the state that the steady problem has', async () => {
    const model = {
      domain: { shape: 'rectangle', divisions: [12, 12] },
      fields: {
        u: { diffusion: '1 + u^2', reaction: '4 - u^3', boundary: { left: { value: 'y' }, top: { flux: '-u^4' } } },
      },
    };
    const [steady, marched] = await inTurn([model, { ...model, time: { end: 'steady' } }], run);
    expect(steady.fields.u.max).toBeGreaterThan(0.9);
    expect(rmsDistance(valuesOf(marched, 'u'), valuesOf(steady, 'u'))).toBeLessThan(1e-8);
  });
});

describe('the reactions of a step, which are taken in one pass unless a value is prescribed,', () => {
  const reacting = (u, more) => ({
    domain: { shape: 'hexagon', divisions: 6 },
    fields: {
      u: { diffusion: 0.1, reaction: u, initial: '1 + x*y/2' },
      v: { diffusion: 0.05, reaction: 'u*v - v + sin(t + x)', initial: 'cos(x)' },
      ...more,
    },
    time: { end: 0.5, step: 0.1, damping: 0 },
  });
  const bystander = { w: { diffusion: 0.01, boundary: { top: { value: 0 } } } };

  test('give the same bits either way', async () => {
    const [fused, apart] = await inTurn([{}, bystander], (more) => run(reacting('u*(1 - u) - t*u*v', more)));
    for (const name of ['u', 'v']) expect(valuesOf(fused, name)).toEqual(valuesOf(apart, name));
  });

  test.each([
    ['sqrt(x)', 0],
    ['sqrt(0.25 - t)', 0.3],
  ])('name the same stage if %s is not finite', async (reaction, time) => {
    const [fused, apart] = await inTurn([{}, bystander], (more) =>
      run(reacting(reaction, more)).catch((error) => error.message),
    );
    expect(fused).toContain(`the reaction of u is not finite (NaN) at t = ${time} and`);
    expect(apart.replace(', w = 0', '')).toBe(fused);
  });
});
