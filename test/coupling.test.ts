import { FormulaContext } from '@partita/formula';
import { rectangleMesh } from '@partita/mesh';
import { loadModel } from '@partita/model';
import { Team } from '@partita/parallel';
import { startSimulation } from '@partita/physics';
import { describe, expect, test } from 'vitest';
import { inTurn, observedOrder, rmsDistance, run, valuesOf } from './support.ts';

const LINE = { shape: 'interval', divisions: 12 };
const u = {
  diffusion: 0.05,
  reaction: '1 - u*v^2',
  initial: '1 + 0.3*cos(pi*x)',
  boundary: { all: { flux: 'v - u' } },
};
const v = { diffusion: 0.02, reaction: 'u^2 - v', initial: 0.5, boundary: { left: { value: '0.5 + t^2' } } };
const pair = (keys = {}, second = {}) => ({
  physics: 'coupled',
  domain: LINE,
  parts: { first: { fields: { u } }, second: { fields: { v: { ...v, ...second } } } },
  time: { end: 0.5, step: 0.05 },
  ...keys,
});

test('converged sweeps give what reaction-diffusion gives for both fields at once', async () => {
  const whole = await run({ domain: LINE, fields: { u, v }, time: { end: 0.5, step: 0.05, method: 'bdf2' } });
  const split = await run(pair({ coupling: { tolerance: 1e-10 } }));
  for (const name of ['u', 'v']) expect(rmsDistance(valuesOf(split, name), valuesOf(whole, name))).toBeLessThan(1e-8);
});

test('automatic steps follow the tolerance', async () => {
  const exact = valuesOf(await run(pair({ coupling: { scheme: 'strang' }, time: { end: 0.5, step: 0.002 } })), 'u');
  const errors = await inTurn([1e-3, 1e-5], async (tolerance) =>
    rmsDistance(valuesOf(await run(pair({ time: { end: 0.5, tolerance } })), 'u'), exact),
  );
  expect(errors[1]).toBeLessThan(Math.min(1e-4, errors[0] / 8));
});

test("a formula may use another part's gradient and rate, in its equation and in quantities", async () => {
  const errors = await inTurn([10, 20], async (steps) => {
    const { fields, quantities } = await run({
      physics: 'coupled',
      domain: LINE,
      parts: {
        sum: { fields: { w: { reaction: 'dt(s) + 2*t*grad(s)[0]/exp(t)', initial: 'x', exact: 'x*exp(t) + t^2' } } },
        growth: { fields: { s: { reaction: 's', initial: 'x' } }, quantities: { end: { at: [1], value: 's' } } },
      },
      quantities: { gap: { cells: 'w - s' }, share: 'gap/end' },
      time: { end: 1, step: 1 / steps },
    });
    expect(quantities.share).toBeCloseTo(1 / Math.E, 1);
    return fields.w.error.max;
  });
  expect(observedOrder(errors)).toBeGreaterThan(1.8);
});

test('parts in different regions exchange a flux at their interface', async () => {
  const side = (name, other, region, boundary) => ({
    fields: {
      [name]: { regions: [region], diffusion: 1, boundary: { ...boundary, joint: { flux: `5*(${other} - ${name})` } } },
    },
  });
  const { fields } = await run({
    physics: 'coupled',
    domain: {
      shape: 'rectangle',
      divisions: [4, 1],
      regions: { west: 'x < 0.5', east: 'rest' },
      interfaces: { joint: { between: ['west', 'east'] } },
    },
    parts: {
      hot: side('a', 'b', 'west', { left: { value: 1 } }),
      cold: side('b', 'a', 'east', { right: { value: 0 } }),
    },
  });
  // The resistances 1/2, 1/5 and 1/2 lie in series.
  expect(fields.a.min).toBeCloseTo(7 / 12, 6);
  expect(fields.b.max).toBeCloseTo(5 / 12, 6);
});

