import { VectorSpace } from '@partita/linalg';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { marchSmoothed, marchWave, SMOOTHED_METHODS } from '../src/index.ts';
import { conventional, swinging } from '../src/smoothed/polynomials.ts';
import { Smoother } from '../src/smoothed/smoother.ts';
import { StiffnessProbe } from '../src/smoothed/stiffness.ts';
import { distance, observedOrder } from './support.ts';

const { PI, sin, cos, exp } = Math;

/** u_xx + source on n cells of [0, 1], with the value `left` at x = 0 and no flux at x = 1. */
function line(n, source = (_t, _x, _u) => 0, left = (_t) => 0) {
  const space = new VectorSpace(n + 1);
  const system = {
    space,
    shape: [n + 1],
    prescribed: [0],
    evaluate(t, u, out) {
      out[0] = 0;
      for (let i = 1; i <= n; i++)
        out[i] = n * n * (u[i - 1] - 2 * u[i] + u[i < n ? i + 1 : n - 1]) + source(t, i / n, u[i]);
    },
    constrain: (t, u) => u.set([left(t)]),
  };
  return { system, sample: (f) => space.create(Array.from({ length: n + 1 }, (_, i) => f(i / n))) };
}

/** The differences are exact for this shape, so only the error in time is left. */
const shape = (x) => 1 + x * (2 - x);
const exact = (t) => (x) => cos(3 * t) * shape(x);
const forced = (n, derivative) =>
  line(
    n,
    (t, x, u) => derivative(t) * shape(x) + 2 * cos(3 * t) + exact(t)(x) ** 3 - u ** 3,
    (t) => cos(3 * t),
  );

function heatError(n, options) {
  const { system, sample } = forced(n, (t) => -3 * sin(3 * t));
  return distance(marchSmoothed(system, sample(exact(0)), { end: 1, ...options }).run(), sample(exact(1)));
}

test('the smoother has the eigenvalues of equation 6, at prescribed, free and periodic ends', () => {
  const [nx, ny] = [16, 24];
  const space = new VectorSpace((nx + 1) * ny);
  const prescribed = Array.from({ length: ny }, (_, j) => j * (nx + 1));
  const smoother = new Smoother({ space, shape: [nx + 1, ny], periodic: [false, true], prescribed });
  const wave = fc.integer({ min: 1, max: 15 });
  const property = fc.property(fc.integer({ min: 0, max: 4 }), wave, wave, (q, k, l) => {
    const [a, b] = [((k - 1 / 2) * PI) / nx, (2 * PI * l) / ny];
    const mode = space.create().map((_, i) => sin(a * (i % (nx + 1))) * cos(b * Math.floor(i / (nx + 1)) + 1));
    const factor = (angle) => (cos(2 ** q * angle) - 1) / (4 ** q * (cos(angle) - 1));
    const smoothed = space.create(mode);
    smoother.apply(q, smoothed);
    expect(
      distance(
        smoothed,
        mode.map((value) => value * factor(a) * factor(b)),
      ),
    ).toBeLessThan(1e-13);
  });
  fc.assert(property, { seed: 3, numRuns: 40 });
});

test.each([
  ['scpc', conventional(1 / 3), -1 / 3, 1],
  ['sspc', swinging(1 / 3, 1), -1 / 3, 1],
  ['smpc', swinging(0.1, 0.1), -0.1, 0.1],
])(
  'the polynomials of %s vanish at 1 and keep their bounds just as far as they claim',
  (_name, polynomials, low, high) => {
    for (const m of [1, 2, 3, 8, 41]) {
      const at = (x) =>
        polynomials
          .recursion(m)
          .reduce(
            ([now, before], w) => [(w.current + w.smoothedResidual * x) * now + w.previous * before + w.predictor, now],
            [1, 0],
          )[0];
      const isWithin = (x) => at(x) >= low - 1e-9 && at(x) <= high + 1e-9;
      const reach = polynomials.reach(m);
      expect(distance([at(0), at(1)], [1, 0])).toBeLessThan(1e-10);
      for (let i = 0; i <= 50; i++) expect(isWithin(1 + ((reach - 1) * i) / 50)).toBe(true);
      expect(isWithin(1.01 * reach)).toBe(false);
    }
  },
);

