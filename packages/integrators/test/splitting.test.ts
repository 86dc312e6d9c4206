import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { marchParts, SPLIT_METHODS } from '../src/index.ts';
import { distance, observedOrder } from './support.ts';

const exact = (t) => [Math.cos(2 * t), Math.exp(-t)];

/** Nonlinear terms that depend on time and do not commute. */
const TERMS = [
  (t, [x, y]) => [x * y + t, Math.sin(x)],
  (t, [x, y]) => [-2 * x + y, -(1 + t) * y],
  (t, [x, y]) => [-(x ** 3), x * Math.cos(t) - y],
  (_t, [x, y]) => [-y, 2 * x - y * y],
];

/** The terms with these indices; the first also gets the source that gives the exact solution. */
function problem(count, hasExplicit) {
  const terms = TERMS.slice(hasExplicit ? 0 : 1, count + 1);
  const source = (t) =>
    terms.reduce(
      (rest, term) => rest.map((value, i) => value - term(t, exact(t))[i]),
      [-2 * Math.sin(2 * t), -Math.exp(-t)],
    );
  const rates = terms.map(
    (term, j) => (t, u, out) => out.set(term(t, u).map((value, i) => value + (j ? 0 : source(t)[i]))),
  );
  return hasExplicit ? { explicit: rates[0], implicit: rates.slice(1) } : { implicit: rates };
}

const solve = (parts, options) => marchParts(parts, exact(0), { end: 1, ...options }).run();

const scalarPart = (z) => ({
  evaluate: (_t, u, out) => out.set([z * u[0]]),
  solve: (_t, gamma, rhs, v) => v.set([rhs[0] / (1 - gamma * z)]),
});

const growthFactor = (method, z0, zs, options = {}) =>
  marchParts({ explicit: scalarPart(z0).evaluate, implicit: zs.map(scalarPart) }, [1], {
    method,
    end: 1,
    step: 1,
    ...options,
  }).run()[0];

describe.each(Object.entries(SPLIT_METHODS))('%s', (method, { order, mostParts = 3 }) => {
  test.each([true, false])('has its order on parts that do not commute (explicit part: %s)', (hasExplicit) => {
    const expected = method === 'douglas' && !hasExplicit ? 2 : order;
    for (const count of new Set([1, mostParts])) {
      const errorOf = (n) => distance(solve(problem(count, hasExplicit), { method, step: 1 / n }), exact(1));
      expect(observedOrder(errorOf, 48)).toBeCloseTo(expected, 0.5);
    }
  });

  test('keeps its order with growing steps and a damped start', () => {
    const errorOf = (n) => {
      const growth = 8 ** (1 / n);
      const options = { method, step: (growth - 1) / 7, growth, damping: 2 };
      return distance(solve(problem(mostParts, true), options), exact(1));
    };
    expect(observedOrder(errorOf, 48)).toBeCloseTo(order, 0.5);
  });
});

test.each(['modified-douglas', 'modified-douglas-last'])(
  '%s has the stability function (2.2) of Arrarás et al. 2017',
  (method) => {
    const within = (min, max) => fc.double({ min, max, noNaN: true });
    const property = fc.property(within(-2, 1), fc.array(within(-100, 0), { maxLength: 4 }), (z0, zs) => {
      const sum = zs.reduce((total, z) => total + z, z0);
      const expected = 1 + ((1 + z0 / 2) * sum) / zs.reduce((product, z) => product * (1 - z / 2), 1);
      expect(growthFactor(method, z0, zs)).toBeCloseTo(expected, 10);
    });
    fc.assert(property, { seed: 1, numRuns: 30 });
  },
);

test.each(['peaceman-rachford', 'trapezoidal-splitting', 'midpoint-splitting', 'douglas-rachford-2', 'fsrk'])(
  '%s is the product of trapezoidal rules on commuting parts',
  (method) => expect(growthFactor(method, 0, [-3, -50])).toBeCloseTo((-0.5 / 2.5) * (-24 / 26), 12),
);

test('a LOD start and a damped start remove stiff components', () => {
  expect(growthFactor('peaceman-rachford-lod-start', 0, [-99, -99])).toBeCloseTo(1e-4, 14);
  expect(growthFactor('modified-douglas', 0, [-18, -18], { damping: 1 })).toBeCloseTo(1e-4, 14);
});

test('fsrk with two parts is Peaceman-Rachford', () => {
  const [fsrk, classic] = ['fsrk', 'peaceman-rachford'].map((method) => solve(problem(2, true), { method, step: 0.1 }));
  expect(distance(fsrk, classic)).toBeLessThan(1e-12);
});

test.each(['modified-douglas', 'lod', 'hundsdorfer-verwer'])('the error of %s falls with the tolerance', (method) => {
  const tolerances = method === 'lod' ? [1e-2, 1e-3, 1e-4, 1e-5] : [1e-3, 1e-4, 1e-5, 1e-6, 1e-7];
  const errors = tolerances.map((tolerance) => distance(solve(problem(3, true), { method, tolerance }), exact(1)));
  for (let i = 1; i < errors.length; i++) expect(errors[i]).toBeLessThan(errors[i - 1] / 1.8);
});

test.each([
  [{ method: 'peaceman-rachford' }, /^method: peaceman-rachford takes at most 2 implicit parts/],
  [{ method: 'duglas' }, /did you mean 'douglas'/],
  [{ method: 'douglas', theta: 0.2 }, /^theta: must be at least 0.5/],
  [{ step: -1 }, /^step: must be positive/],
  [{ end: -1 }, /^end: /],
  [{ growth: 2 }, /^growth: /],
])('%j is refused', (options, message) => {
  expect(() => solve(problem(3, true), options)).toThrow(message);
});