test('a steady flow carries a mixture and a pattern, and is solved once', async () => {
  const model = (end) => ({
    physics: 'coupled',
    domain: { shape: 'rectangle', divisions: [16, 2], periodic: ['x'] },
    parts: {
      dye: { fields: { d: { element: 'P2', velocity: 'u', initial: 'sin(2*pi*x)', exact: 'sin(2*pi*(x - t))' } } },
      mixture: {
        physics: 'cahn-hilliard',
        fields: {
          c: {
            freeEnergy: 'c^2',
            gradientEnergy: 1e-3,
            mobility: 1e-9,
            velocity: ['u[0]', 'u[1]'],
            initial: 'd',
            exact: 'sin(2*pi*(x - t))',
          },
        },
      },
      flow: { physics: 'navier-stokes', time: 'steady', viscosity: 1, boundary: { all: { velocity: [1, 0] } } },
    },
    time: { end, step: 1 / 80 },
  });
  const [start, later] = await inTurn([0, 0.25], (end) => run(model(end)));
  expect(later.fields.d.error.max).toBeLessThan(0.02);
  expect(later.fields.c.error.max).toBeLessThan(0.03);
  expect(later.solver['flow.newtonIterations']).toBe(start.solver['flow.newtonIterations']);
  expect(later.solution.overlays.flow.name).toBe('u');
});

const HEATER = {
  physics: 'joule-heating',
  electricalConductivity: '1/(1 + T)',
  thermalConductivity: '1 + T',
  heatCapacity: 1,
  ambient: 0,
  elasticity: { youngModulus: 1, poissonRatio: 0.3, expansion: 0.01 },
  boundary: { left: { voltage: 2, temperature: 0, displacement: 0 }, right: { voltage: 0, cooling: 1 } },
};

describe('a restored run repeats the bits, whatever results were asked for', () => {
  const probe = { fields: { w: { diffusion: 0.1, reaction: 'T - w^2' } }, time: { step: 0.02 } };
  const flow = { physics: 'navier-stokes', viscosity: 0.1, force: [0, 'T'] };
  test.each([
    ['iterated', undefined],
    ['weighted', 0.05],
    ['parallel', 0.05],
  ])('%s', async (scheme, step) => {
    const parts = { heater: { ...HEATER, heatSource: '-w - dot(u, grad(T))' }, probe, flow };
    const settings = { physics: 'coupled', parts, coupling: { scheme }, time: { end: 1, step, tolerance: 0.02 } };
    const start = () =>
      startSimulation(settings, {
        mesh: rectangleMesh([0, 1], [0, 1], [2, 2]),
        formulas: new FormulaContext(),
        team: new Team(),
        warn() {},
      });
    const [unbroken, resumed] = [await start(), await start()];
    for (let i = 0; i < 3; i++) unbroken.advance(1);
    resumed.restore(structuredClone(unbroken.save()));
    for (let i = 0; i < 3; i++) {
      unbroken.frame();
      for (const simulation of [unbroken, resumed]) simulation.advance(1);
    }
    expect(resumed.frame()).toEqual(unbroken.frame());
    expect(resumed.measure()).toEqual(unbroken.measure());
  });
});

