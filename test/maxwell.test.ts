import { FormulaContext } from '@partita/formula';
import { rectangleMesh } from '@partita/mesh';
import { loadModel } from '@partita/model';
import { Team } from '@partita/parallel';
import { startSimulation } from '@partita/physics';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { inTurn, observedOrder, rmsDistance, run, valuesOf } from './support.ts';

const maxwell = (model, options) => run({ physics: 'maxwell', ...model }, options);
const BUMP = { E: { initial: 'exp(-30*((x - 0.3)^2 + (y - 0.4)^2))' } };
const REFINED = { shape: 'disk', size: '0.004 + 0.3*hypot(x, y)' };

/** Section 4.1 of Verwer 2011: n cells, and four in the middle that are a hundred times smaller. */
function refinedLine(n, time) {
  const i = `x*${n + 4}`;
  const exact = 'sin(2*pi*(x - t))';
  return maxwell({
    domain: { shape: 'interval', divisions: n + 4, map: `(${i} - 0.99*min(max(${i} - ${n / 2}, 0), 4))/${n + 0.04}` },
    fields: { E: { initial: exact, exact, boundary: { all: { value: exact } } }, H: { initial: exact, exact } },
    time: { end: 1, ...time },
  });
}

test.each([
  ['component-splitting', 1, 4, [2.26e-2, 5.89e-3]],
  ['trapezoidal', 1, 44, [1.37e-1, 3.65e-2]],
  ['explicit', 100, 0, [4.92e-2, 1.26e-2]],
  ['component-splitting-4', 1, 4, [0.89, 0.34]],
])('%s has the errors of an independent code on the refined line', async (method, more, implicit, errors) => {
  const results = await inTurn([20, 40], (n) => refinedLine(n, { method, step: 1 / (more * (n + 1)) }));
  results.forEach(({ fields: { E, H } }, i) => {
    expect(Math.abs(Math.max(E.error.max, H.error.max) / errors[i] - 1)).toBeLessThan(0.015);
  });
  expect(results[1].solver.implicitComponents).toBe(implicit);
});

test('an explicit step is refused just beyond the true limit, 1.082e-2 h', async () => {
  await expect(refinedLine(20, { method: 'explicit', step: 5.42e-4 })).rejects.toThrow(/stability limit 5\.(39|4)e-4/);
  expect((await refinedLine(20, { method: 'explicit', step: 5.39e-4 })).fields.E.error.max).toBeLessThan(0.06);
});

test('(3.12) is conserved over 10,000 steps', async () => {
  const values = [];
  const onStep = ({ steps, measure }) => steps % 500 === 1 && values.push(measure().quantities.invariant);
  const model = { domain: REFINED, permittivity: '2 + x', permeability: '1 + y^2', fields: BUMP };
  const { steps, solver, quantities } = await maxwell({ ...model, time: { end: 500, step: 0.05 } }, { onStep });
  expect(steps).toBe(10000);
  expect(solver.implicitComponents).toBeGreaterThan(0);
  expect(solver.implicitComponents).toBeLessThan(solver.components);
  for (const value of values) expect(Math.abs(value / quantities.invariant - 1)).toBeLessThan(1e-12);
});

test("a round cavity's resonance converges at order 2 on triangles", async () => {
  const omega = 2.404825557695773;
  const term = (k) => (k > 10 ? '1' : `(1 - ${(omega / 2 / k) ** 2}*(x^2 + y^2)*${term(k + 1)})`);
  // After 2.25 periods the mode passes through zero, so its amplitude is the error in the phase.
  const errors = await inTurn([0, 1, 2], async (refine) => {
    const model = { domain: { shape: 'disk', size: 0.2, refine }, fields: { E: { initial: term(1) } } };
    const { fields } = await maxwell({ ...model, time: { end: (4.5 * Math.PI) / omega, step: 0.04 / 2 ** refine } });
    return Math.abs(fields.E.integral);
  });
  expect(observedOrder(errors)).toBeCloseTo(2, 0.7);
});

test.each([
  ['a graded staggered grid', { map: ['x + x*(1 - x)/2', 'y'] }],
  ['obtuse triangles', { map: ['x - 2*y', 'y'] }],
  ['a periodic grid', { periodic: ['y'] }],
])('conduction, currents and prescribed fields have order 2 on %s', async (_, shape) => {
  const [E, k] = ['cos(t)*sin(x + k*y)', shape.periodic ? '2*pi' : 1];
  const H = ['-k*sin(t)*cos(x + k*y)/2', 'sin(t)*cos(x + k*y)/2'];
  const errors = await inTurn([16, 32], async (n) => {
    const { fields } = await maxwell({
      parameters: { k },
      domain: { shape: 'rectangle', divisions: n, ...shape },
      permittivity: '2 + x^2',
      permeability: 2,
      conductivity: '1 + y',
      current: `((2 + x^2 - (1 + k^2)/2)*sin(t) - (1 + y)*cos(t))*sin(x + k*y)`,
      fields: { E: { initial: E, exact: E, boundary: { all: { value: E } } }, H: { exact: H } },
      time: { end: 1, step: 1 / n },
    });
    expect(fields.H.error.l2).toBeLessThan(1 / n);
    return fields.E.error.l2;
  });
  expect(observedOrder(errors)).toBeGreaterThan(1.8);
});

