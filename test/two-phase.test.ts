import { checkModel } from '@partita/model';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { cutSimplex } from '../packages/physics/src/two-phase/cutting.ts';
import { run } from './support.ts';

const fluid = { density: 1, viscosity: 0.1 };
const drop = (initial, more = {}) => ({
  physics: 'two-phase-flow',
  domain: { shape: 'rectangle', divisions: 14 },
  inner: { ...fluid, initial },
  outer: fluid,
  surfaceTension: 0.1,
  time: { end: 0 },
  ...more,
});
const DISK = 'hypot(x - 0.5, y - 0.5) < 0.3';

test('a plane cuts off the corner of a simplex exactly', () => {
  const intercepts = fc.array(fc.double({ min: 0.01, max: 0.99, noNaN: true }), { minLength: 2, maxLength: 3 });
  const property = fc.property(intercepts, (ends) => {
    let volume = 0;
    const level = (point) => ends.reduce((rest, end, k) => rest - point[k + 1] / end, 1);
    cutSimplex(ends.length, level, { inside: (_, share) => (volume += share), contour() {} });
    expect(volume).toBeCloseTo(
      ends.reduce((a, b) => a * b),
      7,
    );
  });
  fc.assert(property, { seed: 1, numRuns: 30 });
});

test('the quantities belong to the inside of the contour', async () => {
  const model = drop('1 - ((x - 0.45)/0.36)^2 - ((y - 0.52)/0.27)^2', {
    velocity: { initial: [0, 'x'] },
    boundary: { all: { velocity: [0, 'x'] } },
  });
  const { quantities } = await run(model);
  const [area, perimeter] = [Math.PI * 0.36 * 0.27, 1.98932];
  expect(quantities.volume / area).toBeCloseTo(1, 2);
  expect(quantities.circularity).toBeCloseTo((2 * Math.sqrt(Math.PI * area)) / perimeter, 2);
  expect(quantities.centroidY).toBeCloseTo(0.52, 3);
  expect(quantities.riseVelocity).toBeCloseTo(0.45, 3);
});

test('a condition that ends at a wall puts no interface there', async () => {
  const { quantities } = await run(drop('(y > 0)*(y < 0.5)'));
  expect(quantities.interfaceArea).toBeCloseTo(1, 5);
  expect(quantities.volume).toBeCloseTo(0.5, 5);
});

test('a square drop rounds itself, loses energy and keeps its mass', async () => {
  const history = [];
  const model = drop('max(abs(x - 0.5), abs(y - 0.5)) < 0.3', { boundary: { all: 'slip' }, time: { end: 0.6 } });
  await run(model, { onStep: ({ measure }) => history.push(measure().quantities) });
  for (const [i, { energy, mass }] of history.slice(1).entries()) {
    expect(energy).toBeLessThan(history[i].energy);
    expect(mass).toBeCloseTo(history[0].mass, 12);
  }
  expect(history.at(-1).minCircularity).toBeLessThan(0.93);
  expect(history.at(-1).circularity).toBeGreaterThan(0.97);
});

test('a stream carries a drop, in steps that are halved if they are too long', async () => {
  const stream = { velocity: { initial: [1, 0] }, boundary: { all: 'slip', left: { inflow: 1 }, right: 'outflow' } };
  const model = drop('hypot(x - 0.4, y - 0.5) < 0.25', { ...stream, time: { end: 0.16, step: 0.08 } });
  const { quantities, steps, warnings } = await run(model);
  expect(quantities.centroidX).toBeCloseTo(0.56, 1.7);
  expect(steps).toBeGreaterThan(2);
  expect(warnings.join()).toMatch(/a step of 0.08 is long/);
});

test('as a part, it lends its phase and velocity to other physics', async () => {
  const { domain, time: _, ...fluids } = drop(DISK, { inner: { density: 0.5, viscosity: 0.1, initial: DISK } });
  const dye = { fields: { d: { diffusion: 0.01, velocity: 'u', reaction: '(1 + phase)/2', initial: 0 } } };
  const parts = { fluids: { ...fluids, gravity: [0, -1] }, dye };
  const { quantities, fields } = await run({ physics: 'coupled', domain, parts, time: { end: 0.1, step: 0.05 } });
  expect(quantities.riseVelocity).toBeGreaterThan(0.005);
  expect(fields.d.integral).toBeCloseTo((0.1 * (1 + fields.phase.integral)) / 2, 4);
});

test.each([
  [0.015, /the interface is not resolved: its width is 0.015/],
  [0.1, /is not small beside the radius/],
])('a width of %s gives a warning', async (width, warning) => {
  expect((await run(drop(DISK, { interface: { width } }))).warnings.join()).toMatch(warning);
});

test.each([
  [drop('x > 2'), /inner.initial.*holds at no node/],
  [drop('hypot(x - 0.5, y - 0.5) + 1'), /inner.initial.*holds everywhere/],
  [drop('sqrt(x - 0.5)'), /inner.initial.*is not a number at/],
  [drop(DISK, { outer: { density: 0, viscosity: 1 } }), /outer.density/],
  [drop(DISK, { gravity: [-1] }), /gravity.*needs 2 coordinates, but has 1/],
  [drop(DISK, { contactAngle: 200 }), /contactAngle.*from 0 to 180/],
  [drop(DISK, { contactAngle: { botom: 60 } }), /contactAngle.botom.*bottom/],
  [drop(DISK, { quantities: { volume: { cells: '1' } } }), /'volume' is always reported/],
])('bad input %# is refused', async (model, message) => {
  await expect(checkModel(model)).rejects.toThrow(message);
});
