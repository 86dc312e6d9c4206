import { describe, expect, test } from 'vitest';
import { IMPLICIT_METHODS } from '../src/march-implicit.ts';
import { distance, marchEquations, observedOrder } from './support.ts';

const { sin, cos, exp } = Math;

/** The mass term depends on u, and y is tied to u by a constraint. It starts from a wrong y. */
const indexOne = {
  residual: (t, [u, y], [du]) => [(1 + u * u) * (du - cos(t)) + y * u - exp(sin(t)) * sin(t), y - exp(u)],
  initial: [0, 5],
  exact: (t) => [sin(t), exp(sin(t))],
};

/** A velocity (u, v) with a moving constraint, and its pressure. It starts off the constraint. */
const indexTwo = {
  residual: (t, [u, v, p], [du, dv]) => [
    du + u * v + p - (cos(t) + sin(t) * exp(-t) + cos(2 * t)),
    dv - u + p - (-exp(-t) - sin(t) + cos(2 * t)),
    u + v - sin(t) - exp(-t),
  ],
  initial: [0, 1, 0],
  algebraic: [2],
  exact: (t) => [sin(t), exp(-t), cos(2 * t)],
};

const vanDerPol = {
  residual: (_t, [x, y], [dx, dy]) => [dx - y, 1e-6 * dy - (1 - x * x) * y + x],
  initial: [2, 0],
};

const errorsAt = (problem, options) => {
  const exact = problem.exact(1);
  return Array.from(marchEquations(problem, { end: 1, ...options }).run(), (value, i) => Math.abs(value - exact[i]));
};

describe.each([
  [{ method: 'backward-euler' }, 1, 1, 40],
  [{ method: 'theta', theta: 0.7 }, 1, 1, 80],
  [{ method: 'theta' }, 2, 2, 20],
  [{ method: 'theta', damping: 1 }, 2, 0, 20],
  [{ method: 'bdf2' }, 2, 2, 80],
  [{ method: 'radau-3' }, 3, 2, 16],
  [{ method: 'radau' }, 5, 3, 4],
])('%j', (options, order, pressureOrder, steps) => {
  const orderOf = (problem, entry, step = (n) => 1 / n) =>
    observedOrder((n) => errorsAt(problem, { ...options, step: step(n) })[entry], steps);

  test(`has order ${order} on a problem of index 1, also with uneven steps`, () => {
    const uneven = (n) => Array.from({ length: n }, (_, i) => (i % 2 ? 1.3 : 0.7) / n);
    for (const entry of [0, 1]) expect(orderOf(indexOne, entry)).toBeCloseTo(order, 0.3);
    expect(orderOf(indexOne, 0, uneven)).toBeCloseTo(order, 0.3);
  });

  test(`has order ${order} on a problem of index 2, and meets its constraint`, () => {
    expect(orderOf(indexTwo, 0)).toBeCloseTo(order, 0.3);
    expect(orderOf(indexTwo, 2)).toBeGreaterThan(Math.max(pressureOrder, 1) - 0.25);
    const [u, v] = marchEquations({ ...indexTwo, initial: [1, 2, 0] }, { ...options, end: 1, step: 0.1 }).run();
    expect(u + v).toBeCloseTo(sin(1) + exp(-1), 11);
  });
});

describe.each(IMPLICIT_METHODS)('%s', (method) => {
  test.each([indexOne, { ...indexTwo, initial: [0.5, 1.5, 7] }])('gains with the tolerance', (problem) => {
    const errors = [1e-2, 1e-4, 1e-6].map((tolerance) => errorsAt(problem, { method, tolerance })[0]);
    expect(errors[2]).toBeLessThan(Math.min(errors[0] / 30, errors[1] / 4, method === 'backward-euler' ? 2e-3 : 1e-4));
  });

  test.each([{}, { step: 0.03 }])('resumes to the same bits, also to a later end, with %j', (steps) => {
    const march = (end) => marchEquations(indexTwo, { method, end, ...steps });
    const finish = (marcher) => {
      for (let i = 1; !marcher.finished; i++) marcher.run(i / 4);
      return marcher;
    };
    const resumed = march(1);
    resumed.restore(finish(march(0.6)).save());
    expect(finish(resumed).save()).toEqual(finish(march(1)).save());
  });

  test('takes a given step in pieces when its solve fails', () => {
    const marcher = marchEquations({ ...indexOne, limit: 0.02 }, { method, end: 1, step: 0.5 });
    expect(distance(marcher.run(), indexOne.exact(1))).toBeLessThan(0.02);
    expect(marcher.rejected).toBeGreaterThan(0);
    expect(marcher.time).toBe(1);
  });
});

test('theta = 1/2 is the trapezoidal rule from its first step on', () => {
  const decay = { residual: (_t, [u], [du]) => [du + 3 * u], initial: [1] };
  expect(marchEquations(decay, { method: 'theta', end: 1, step: 0.25 }).run()[0]).toBeCloseTo((5 / 11) ** 4, 8);
});

test.each([0.1, 3, 30, 1e4])('radau has the (2, 3) Padé approximant as its stability function, at -%d', (rate) => {
  const decay = { residual: (_t, [u], [du]) => [du + rate * u], initial: [1] };
  const z = -rate;
  const pade = (1 + (2 * z) / 5 + z ** 2 / 20) / (1 - (3 * z) / 5 + (3 * z ** 2) / 20 - z ** 3 / 60);
  expect(marchEquations(decay, { method: 'radau', end: 1, step: 1 }).run()[0]).toBeCloseTo(pade, 9);
});

test.each([
  ['radau', 1e-6, 1e-4, 1000],
  ['bdf2', 1e-5, 5e-3, 4000],
])("%s follows van der Pol's stiff oscillator through two jumps", (method, tolerance, error, mostSteps) => {
  const marcher = marchEquations(vanDerPol, { method, end: 2, tolerance });
  expect(distance(marcher.run(), [1.706167732170483, -0.8928097010247975])).toBeLessThan(error);
  expect(marcher.steps).toBeLessThan(mostSteps);
});

test('a sliver before an output time costs bdf2 no accuracy', () => {
  const marcher = marchEquations(indexTwo, { end: 1, step: 0.01 });
  for (const time of [0.2 + 1e-8, 0.5 - 1e-8, 0.7 + 1e-4]) marcher.run(time);
  expect(distance(marcher.run(), indexTwo.exact(1))).toBeLessThan(2 * Math.max(...errorsAt(indexTwo, { step: 0.01 })));
});

test('the initial state can be made consistent, with its rate', () => {
  const marcher = marchEquations({ ...indexTwo, initial: [0.5, 1.5, 7] }, { end: 1 });
  marcher.makeConsistent(0.01);
  expect(distance(marcher.state, indexTwo.exact(0))).toBeLessThan(1e-4);
  expect(distance(marcher.rate.slice(0, 2), [1, -1])).toBeLessThan(1e-4);
});

test.each([{}, { step: 0.1 }])('a solution that ceases to exist is reported with its time, with %j', (steps) => {
  const fold = { residual: (t, [u]) => [u * u - 1 + t], initial: [1] };
  expect(() => marchEquations(fold, { end: 2, ...steps }).run()).toThrow(/no step succeeds at t = (1|0\.9999)/);
});

test.each([
  [{ method: 'bdf' }, /^method: .*did you mean 'bdf2'/],
  [{ method: 'theta', theta: 0.3 }, /^theta: must be from 0.5 to 1/],
  [{ theta: 1 }, /^theta: bdf2 has no theta/],
])('%j is refused', (options, message) => {
  expect(() => marchEquations(indexOne, { end: 1, ...options })).toThrow(message);
});