test('the composition has order 4 with damping and sources', async () => {
  const [a, b, c] = await inTurn([40, 80, 160], async (steps) => {
    const result = await maxwell({
      domain: { shape: 'interval', divisions: 6 },
      conductivity: '1 + x',
      current: 'x*cos(3*t)',
      fields: { E: { boundary: { left: { value: 'sin(2*t)' } } } },
      time: { end: 1, step: 1 / steps, method: 'component-splitting-4', implicit: 'x < 0.5' },
    });
    return valuesOf(result, 'E');
  });
  expect(observedOrder([rmsDistance(a, b), rmsDistance(b, c)])).toBeCloseTo(4, 0.7);
});

test("a pulse from a sheet current meets glass with Fresnel's amplitudes, and leaves", async () => {
  const until = (end) =>
    maxwell({
      domain: { shape: 'interval', x: [0, 2], divisions: 800, regions: { glass: 'x > 1' } },
      permittivity: { glass: 4, default: 1 },
      fields: { E: { boundary: { left: { current: '-exp(-((t - 0.4)/0.1)^2)' }, right: 'absorbing' } } },
      time: { end },
    });
  const [{ fields, quantities }, later] = await inTurn([2, 4], until);
  expect(fields.E.max).toBeCloseTo(2 / 3, 2);
  expect(fields.E.min).toBeCloseTo(-1 / 3, 2);
  expect(later.quantities.energy / quantities.energy).toBeCloseTo(1 / 9, 2);
});

const simulationOn = (mesh, settings) =>
  startSimulation({ physics: 'maxwell', ...settings }, { mesh, formulas: new FormulaContext(), team: new Team() });

test('any step is stable on any distorted mesh', async () => {
  const numbers = (min, max) => fc.double({ min, max, noNaN: true });
  const property = fc.asyncProperty(numbers(-4, 4), numbers(1, 3), numbers(0.005, 0.5), async (shear, power, step) => {
    const mesh = rectangleMesh([0, 1], [0, 1], [8, 8], { map: (x, y) => [x ** power + shear * y, y] });
    const simulation = await simulationOn(mesh, { fields: { E: { initial: 'random()' } }, time: { end: 1e3, step } });
    const before = simulation.measure().quantities;
    for (let n = 0; n < 300; n++) simulation.advance(Infinity);
    expect(simulation.measure().quantities.energy).toBeLessThan(100 * before.energy);
  });
  await fc.assert(property, { seed: 1, numRuns: 20 });
});

test.each(['component-splitting', 'component-splitting-4'])('%s resumes to the same bits', async (method) => {
  const mesh = rectangleMesh([0, 1], [0, 1], [8, 8], { map: (x, y) => [x * x, y] });
  const settings = { fields: BUMP, current: 'sin(t)', time: { end: 9, step: 0.03, method } };
  const [first, second] = await inTurn([0, 1], () => simulationOn(mesh, settings));
  const goOn = (simulation) => {
    for (let n = 0; n < 10; n++) simulation.advance(1);
    return simulation.frame().fields;
  };
  goOn(first);
  second.restore(first.save());
  expect(goOn(second)).toEqual(goOn(first));
});

test('threads do not change a bit', async () => {
  const model = {
    domain: { shape: 'rectangle', divisions: 150, map: ['x^2', 'y'] },
    fields: BUMP,
    time: { end: 0.03 },
  };
  const [one, two] = await inTurn([1, 2], (threads) => maxwell(model, { threads }));
  expect(two.quantities).toEqual(one.quantities);
  expect(rmsDistance(valuesOf(one, 'E'), valuesOf(two, 'E'))).toBe(0);
});

test('the example keeps its energy until the pulse reaches a wall', async () => {
  const example = loadModel('examples/thin-wires.yaml', ['parameters.coarse=0.02', 'time.end=0.8']);
  const { quantities, solver } = await run(example);
  expect(quantities.energy / (0.9 * 0.05 * Math.sqrt(Math.PI / 2))).toBeCloseTo(1, 1);
  expect(solver.step).toBeGreaterThan(20 * solver.explicitLimit);
  expect(solver.implicitComponents).toBeLessThan(solver.components / 4);
});

test.each([
  [{ permittivity: 'x' }, /permittivity.*must be positive/],
  [{ conductivity: -1 }, /zero or positive/],
  [{ fields: { H: { initial: 'x' } } }, /two formulas/],
  [{ discretization: 'finite-difference' }, /staggered grid needs/],
  [{ domain: { shape: 'box', divisions: 2 } }, /plane domain/],
  [{ time: { end: 1, step: 0.1, implicit: 'x > 0.5' } }, /stability limit .* explicit components/],
  [{ conductivity: 1e3, time: { end: 1, step: 0.1, method: 'component-splitting-4' } }, /stability limit/],
])('refuses %j', async (change, message) => {
  await expect(maxwell({ domain: REFINED, time: { end: 1 }, ...change })).rejects.toThrow(message);
});