describe('Joule heating', () => {
  const heater = (keys) => ({ ...HEATER, domain: { shape: 'rectangle', divisions: [4, 2] }, ...keys });

  test('stores all the power in an insulated body, of which one region conducts', async () => {
    const { fields, quantities } = await run(
      heater({
        domain: { shape: 'rectangle', divisions: 2, regions: { wire: 'y < 0.5', sheath: 'rest' } },
        electricalConductivity: { wire: 3 },
        heatCapacity: 2,
        elasticity: undefined,
        boundary: { left: { currentDensity: 6 }, right: { voltage: 0 } },
        time: { end: 1, step: 0.5 },
      }),
    );
    expect(quantities.power).toBeCloseTo(6, 9);
    expect(fields.T.integral).toBeCloseTo(3, 7);
  });

  const WARM = { ambient: 1, boundary: { all: { voltage: 0, temperature: 11 } } };
  test.each([
    ['a plate', { shape: 'rectangle', divisions: 2 }, undefined, 0.05, 0],
    ['a long body', { shape: 'rectangle', divisions: 2 }, 'strain', 0.065, 0.1],
    ['a solid', { shape: 'box', divisions: 1 }, undefined, 0.05, 0],
  ])('lets %s without supports expand about its centre', async (_name, domain, plane, stretch, stress) => {
    const quantities = { stretch: { max: 'displacement[0]' } };
    const result = await run(heater({ ...WARM, domain, elasticity: { ...HEATER.elasticity, plane }, quantities }));
    expect(result.quantities.stretch).toBeCloseTo(stretch, 6);
    expect(Math.max(...valuesOf(result, 'vonMises'))).toBeCloseTo(stress, 6);
    expect(result.solution.overlays.displacement.name).toBe('displacement');
  });

  test.each([
    [{ time: { end: 1 }, heatCapacity: undefined }, /needs the key 'heatCapacity'/],
    [{ boundary: { left: { temperature: 0 } } }, /^boundary: needs a 'voltage'/],
    [{ boundary: { ...HEATER.boundary, tip: { cooling: 1 } } }, /^boundary.tip: unknown/],
    [{ boundary: { left: { voltage: 0, temperature: 0, cooling: 1 } } }, /^boundary.left.cooling: has no effect/],
    [{ elasticity: undefined }, /^boundary.left.displacement: needs the key 'elasticity'/],
    [{ elasticity: { ...HEATER.elasticity, poissonRatio: 0.7 } }, /^elasticity.poissonRatio: must be above -1/],
    [{ thermalConductivity: '1 + TT' }, /^thermalConductivity: .*did you mean 'T'/],
  ])('refuses %j', async (keys, message) => {
    await expect(run(heater(keys))).rejects.toThrow(message);
  });
});

test.each([
  [pair({}, { reaction: 'uu' }), /^parts.second.fields.v.reaction: .*did you mean 'u'/],
  [pair({}, { diffusion: '-u' }), /^parts.second.fields.v.diffusion: must not be negative/],
  [pair({}, { boundary: { left: { value: '1/(0.2 - t)^0.5' } } }), /^parts.second.fields.v.boundary.left.value: /],
  [pair({ definitions: { k: '1 + w' } }, { reaction: 'k' }), /^definitions.k: unknown/],
  [pair({ parameters: { v: 1 } }), /^parts.second.fields.v: 'v' is already the name of a parameter/],
  [pair({ parts: { a: { fields: { u } }, b: { fields: { u } } } }), /^parts.b.fields.u: 'u' is already a field of a/],
  [
    pair({ parts: { a: { fields: { u: { initial: 'v' } } }, b: { fields: { v } } } }),
    /^parts.a.fields.u.initial: .*listed earlier/,
  ],
  [pair({ parts: { a: { physics: 'wave', speed: 1 } } }), /^parts.a.physics: wave .* cannot be coupled/],
  [pair({ parts: { a: { fields: { w: {} }, discretization: 'mimetic' } } }), /^parts.a.discretization: parts exchange/],
  [pair({ parts: { a: { fields: { w: {} }, time: { step: 1 } } } }), /^parts.a.time.step: is longer than the model's/],
  [pair({ parts: {} }), /^parts: needs at least one/],
  [pair({ time: undefined, coupling: { scheme: 'strang' } }), /^coupling.scheme: 'strang' splits time steps/],
  [pair({ coupling: { weight: 0.3 } }), /^coupling.weight: only the scheme 'weighted'/],
  [pair({ time: { end: 1, step: -1 } }), /^time.step: must be positive/],
  [pair({ quantities: { q: { reaction: 'v', on: 'left' } } }), /^quantities.q: a reaction belongs/],
  [pair({ time: undefined, coupling: { sweeps: 2 } }), /the coupling of first and second does not converge/],
])('a faulty coupled model is refused with its place (%#)', async (model, message) => {
  await expect(run(model)).rejects.toThrow(message);
});

test('the actuator bends towards its cold arm', async () => {
  const { quantities, fields } = await run(loadModel('examples/heated-actuator.yaml', ['domain.size=4*um', 'time=']));
  expect(quantities.stroke / 4.6e-6).toBeCloseTo(1, 1);
  expect(fields.T.min).toBeCloseTo(300, 3);
});
