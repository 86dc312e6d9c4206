import { join } from 'node:path';
import { converge } from '@partita/model';
import { expect, test } from 'vitest';
import { inTurn, rmsDistance, run, scratch, valuesOf } from './support.ts';

const decaying = (mode, rate, more = {}) => ({
  u: { diffusion: 1, initial: mode, exact: `exp(-(${rate})*t)*${mode}`, ...more },
});
const time = { end: 0.02, step: 0.002, damping: 0 };
const halves = { shape: 'rectangle', divisions: [8, 4], regions: { west: 'x < 1/2', east: 'x > 1/2' } };

const PROBLEMS = {
  'a rectangle': {
    domain: { shape: 'rectangle', divisions: [8, 8] },
    fields: decaying('cos(pi*x)*cos(pi*y)', '2*pi^2'),
    time,
  },
  'a periodic rectangle': {
    domain: { shape: 'rectangle', divisions: [8, 8], periodic: ['x', 'y'] },
    fields: decaying('sin(2*pi*(x + y))', '8*pi^2'),
    time: { ...time, step: 0.001 },
  },
  'a disk with a moving flux': {
    domain: { shape: 'disk', size: 0.25 },
    fields: decaying('sin(x)', 1, { boundary: { all: { flux: 'exp(-t)*x*cos(x)' } } }),
    time: { end: 0.2, step: 0.01, damping: 0 },
  },
  'a sphere': {
    domain: { shape: 'sphere', size: 0.3 },
    fields: decaying('x*y', 6),
    time: { ...time, end: 0.2, step: 0.01 },
  },
  'a cube': {
    domain: { shape: 'box', divisions: [4, 4, 4] },
    fields: decaying('sin(pi*x)*sin(pi*y)*sin(pi*z)', '3*pi^2', { boundary: { all: { value: 0 } } }),
    time,
  },
  'an interface with a jump in diffusion': {
    domain: { shape: 'disk', size: 0.2, regions: { core: { shape: 'disk', radius: 0.5 }, shell: 'rest' } },
    fields: {
      u: {
        diffusion: { core: 1, shell: 100 },
        reaction: '-16*(x^2 + y^2)',
        boundary: { all: { value: '1/100 + 99/1600' } },
        exact: { core: '(x^2 + y^2)^2', shell: '(x^2 + y^2)^2/100 + 99/1600' },
      },
    },
  },
  'a membrane with a jump in value': {
    domain: { ...halves, interfaces: { membrane: { between: ['west', 'east'] } } },
    fields: {
      a: {
        regions: ['west'],
        diffusion: 1,
        reaction: '-exp(x)',
        exact: 'exp(x)',
        boundary: { left: { value: 1 }, membrane: { flux: 'b - a' } },
      },
      b: {
        regions: ['east'],
        diffusion: 2,
        reaction: '-exp(x)',
        exact: 'exp(x)/2 + 3*exp(1/2)/2',
        boundary: { right: { flux: 'e' }, membrane: { flux: 'a - b' } },
      },
    },
  },
  'a flow with diffusion that depends on the field and on time': {
    domain: { shape: 'disk', size: 0.3 },
    fields: {
      u: {
        diffusion: '(1 + t)*u/10',
        velocity: [1, 0.5],
        reaction: '-(1 + t)*exp(2*(x - t))/5',
        initial: 'exp(x)',
        exact: 'exp(x - t)',
        boundary: { all: { value: 'exp(x - t)' } },
      },
    },
    time: { end: 0.1, step: 0.01, damping: 0 },
  },
};

test.each(Object.entries(PROBLEMS))('the order is 2 on %s', async (_, model) => {
  const { orders, against } = await converge(model, { in: model.time ? 'both' : 'space', levels: 3, threads: 1 });
  expect(against).toBe('exact');
  for (const order of Object.values(orders)) expect(order).toBeGreaterThan(1.8);
});

