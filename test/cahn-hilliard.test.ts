import { loadModel } from '@partita/model';
import { expect, test } from 'vitest';
import { inTurn, observedOrder, rmsDistance, run, valuesOf } from './support.ts';

const WELLS = { freeEnergy: '(c^2 - 1)^2/4', gradientEnergy: 0.01 };
const RIPPLE = '0.1 + 0.4*cos(pi*x)*cos(2*pi*y)';

function mixture(field, more = {}) {
  return {
    physics: 'cahn-hilliard',
    domain: { shape: 'rectangle', divisions: 12 },
    fields: { c: { ...WELLS, initial: RIPPLE, ...field } },
    time: { end: 0.02, step: 0.004 },
    ...more,
  };
}

/** Runs a model, and expects that no step changes its mass or raises its energy. */
async function runGradientFlow(model) {
  const seen = [];
  const result = await run(model, { onStep: ({ measure }) => seen.push(measure().quantities) });
  for (const [i, { mass, freeEnergy }] of seen.slice(1).entries()) {
    expect(Math.abs(mass - seen[0].mass)).toBeLessThan(1e-12 * result.mesh.measure);
    expect(freeEnergy).toBeLessThanOrEqual(seen[i].freeEnergy + 1e-12);
  }
  expect(result.quantities.freeEnergy).toBeLessThan(seen[0].freeEnergy);
  expect(result.warnings).toEqual([]);
  return result;
}

test.each([
  ['P1', [16, 32], 2],
  ['P2', [6, 12], 3],
])('%s has its order, with a mobility that varies and a velocity', async (element, sizes, order) => {
  // With f = c^2/2 and this wave, the potential is a multiple of c.
  const [wave, slope] = ['cos(2*pi*x)', '(-2*pi*sin(2*pi*x))'];
  const diffusion = `(1 + 0.04*pi^2)*(2*${wave}*${slope}^2 - 4*pi^2*(1 + ${wave}^2)*${wave})`;
  const field = { freeEnergy: 'c^2/2', mobility: '1 + c^2', velocity: [3, 0], initial: wave, exact: wave, element };
  const errors = await inTurn(sizes, async (divisions) => {
    const domain = { shape: 'rectangle', divisions: [divisions, divisions / 2], periodic: ['x'] };
    const result = await run(mixture({ ...field, source: `3*${slope} - ${diffusion}` }, { domain }));
    return result.fields.c.error.l2;
  });
  expect(observedOrder(errors)).toBeGreaterThan(order - 0.25);
});

test('the default method is of second order in time', async () => {
  const final = async (time) => valuesOf(await run(mixture({}, { time: { end: 0.02, ...time } })), 'c');
  const exact = await final({ step: 0.001, method: 'radau' });
  const errors = await inTurn([40, 80], async (steps) => rmsDistance(await final({ step: 0.02 / steps }), exact));
  expect(observedOrder(errors)).toBeCloseTo(2, 0);
  expect(rmsDistance(await final({ tolerance: 1e-6 }), exact)).toBeLessThan(1e-4);
});

test.each([
  { method: 'b0' },
  { method: 'b0', mass: 'diagonal' },
  { method: 'b0', block: { preconditioner: 'amg', tolerance: 0.1 } },
  { method: 'b0', block: { preconditioner: 'schwarz' } },
  { method: 'c0', mass: 'diagonal' },
  { method: 'inner-outer' },
  { method: 'inexact-c0' },
  { method: 'inexact-b0' },
])('the solver %j finds the same solution as a direct one', async (solver) => {
  const solve = async (choice) =>
    valuesOf(await runGradientFlow(mixture({ mobility: '1 - c^2' }, { solver: choice })), 'c');
  expect(rmsDistance(await solve(solver), await solve({ method: 'direct' }))).toBeLessThan(1e-5);
});

test('the default turns to factors where its iteration falls short', async () => {
  const [direct, auto] = await inTurn([{ method: 'direct' }, { iterations: 1 }], (solver) =>
    run(mixture({}, { solver })),
  );
  expect(auto.solver.directSolves).toBeGreaterThan(0);
  expect(rmsDistance(valuesOf(auto, 'c'), valuesOf(direct, 'c'))).toBeLessThan(1e-5);
});

test('units change neither the solution nor the work', async () => {
  const [length, energy, time] = [1e-8, 1e9, 1e4];
  const plain = await run(mixture({}));
  const field = {
    freeEnergy: `${energy}*${WELLS.freeEnergy}`,
    gradientEnergy: WELLS.gradientEnergy * energy * length ** 2,
    mobility: length ** 2 / (energy * time),
    initial: RIPPLE.replaceAll(/[xy]/g, `$&/${length}`),
  };
  const domain = { shape: 'rectangle', x: [0, length], y: [0, length], divisions: 12 };
  const scaled = await run(mixture(field, { domain, time: { end: 0.02 * time, step: 0.004 * time } }));
  expect(rmsDistance(valuesOf(scaled, 'c'), valuesOf(plain, 'c'))).toBeLessThan(1e-6);
  expect(Math.abs(scaled.solver.linearIterations - plain.solver.linearIterations)).toBeLessThan(3);
});