test('the stiffness of differences and of local terms is told apart', () => {
  const { system, sample } = line(50, (_t, _x, u) => -10 * u ** 3);
  const [u, rate] = [sample((x) => 2 * x), sample(() => 0)];
  system.evaluate(0, u, rate);
  const { spatial, local } = new StiffnessProbe(system).measure(0, u, rate);
  expect(spatial).toBeCloseTo(4 * 50 ** 2, 1);
  expect(local).toBeCloseTo(120, 1);
});

describe.each(SMOOTHED_METHODS)('%s', (method) => {
  test('has order 2 on a nonlinear parabolic problem, far beyond the explicit limit', () => {
    const [coarse, fine] = [64, 1024].map((n) => heatError(128, { method, step: 1 / n }));
    expect(Math.log2(coarse / fine) / 4).toBeCloseTo(2, 0.3);
  });

  test('gains with the tolerance of automatic steps', () => {
    const [coarse, fine] = [1e-3, 1e-6].map((tolerance) => heatError(64, { method, tolerance }));
    expect(fine).toBeLessThan(Math.min(coarse / 10, 3e-4));
  });

  test('damps noise', () => {
    const { system, sample } = line(128);
    const u = marchSmoothed(
      system,
      sample((x) => sin(1e5 * x * x)),
      { method, end: 4, step: 1 / 50 },
    ).run();
    expect(Math.max(...u.map(Math.abs))).toBeLessThan(1e-4);
  });

  test('has order 2 on a nonlinear wave, in the state and in its rate', () => {
    const errors = (n) => {
      const { system, sample } = forced(256, (t) => -9 * cos(3 * t));
      const rate = sample(() => 0);
      const marcher = marchWave(system, sample(exact(0)), rate, { method, end: 1, step: 1 / n });
      marcher.run();
      marcher.rate(rate);
      return [
        distance(marcher.state, sample(exact(1))),
        distance(
          rate,
          sample((x) => -3 * sin(3) * shape(x)),
        ),
      ];
    };
    for (const entry of [0, 1]) expect(observedOrder((n) => errors(n)[entry], 40)).toBeGreaterThan(1.7);
  });

  test('keeps a pulse bounded over many crossings far beyond the explicit limit, with awkward output times', () => {
    const { system, sample } = line(256);
    const pulse = sample((x) => exp(-((10 * x - 5) ** 2)));
    const marcher = marchWave(
      system,
      pulse,
      sample(() => 0),
      { method, end: 40, step: 1 / 33 },
    );
    for (let i = 1; !marcher.finished; i++) marcher.run(i / 10);
    expect(Math.max(...pulse.map(Math.abs))).toBeLessThan(1);
  });
});

test.each([
  ['parabolic', (system, u, end) => marchSmoothed(system, u, { end })],
  [
    'wave',
    (system, u, end) =>
      marchWave(
        system,
        u,
        u.map(() => 0),
        { end, step: 0.07 },
      ),
  ],
])('a %s run resumes to the same bits', (_name, march) => {
  const { system, sample } = forced(32, cos);
  const [first, resumed, unbroken] = [0.6, 1, 1].map((end) => march(system, sample(shape), end));
  for (const marcher of [first, resumed, unbroken]) {
    if (marcher === resumed) resumed.restore(first.save());
    for (let i = 1; !marcher.finished; i++) marcher.run(i / 4);
  }
  expect(resumed.save()).toEqual(unbroken.save());
});

test('too few iterations are refused for the differences, and counted for a local term', () => {
  const march = ({ system, sample }, options) =>
    marchSmoothed(system, sample(sin), { end: 0.3, step: 0.1, ...options });
  expect(() => march(line(64), { method: 'scpc', smoothing: 0 }).run()).toThrow(/too long for this method/);
  expect(() => march(line(64), { iterations: 2, smoothing: 1 }).run()).toThrow(/an iteration count of 2/);
  const marcher = march(
    line(64, (_t, _x, u) => -100 * u),
    { iterations: 2 },
  );
  marcher.run();
  expect(marcher.work.unstableSteps).toBe(1);
});
