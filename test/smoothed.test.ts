import { describe, expect, test } from 'vitest';
import { simulate } from '../dist/model.js';

const run = (model, threads = 1) => simulate(model, { threads });
const square = (divisions, more = {}) => ({ shape: 'rectangle', divisions, ...more });

async function orderOf(modelAt, coarse) {
  const [a, b] = [await run(modelAt(coarse)), await run(modelAt(4 * coarse))];
  expect(b.warnings).toEqual([]);
  expect(b.solver.smoothing).toBeGreaterThan(0);
  return Math.log2(a.fields.u.error.max / b.fields.u.error.max) / 2;
}

describe.each(['scpc', 'sspc', 'smpc'])('%s', (method) => {
  test('has order 2 for diffusion on a rectangle, with moving values and a flux', async () => {
    const exact = 'exp(-t)*cos(x + y)';
    const boundary = { all: { value: exact }, right: { flux: '-exp(-t)*sin(1 + y)' } };
    const modelAt = (n) => ({
      domain: square(n),
      fields: { u: { diffusion: 1, reaction: 'u', initial: exact, boundary, exact } },
      time: { end: 1, step: 1 / (2 * n), method },
    });
    expect(await orderOf(modelAt, 16)).toBeGreaterThan(1.75);
  });

  test('has order 2 for a wave beyond the explicit limit, periodic in x', async () => {
    const exact = 'sin(pi*y)*cos(2*pi*x - sqrt(5)*pi*c*t)';
    const initialRate = 'sqrt(5)*pi*c*sin(pi*y)*sin(2*pi*x)';
    const modelAt = (n) => ({
      physics: 'wave',
      parameters: { c: 2 },
      domain: square(n, { periodic: ['x'] }),
      fields: { u: { speed: 'c', initial: exact, initialRate, boundary: { all: { value: 0 } }, exact } },
      time: { end: 0.25, step: 1 / (2 * n), method },
    });
    expect(await orderOf(modelAt, 24)).toBeGreaterThan(1.75);
  });
});

test('two fields that react keep their total, with the same bits on two threads', async () => {
  const model = {
    domain: square(48),
    fields: {
      u: { diffusion: '1 + u^2', reaction: '50*(v - u^2)', initial: '1 + x*y' },
      v: { diffusion: 0.1, reaction: '50*(u^2 - v)' },
    },
    time: { end: 0.05, step: 1 / 400, method: 'sspc' },
  };
  const [one, two] = [await run(model), await run(model, 2)];
  expect(one.fields.u.integral + one.fields.v.integral).toBeCloseTo(1.25, 12);
  expect(two.solution.fields).toEqual(one.solution.fields);
});

const kink = {
  physics: 'wave',
  domain: { shape: 'interval', x: [-20, 20], divisions: 800 },
  fields: {
    u: {
      source: '-sin(u)',
      initial: '4*atan(exp(x/0.8))',
      initialRate: '-1.5/cosh(x/0.8)',
      exact: '4*atan(exp((x - 0.6*t)/0.8))',
    },
  },
  time: { end: 10 },
};

test('a sine-Gordon kink travels with no step given', async () => {
  const { fields, solver } = await run(kink);
  expect(fields.u.error.max).toBeLessThan(3e-3);
  expect(solver).toMatchObject({ smoothing: 0, iterations: 1 });
});

test('detail that is finer than the smoother gives a warning', async () => {
  const { warnings } = await run({ ...kink, time: { end: 10, step: 1, smoothing: 7 } });
  expect(warnings.join()).toMatch(/varies within the 128 cells/);
});

const heat = { domain: square(16), fields: { u: { diffusion: 1 } }, time: { end: 1, step: 0.1, method: 'sspc' } };

test.each([
  [{ ...heat, domain: { shape: 'hexagon' } }, /^domain: smoothed methods need an interval, rectangle or box/],
  [{ ...heat, fields: { u: { velocity: [1, 0] } } }, /^fields.u.velocity: .*no velocity/],
  [{ ...heat, time: { end: 1, smoothing: 2 } }, /^time.smoothing: needs one of the methods/],
  [{ ...heat, time: { ...heat.time, smoothing: 9 } }, /^time.smoothing: must be at most 4/],
  [{ ...heat, time: { ...heat.time, exactStart: true } }, /^time.exactStart: 'u' has no exact formula/],
  [{ ...heat, decomposition: { layout: 'bands' } }, /^decomposition: means nothing for sspc/],
  [{ ...kink, fields: { u: { sped: 1 } } }, /^fields.u.sped: .*did you mean 'speed'/],
  [{ ...kink, fields: { u: { speed: 'u' } } }, /^time: needs a 'step'/],
])('what the methods cannot do is refused (%#)', async (model, message) => {
  await expect(run(model)).rejects.toThrow(message);
});

test('a wave warns of the phase that long steps lose', async () => {
  // The exact solution ends at a zero, so what is left is the sine of the lag.
  const standing = (step) =>
    run({
      physics: 'wave',
      domain: { shape: 'interval', divisions: 128 },
      fields: { u: { initial: 'sin(pi*x)', exact: 0, boundary: { all: { value: 0 } } } },
      time: { end: 20.5, step },
    });
  const { warnings, fields } = await standing(0.1);
  const estimate = Number(/out of phase by about (\S+) radians/.exec(warnings.join())?.[1]);
  expect(estimate).toBeCloseTo(Math.asin(fields.u.error.max), 1);
  expect((await standing(0.025)).warnings).toEqual([]);
});