test('what leaves one side of a membrane enters the other', async () => {
  const { domain } = PROBLEMS['a membrane with a jump in value'];
  const { fields, probes } = await run({
    domain,
    fields: {
      a: { regions: ['west'], diffusion: 1, initial: 2, boundary: { membrane: { flux: '(b - a)/(1 + a^2)' } } },
      b: { regions: ['east'], diffusion: '1 + b', boundary: { membrane: { flux: '(a - b)/(1 + a^2)' } } },
    },
    time: { end: 0.5, step: 0.01 },
    output: { probes: { west: [0.25, 0.5] } },
  });
  expect(fields.b.integral).toBeGreaterThan(0.1);
  expect(fields.a.integral + fields.b.integral).toBeCloseTo(1, 10);
  expect(probes.west.b).toBeNull();
});

test('a reaction by region has the exact integral', async () => {
  const { fields } = await run({
    domain: halves,
    fields: { u: { diffusion: 1, reaction: { west: 3 } } },
    time: { end: 1, step: 0.01 },
  });
  expect(fields.u.integral).toBeCloseTo(1.5, 12);
});

test('a flow with no diffusion keeps a bump in shape, within a small undershoot', async () => {
  const bump = (x) => `exp(-20*((x - ${x})^2 + y^2))`;
  const { fields } = await run({
    domain: { shape: 'disk', size: 0.03 },
    fields: { u: { velocity: [1, 0], initial: bump(-0.2), exact: bump('(t - 0.2)') } },
    time: { end: 0.4, step: 0.01 },
  });
  expect(fields.u.min).toBeGreaterThan(-0.02);
  expect(fields.u.error.max).toBeLessThan(0.2);
});

test('a run goes on from an earlier result, on the same mesh or another', async () => {
  const out = join(scratch(), 'first');
  const model = (divisions, initial, span) => ({
    domain: { shape: 'rectangle', divisions: [divisions, divisions] },
    fields: decaying('cos(pi*x)', 'pi^2', { initial }),
    time: { step: 0.002, damping: 0, ...span },
  });
  await run(model(16, 'cos(pi*x)', { end: 0.02 }), { out });
  const later = { start: 0.02, end: 0.04 };
  const [whole, same, other] = await inTurn(
    [model(16, 'cos(pi*x)', { end: 0.04 }), model(16, { file: out }, later), model(23, { file: out }, later)],
    run,
  );
  expect(rmsDistance(valuesOf(same, 'u'), valuesOf(whole, 'u'))).toBeLessThan(1e-14);
  expect(other.fields.u.error.max).toBeLessThan(5e-3);
});

test('a steady state is found from a cold start, where the diffusion nearly vanishes', async () => {
  const u = { diffusion: '0.01 + u^2', boundary: { left: { value: 10 }, right: { value: 0 } } };
  const { probes } = await run({
    domain: { shape: 'rectangle', divisions: [40, 2] },
    fields: { u },
    output: { probes: { middle: [0.5, 0.5] } },
  });
  expect(probes.middle.u).toBeCloseTo(10 / Math.cbrt(2), 1);
});

test.each([
  [{ diffusion: 1, reaction: 1 }, /balance/],
  [{ diffusion: 1, reaction: '20*exp(u)', boundary: { all: { value: 0 } } }, /no steady state/],
])('the steady problem %j has no solution, and says so', async (u, message) => {
  await expect(run({ domain: { shape: 'rectangle', divisions: [6, 6] }, fields: { u } })).rejects.toThrow(message);
});

test.each(['x < 1e-9', 'x < 1e-15', 'x > 1 - 1e-12', 'abs(x - 1) < 1e-14', 'x == 1'])(
  'the condition %s names a side',
  async (side) => {
    const { fields } = await run({
      domain: { shape: 'rectangle', divisions: [3, 3], boundaries: { side } },
      fields: { u: { diffusion: 1, boundary: { side: { flux: 1 } } } },
      time: { end: 1, step: 1 },
    });
    expect(fields.u.integral).toBeCloseTo(1, 12);
  },
);
