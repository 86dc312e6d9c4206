import { intervalMesh } from '@partita/mesh';
import { expect, test } from 'vitest';
import { finish, type Keys, order, solve, square, start } from './support.ts';

/** P2 holds the solution exactly, so the error is the time steps' alone. `w` is bound to `u` by a constraint. */
const constrained = (time: Keys['time']): Keys => ({
  definitions: { g: '(1 + x^2)*cos(2*t)' },
  fields: {
    u: { element: 'P2', test: 'v', initial: 'g', exact: 'g', boundary: { left: { value: 'g' } } },
    w: { element: 'P2', test: 'q', exact: '2*g' },
  },
  residual: {
    cells: '(dt(u - g) + u*w - 2*g^2)*v + dot(grad(u - g), grad(v))/50 + (w - 2*u)*q',
  },
  time,
});
const mesh = intervalMesh([0, 1], 2);

test.each([
  ['backward-euler', 1],
  ['theta', 2],
  ['bdf2', 2],
  ['radau-3', 3],
  ['radau', 5],
] as const)('%s has order %i under a constraint', async (method, expected) => {
  const steps = expected > 2 ? 8 : 40;
  const run = (level: number) => solve(mesh, constrained({ end: 1, step: 1 / (steps * level), method }));
  expect(await order(run, 'w')).toBeCloseTo(expected, 0.3);
});

test('automatic steps follow the tolerance', async () => {
  for (const tolerance of [1e-4, 1e-7]) {
    const { fields, clock } = await solve(mesh, constrained({ end: 1, method: 'radau', tolerance }));
    expect(fields.u.error?.max).toBeLessThan(10 * tolerance);
    expect(clock.steps).toBeLessThan(60);
  }
});

test('the first frame meets the constraints', async () => {
  const simulation = await start(mesh, constrained({ end: 1, step: 0.1 }));
  expect(simulation.measure().fields.w.error?.max).toBeLessThan(1e-7);
});

test('a resumed run repeats the bits of an unbroken one', async () => {
  const keys = constrained({ end: 1 });
  const [first, second] = [await start(mesh, keys), await start(mesh, keys)];
  for (let step = 0; step < 7; step++) first.advance(1);
  second.restore(first.save());
  expect(finish(second).frame.fields).toEqual(finish(first).frame.fields);
});

test('a linear problem follows a coefficient that changes in time, and conserves heat', async () => {
  const { fields } = await solve(square(4), {
    fields: { u: { element: 'P2', test: 'v', initial: '1 + cos(pi*x)', exact: '1 + cos(pi*x)*exp(-t^2)' } },
    residual: { cells: 'dt(u)*v + 2*t/pi^2*dot(grad(u), grad(v))' },
    time: { end: 1, step: 0.02 },
  });
  expect(fields.u.error?.l2).toBeLessThan(2e-3);
  expect(fields.u.integral).toBeCloseTo(1, 12);
});

test('Crank-Nicolson damps its first steps if the data are rough, and only then', async () => {
  const heat = (initial: string, damping?: number | string) =>
    solve(square(8), {
      fields: { u: { test: 'v', initial, exact: 0, boundary: { all: { value: 0 } } } },
      residual: { cells: 'dt(u)*v + dot(grad(u), grad(v))' },
      time: { end: 0.5, step: 0.05, method: 'crank-nicolson', damping },
    });
  expect((await heat('random()', 0)).fields.u.error?.max).toBeGreaterThan(0.1);
  expect((await heat('random()')).fields.u.error?.max).toBeLessThan(1e-3);
  const smooth = 'sin(pi*x)*sin(pi*y)';
  expect((await heat(smooth, 'auto')).fields).toEqual((await heat(smooth, 0)).fields);
});