test.each([
  ['a sphere', { shape: 'sphere', size: 0.25 }],
  ['a disk', { shape: 'disk', size: 0.15 }],
  ['a box', { shape: 'box', size: 0.2 }],
])('a logarithmic energy with degenerate mobility falls on %s', async (_, domain) => {
  const field = {
    freeEnergy: 'c*log(c) + (1 - c)*log(1 - c) + 3*c*(1 - c)',
    mobility: 'c*(1 - c)',
    initial: '0.5 + 0.2*sin(4*x)',
  };
  const { fields } = await runGradientFlow(
    mixture({ ...field, gradientEnergy: 0.03 }, { domain, time: { end: 1, tolerance: 1e-2 } }),
  );
  expect(fields.c.max - fields.c.min).toBeGreaterThan(0.6);
});

test.each([60, 135])('an interface meets a wall at %d degrees', async (angle) => {
  // Between two walls whose angles add up to 180 degrees, the interface at rest is straight. The wells are not level.
  const boundary = { bottom: { angle }, top: { angle: 180 - angle } };
  const field = { freeEnergy: '4*c^2*(1 - c)^2 + c', gradientEnergy: 0.02, initial: '(1 - tanh(10*x))/2', boundary };
  const domain = { shape: 'rectangle', x: [-0.8, 0.8], y: [0, 0.5], divisions: [48, 15] };
  const quantities = { low: { boundary: { bottom: 'c' } }, high: { boundary: { top: 'c' } } };
  const result = await runGradientFlow(mixture(field, { domain, quantities, time: { end: 5, tolerance: 1e-2 } }));
  const { low, high } = result.quantities;
  expect(Math.abs((Math.atan2(0.5, low - high) * 180) / Math.PI - angle)).toBeLessThan(1.5);
});

test('an inflow and a flux add their mass', async () => {
  const boundary = { left: { inflow: 1 }, top: { flux: 0.5 } };
  const field = { freeEnergy: 'c^2', mobility: 1e-3, velocity: [1, 0], initial: 0, boundary };
  const { quantities } = await run(mixture(field, { time: { end: 0.01, step: 0.001 } }));
  expect(quantities.mass).toBeCloseTo(0.015, 3);
});

test('automatic steps follow a faint ripple at its linear rate of growth', async () => {
  const domain = { shape: 'rectangle', x: [0, 0.5], y: [0, 0.1], divisions: [12, 1] };
  const { fields } = await run(
    mixture({ initial: '0.1 + 1e-7*cos(2*pi*x)', element: 'P2' }, { domain, time: { end: 0.3 } }),
  );
  const rate = 4 * Math.PI ** 2 * (0.97 - 0.04 * Math.PI ** 2);
  expect((fields.c.max - 0.1) / (1e-7 * Math.exp(0.3 * rate))).toBeCloseTo(1, 1);
});

test.each([
  [{ gradientEnergy: 'x - 0.5' }, {}, /gradientEnergy.*must be positive/s],
  [{ mobility: -1 }, {}, /mobility.*negative/s],
  [{ freeEnergy: 'c*log(c)' }, {}, /freeEnergy.*must be finite/s],
  [{ freeEnergy: 'c^2', boundary: { left: { angle: 60 } } }, {}, /two wells/],
  [{ boundary: { left: { angle: 200 } } }, {}, /from 0 to 180/],
  [{ boundary: { left: { inflow: 1 } } }, {}, /needs a 'velocity'/],
  [{ velocity: [1, 0, 0] }, {}, /velocity/],
  [{}, { solver: { method: 'c0', block: { method: 'cg' } } }, /has no use for this/],
  [{}, { solver: { block: { tolerance: 2 } } }, /solver\.block\.tolerance/],
])('%j %j is refused', async (field, more, message) => {
  await expect(run(mixture(field, more))).rejects.toThrow(message);
});

test.each([
  ['pfhub-1a', ['domain.divisions=[64, 64]'], 316.41],
  ['pfhub-1c', ['domain.size=2'], 31.61],
])('%s has the energy of other codes at t = 5', async (name, changes, energy) => {
  const { quantities } = await runGradientFlow(loadModel(`examples/${name}.yaml`, [...changes, 'time.end=5']));
  expect(Math.abs(quantities.freeEnergy / energy - 1)).toBeLessThan(0.005);
});
