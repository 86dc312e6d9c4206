import { loadModel } from '@partita/model';
import { describe, expect, test } from 'vitest';
import { inTurn, observedOrder, rmsDistance, run, valuesOf } from './support.ts';

const flow = (keys) => run({ physics: 'navier-stokes', viscosity: 1, ...keys });
const square = (divisions) => ({ shape: 'rectangle', divisions });
const lid = { top: { velocity: [1, 0] } };

/** A model whose force makes `U` and `P` the solution, for the density `r` and the viscosity `m`. */
function manufactured({ U, P, r = 1, m = 1 }, boundary = {}) {
  return {
    definitions: { U, P, r, m, stress: '2*m*sym(grad(U)) - P*I' },
    density: r,
    viscosity: m,
    force: 'r*(dt(U) + grad(U)*U) - div(stress)',
    boundary: { all: { velocity: 'U' }, ...boundary },
    velocity: { exact: 'U', initial: 'U' },
    pressure: { exact: 'P' },
  };
}

describe('steady flow', () => {
  test('has orders 3 and 2 with variable density and viscosity, and a traction', async () => {
    const solution = { U: ['sin(x)*cos(y)', '-cos(x)*sin(y)'], P: 'cos(x + 2*y)', r: '2 + x', m: 'exp(x*y)/10' };
    const model = manufactured(solution, { right: { traction: 'stress*n' } });
    const results = await inTurn([4, 8], (n) => flow({ ...model, domain: square(n) }));
    expect(observedOrder(results.map(({ fields }) => fields.u.error.l2))).toBeGreaterThan(2.8);
    expect(observedOrder(results.map(({ fields }) => fields.p.error.l2))).toBeGreaterThan(1.9);
  });

  test.each([1, '1 + 0*x'])(
    'gives Poiseuille flow and its wall forces exactly, with viscosity %s',
    async (viscosity) => {
      const { fields, quantities } = await flow({
        domain: square(3),
        viscosity,
        boundary: { left: { pressure: 8 }, right: 'outflow' },
        velocity: { exact: ['4*y*(1 - y)', 0] },
        quantities: { shear: { force: 'top', component: 'x' }, load: { force: 'top', component: 'y' } },
      });
      expect(fields.u.error.max).toBeLessThan(1e-9);
      expect(quantities.shear).toBeCloseTo(4, 8);
      expect(quantities.load).toBeCloseTo(4, 8);
    },
  );

  test('slips along slanted walls', async () => {
    const { fields } = await flow({
      domain: { ...square(4), map: ['0.8*x - 0.6*y', '0.6*x + 0.8*y'] },
      boundary: { left: { inflow: 1 }, right: 'outflow', all: 'slip' },
      velocity: { exact: [0.8, 0.6] },
    });
    expect(fields.u.error.max).toBeLessThan(1e-9);
  });

  const annulus = {
    shape: 'difference',
    shapes: [
      { shape: 'disk', radius: 2, boundary: 'outer' },
      { shape: 'disk', radius: 1, boundary: 'inner' },
    ],
    size: 0.3,
  };
  const turning = { velocity: ['-y', 'x'] };

  test('turns as a rigid body inside a round wall that slips', async () => {
    const boundary = { inner: turning, outer: 'slip' };
    const { fields } = await flow({ domain: annulus, boundary, velocity: { exact: turning.velocity } });
    expect(fields.u.error.max).toBeLessThan(2e-3);
  });

  test("has Couette's torque between cylinders", async () => {
    const quantities = { torque: { torque: 'inner' } };
    const result = await flow({ domain: annulus, boundary: { inner: turning }, quantities });
    expect(result.quantities.torque / ((-16 * Math.PI) / 3)).toBeCloseTo(1, 3);
  });

  test('rests under gravity, with a pressure of mean zero', async () => {
    const model = { domain: square(4), density: 1000, viscosity: 1e-3, gravity: [0, -10] };
    const { fields } = await flow({ ...model, pressure: { exact: '1e4*(0.5 - y)' } });
    expect(fields.u.max).toBeLessThan(1e-9);
    expect(fields.p.error.max).toBeLessThan(1e-7);
  });

  test('sticks to regions that it does not fill', async () => {
    const { fields } = await flow({
      domain: { shape: 'rectangle', y: [0, 2], divisions: [4, 8], periodic: ['x'], regions: { gap: 'y < 1' } },
      regions: ['gap'],
      force: [8, 0],
      velocity: { exact: ['4*y*(1 - y)', 0] },
    });
    expect(fields.u.error.max).toBeLessThan(1e-9);
  });

  test.each(['lu', 'gcg-mr'])('is exact for a quadratic flow in a box, by %s', async (method) => {
    const model = manufactured({ U: ['y^2', 'z^2', 'x^2'], P: 'x + y - 2*z' });
    const domain = { shape: 'box', divisions: 3 };
    const { fields } = await flow({ ...model, velocity: { exact: 'U' }, domain, solver: { method } });
    expect(fields.u.error.max).toBeLessThan(1e-7);
    expect(fields.p.error.max).toBeLessThan(1e-6);
  });

  test('refines where the error is', async () => {
    const { quantities } = await flow({ domain: square(4), boundary: lid, adapt: { refinements: 2 } });
    expect(quantities.unknowns).toBeGreaterThan(187);
  });
});

