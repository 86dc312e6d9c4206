import fc from 'fast-check';
import { expect, test } from 'vitest';
import { marchParts } from '../src/index.ts';

/** u' = rate (target(t) - u), which notes the sizes of its solves. */
function relaxation(rate, target) {
  const gammas = new Set();
  const part = {
    evaluate: (t, u, out) => out.set([rate * (target(t) - u[0])]),
    solve(t, gamma, rhs, v) {
      gammas.add(gamma);
      v[0] = (rhs[0] + gamma * rate * target(t)) / (1 + gamma * rate);
    },
  };
  return { implicit: [part], gammas };
}

const pulse = (t) => 1 + Math.exp(-((10 * (t - 1.3)) ** 2));

function finish(marcher, every) {
  for (let i = 1; !marcher.finished; i++) marcher.run(i * every);
  return marcher;
}

test('automatic steps meet output times exactly, and keep to a ladder of sizes', () => {
  const parts = relaxation(20, pulse);
  const marcher = marchParts(parts, [0], { end: 3, tolerance: 1e-6 });
  for (let i = 1; i <= 30; i++) {
    marcher.run(i / 10);
    expect(marcher.time).toBe(i / 10);
  }
  expect(marcher.rejected).toBeGreaterThan(0);
  for (const gamma of parts.gammas) expect(Math.log2(gamma / 0.1) % 1).toBeCloseTo(0, 14);
  expect(parts.gammas.size).toBeLessThan(16);
});

test('given steps all have the same bits, and an output time between them moves no later one', () => {
  const parts = relaxation(1, pulse);
  expect(finish(marchParts(parts, [0], { end: 1, step: 1 / 400 }), 0.1).steps).toBe(400);
  expect([...parts.gammas]).toEqual([1 / 800]);
  expect(finish(marchParts(parts, [0], { end: 1, step: 0.1 }), 0.25).steps).toBe(12);
});

test('a resumed run has the bits of an unbroken one, wherever the first one ended', () => {
  const settings = fc.constantFrom({}, { step: 0.07, damping: 2 }, { step: 0.01, growth: 1.1 }, { step: [0.2, 0.03] });
  const times = (min, max) => fc.integer({ min, max }).map((n) => n / 100);
  const property = fc.property(settings, times(0, 200), times(5, 300), (options, stop, every) => {
    const march = (end) => marchParts(relaxation(20, pulse), [0], { end, ...options });
    const resumed = march(2);
    resumed.restore(finish(march(stop), every).save());
    const unbroken = finish(march(2), every);
    expect([finish(resumed, every).state, resumed.steps]).toEqual([unbroken.state, unbroken.steps]);
  });
  fc.assert(property, { seed: 2, numRuns: 60 });
});

test.each([1e-6, 1, 1e9])('a steady state is found in any unit of time (rate %d)', (rate) => {
  const marcher = marchParts(
    relaxation(rate, () => 3),
    [1],
    { end: 'steady' },
  );
  expect(marcher.run()[0]).toBeCloseTo(3, 6);
  expect(marcher.steps).toBeLessThan(150);
});

test('a state that never settles is reported', () => {
  const marcher = marchParts(relaxation(1, Math.sin), [1], { end: 'steady', maxSteps: 500 });
  expect(() => marcher.run()).toThrow(/no steady state is reached in 500 steps/);
});

test('a blow-up is reported with its time, and never as a result', () => {
  const parts = { explicit: (_t, u, out) => out.set([u[0] ** 2]) };
  expect(() => marchParts(parts, [1], { end: 2 }).run()).toThrow(/no step succeeds at t = (1\.00|0\.99)/);
  expect(() => marchParts(parts, [1], { end: 2, step: 0.01 }).run()).toThrow(/not finite/);
});

test('a stiff Oregonator runs with no tuning', () => {
  const reaction = (_t, [x, y, z], out) =>
    out.set([77.27 * (y + x * (1 - 8.375e-6 * x - y)), (z - (1 + x) * y) / 77.27, 0.161 * (x - z)]);
  const fields = [0, 1, 2].map((offset) => ({ offset, count: 1 }));
  const marcher = marchParts({ implicit: [reaction], fields }, [1, 2, 3], { end: 360 });
  const reference = [1.000814870318523, 1228.178521549917, 132.0554942846706];
  for (const [i, value] of marcher.run().entries()) expect(value / reference[i]).toBeCloseTo(1, 1);
  expect(marcher.steps).toBeLessThan(2000);
});