describe('unsteady flow', () => {
  test('lets the periodic Taylor-Green vortex decay, in automatic steps', async () => {
    const exact = ['exp(-t/5)*sin(x)*cos(y)', '-exp(-t/5)*cos(x)*sin(y)'];
    const { fields } = await flow({
      domain: { shape: 'rectangle', x: [0, '2*pi'], y: [0, '2*pi'], divisions: 12, periodic: ['x', 'y'] },
      viscosity: 0.1,
      velocity: { initial: exact, exact },
      time: { end: 1 },
    });
    expect(Object.keys(fields)).toEqual(['u', 'p']);
    expect(fields.u.error.max).toBeLessThan(0.02);
  });

  test.each(['splitting', 'coupled'])('carries its density round, by %s', async (scheme) => {
    const turning = ['-y', 'x'];
    const { quantities } = await flow({
      domain: { shape: 'disk', size: 0.4 },
      density: '2 + x',
      carryDensity: true,
      force: '-rho*[x, y]',
      boundary: { all: { velocity: turning } },
      velocity: { initial: turning },
      time: { end: 1, step: 0.05 },
      solver: { scheme },
      quantities: { miss: { max: 'abs(rho - 2 - x*cos(t) - y*sin(t))' } },
    });
    expect(quantities.miss).toBeLessThan(5e-3);
  });

  test('solves coupled the steps that are too long to split', async () => {
    const model = { domain: square(6), boundary: { top: { velocity: ['sin(t)', 0] } }, time: { end: 2, step: 0.5 } };
    const [auto, coupled, split] = await inTurn(['auto', 'coupled', 'splitting'], (scheme) =>
      flow({ ...model, solver: { scheme } }),
    );
    expect(rmsDistance(valuesOf(auto, 'u'), valuesOf(coupled, 'u'))).toBeLessThan(1e-3);
    expect(split.warnings.join()).toMatch(/splitting error/);
  });

  test.each([
    ['whose components are alike', {}],
    ['with a slip wall', { bottom: 'slip' }],
  ])('needs no iterations once it keeps the matrix of a flow %s', async (_, walls) => {
    const boundary = { top: { velocity: ['40*t*x*(1 - x)', 0] }, ...walls };
    const until = (end, scheme) =>
      flow({ domain: square(4), viscosity: 0.05, boundary, time: { end, step: 1e-3 }, solver: { scheme } });
    const [short, long] = await inTurn([0.04, 0.08], (end) => until(end, 'projection'));
    expect(long.solver.linearIterations).toBe(short.solver.linearIterations);
    expect(rmsDistance(valuesOf(long, 'u'), valuesOf(await until(0.08, 'coupled'), 'u'))).toBeLessThan(1e-4);
  });

  test('has the same bits on two threads', async () => {
    const model = loadModel('examples/vortex-street.yaml', ['parameters.h=0.05', 'time.end=0.02']);
    const [one, two] = await inTurn([1, 2], (threads) => run(model, { threads }));
    expect(valuesOf(two, 'u')).toEqual(valuesOf(one, 'u'));
  });
});

test.each([
  [{ boundary: { left: { inflow: 1 } } }, /boundary.*inflow exceeds the outflow by 0\.9/],
  [{ boundary: { left: { inflow: 't' } }, time: { end: 1, step: 0.5 } }, /inflow exceeds the outflow.* at t = /],
  [{ boundary: { lid: 'slip' } }, /unknown boundary 'lid'/],
  [{ boundary: { all: { inflow: 1 } } }, /needs a flat boundary/],
  [{ boundary: { left: { inflow: 1, pressure: 0 } } }, /exactly one of/],
  [{ viscosity: 'x - 0.5' }, /viscosity.*must be positive/],
  [{ density: 0 }, /density.*must be positive/],
  [{ gravity: -9.81 }, /gravity.*vector/],
  [{ solver: { scheme: 'splitting' } }, /the flow is steady/],
  [{ quantities: { lift: { force: 'top', component: 'z' } } }, /only x and y/],
])('%j is refused', async (keys, message) => {
  await expect(flow({ domain: square(4), ...keys })).rejects.toThrow(message);
});

test('automatic steps from rest under a growing force are not held down by the noise of splitting', async () => {
  const model = { domain: square(3), viscosity: 0.1, force: ['t*y', 0], time: { end: 1, tolerance: 1e-3 } };
  const [chosen, coupled] = [await flow(model), await flow({ ...model, solver: { scheme: 'coupled' } })];
  expect(chosen.steps).toBeLessThan(2 * coupled.steps);
  expect(chosen.fields.u.max / coupled.fields.u.max).toBeCloseTo(1, 2);
});
