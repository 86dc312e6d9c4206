import { withSession } from '@partita/model';
import { describe, expect, test } from 'vitest';
import { curvedGridModel } from '../packages/verification/src/papers/arraras2009.ts';
import { inTurn, observedOrder, rmsDistance, run, valuesOf } from './support.ts';

const FORMS = ['symmetric', 'consistent', 'paper'];
const square = (n, rest = {}) => ({ shape: 'rectangle', divisions: [n, n], ...rest });
const curved = (n) => curvedGridModel(n + 1, { end: 1 }).domain;
const ring = (n) => ({
  shape: 'transfinite',
  bottom: ['1 + s', 0],
  top: [0, '1 + s'],
  left: ['cos(pi*s/2)', 'sin(pi*s/2)'],
  right: ['2*cos(pi*s/2)', '2*sin(pi*s/2)'],
  divisions: [n, n],
});
const model = (domain, fields, rest = {}) => ({ discretization: 'mimetic', domain, fields, ...rest });
const tensor = (factor) => [
  [`2*${factor}`, factor],
  [factor, `3*${factor}`],
];
const BUMP = 'exp(-30*((x - 0.4)^2 + (y - 0.5)^2))';
const SQUARES = { layout: 'squares', blocks: 2 };

describe('accuracy', () => {
  const W = 'exp(x + y/2)';
  const steady = {
    diffusion: tensor('(1 + u)'),
    reaction: `-3.75*(1 + 2*${W})*${W}`,
    initial: 2,
    exact: W,
    boundary: {
      all: { value: W },
      right: { flux: `2.5*(1 + ${W})*${W}` },
      top: { flux: `2.5*(1 + u)*u - 20*(u - ${W})` },
    },
  };

  test.each(FORMS)('%s: order 2 with a nonlinear tensor and value, flux and Robin sides', async (form) => {
    const output = { probes: { p: [0.5, 0.25] } };
    const results = await inTurn([16, 32], (n) => run(model(curved(n), { u: steady }, { mimetic: { form }, output })));
    expect(observedOrder(results.map(({ fields }) => fields.u.error.l2))).toBeGreaterThan(1.85);
    expect(results[1].probes.p.u).toBeCloseTo(Math.exp(0.625), 2);
    expect(results[1].solver.iterations).toBeLessThan(10);
    expect(results[1].warnings).toEqual([]);
  });

  test("the default has order 2 in space on the paper's problem", async () => {
    const errors = await inTurn([17, 33], async (points) => {
      const { mimetic, decomposition, ...usual } = curvedGridModel(points, { end: 0.004, step: 4e-4 });
      return (await run(usual)).fields.u.error.l2;
    });
    expect(observedOrder(errors)).toBeGreaterThan(1.9);
  });

  test.each([
    ['paper', 'fsrk'],
    ['paper', 'hundsdorfer-verwer'],
    ['symmetric', 'fsrk'],
    ['symmetric', 'modified-douglas'],
    ['finite-element', 'fsrk'],
  ])('%s, %s: order 2 in time with four colours and moving boundary values', async (form, method) => {
    const [coarse, middle, fine] = await inTurn([20, 40, 80], async (steps) => {
      const { mimetic: _, ...given } = curvedGridModel(13, { end: 0.002, step: 0.002 / steps, method });
      given.fields.u.boundary = { all: { value: '1e4*t^2*x' } };
      const choice = FORMS.includes(form) ? { mimetic: { form } } : { discretization: form };
      return valuesOf(await run({ ...given, ...choice }), 'u');
    });
    expect(observedOrder([rmsDistance(coarse, middle), rmsDistance(middle, fine)])).toBeGreaterThan(1.85);
  });

  test.each(FORMS)('%s: order 2 between four curves, and on their mirror image', async (form) => {
    const u = { diffusion: 1, exact: 'log(hypot(x, y))', boundary: { left: { value: 0 }, right: { flux: 0.5 } } };
    const mirrored = (n) => square(n, { map: ['-(1 + x)*cos(pi*y/2)', '(1 + x)*sin(pi*y/2)'] });
    const errorOn = async (domain) => (await run(model(domain, { u }, { mimetic: { form } }))).fields.u.error.l2;
    const errors = await inTurn([ring(8), ring(16), mirrored(16)], errorOn);
    expect(observedOrder(errors.slice(0, 2))).toBeGreaterThan(1.9);
    expect(errors[2]).toBeCloseTo(errors[1], 10);
  });

  test('layers are exact, on a strip of one row too', async () => {
    const u = {
      diffusion: { soft: 1, default: 1000 },
      boundary: { left: { value: 0 }, right: { flux: 1 } },
      exact: 'if(x < 0.5, x, 0.5 + (x - 0.5)/1000)',
    };
    for (const rows of [1, 5]) {
      const domain = { shape: 'rectangle', divisions: [8, rows], regions: { soft: 'x < 0.5' } };
      const { fields, probes } = await run(model(domain, { u }, { output: { probes: { p: [0.3, 0.7] } } }));
      expect(fields.u.error.max).toBeLessThan(1e-10);
      expect(probes.p.u).toBeCloseTo(0.3, 10);
    }
  });

  test('on a rough grid the default warns, and the consistent form is exact for a linear solution', async () => {
    const map = ['x + if(x > 0 and x < 1, (random() - 0.5)/24, 0)', 'y + if(y > 0 and y < 1, (random() - 0.5)/24, 0)'];
    const u = { diffusion: tensor('1'), exact: 'x - 2*y', boundary: { all: { value: 'x - 2*y' }, top: { flux: -5 } } };
    expect((await run(model(square(12, { map }), { u }))).warnings.join()).toContain('mimetic.form: consistent');
    const { fields } = await run(model(square(12, { map }), { u }, { mimetic: { form: 'consistent' } }));
    expect(fields.u.error.max).toBeLessThan(1e-11);
  });

  test('diffusion along one direction only crosses a curved grid, where the consistent form warns', async () => {
    const u = {
      diffusion: [
        [1, 0],
        [0, 0],
      ],
      initial: 'cos(pi*x)*cos(pi*y)',
      exact: 'exp(-pi^2*t)*cos(pi*x)*cos(pi*y)',
    };
    const given = model(curved(16), { u }, { time: { end: 0.1, step: 0.005 } });
    expect((await run(given)).fields.u.error.l2).toBeLessThan(0.01);
    expect((await run({ ...given, mimetic: { form: 'consistent' } })).warnings.join()).toContain('may be unstable');
  });

  test.each([30, 45])("the paper's interpolation serves a grid that is turned by %d degrees", async (degrees) => {
    const [c, s] = [Math.cos, Math.sin].map((f) => f((degrees * Math.PI) / 180));
    const u = { ...steady, boundary: { all: { value: W } } };
    const domain = square(12, { map: [`${c}*x - ${s}*y`, `${s}*x + ${c}*y`] });
    expect((await run(model(domain, { u }, { mimetic: { form: 'paper' } }))).fields.u.error.l2).toBeLessThan(4e-3);
  });

  test('a periodic grid closes into a ring', async () => {
    const u = { diffusion: 1, exact: 'x*y', boundary: { all: { value: 'x*y' } } };
    const map = ['(1 + x)*cos(2*pi*y)', '(1 + x)*sin(2*pi*y)'];
    const errors = await inTurn([6, 12], async (n) => {
      const domain = { shape: 'rectangle', divisions: [n, 6 * n], periodic: ['y'], map };
      return (await run(model(domain, { u }))).fields.u.error.l2;
    });
    expect(observedOrder(errors)).toBeGreaterThan(1.9);
  });

  test('the front of the porous medium equation moves as Barenblatt found', async () => {
    const exact = 'max(0, 0.05/sqrt(t) - ((x - 0.5)^2 + (y - 0.5)^2)/(16*t))';
    const u = { diffusion: '2*u', initial: exact, exact };
    const { fields } = await run(model(curved(32), { u }, { time: { start: 0.004, end: 0.03, step: 2e-4 } }));
    expect(fields.u.error.l2).toBeLessThan(3e-3);
  });
});

describe('invariants', () => {
  const fields = {
    u: { diffusion: tensor('(0.1 + u^2*v)/4'), initial: BUMP, boundary: { left: { flux: 2 } } },
    v: { diffusion: '0.1*(1 + u)', initial: 'x', reaction: 'w - v' },
    w: { initial: 1, reaction: 'v - w' },
  };

  test.each([
    ['modified-douglas', {}],
    ['fsrk', SQUARES],
    ['hundsdorfer-verwer', SQUARES],
    ['bdf2', {}],
  ])('%s conserves what flows and reacts', async (method, decomposition) => {
    const totals = [];
    const onStep = ({ time, measure }) => {
      const { u, v, w } = measure().fields;
      totals.push([u.integral - 2 * time, v.integral + w.integral]);
    };
    await run(model(curved(12), fields, { time: { end: 0.02, step: 0.002, method }, decomposition }), { onStep });
    for (const k of [0, 1]) expect(totals.at(-1)[k]).toBeCloseTo(totals[0][k], method === 'bdf2' ? 9 : 13);
  });

  test("a checkerboard dies in the default form, and survives in the paper's", async () => {
    const u = { diffusion: 1, initial: 'sign(sin(16*pi*x)*sin(16*pi*y))', boundary: { all: { value: 0 } } };
    const time = { end: 0.02, step: 0.001, method: 'backward-euler' };
    expect((await run(model(square(16), { u }, { time }))).fields.u.max).toBeLessThan(1e-3);
    expect((await run(model(square(16), { u }, { time, mimetic: { form: 'paper' } }))).fields.u.max).toBeGreaterThan(
      0.5,
    );
  });

  test.each([{ form: 'symmetric' }, { form: 'paper' }, undefined])(
    'with two colours on a linear problem, fsrk is Peaceman-Rachford (%o)',
    async (mimetic) => {
      const u = { diffusion: tensor('(1 + x)'), initial: BUMP, boundary: { left: { value: 'sin(50*t)*y' } } };
      const discretization = mimetic ? 'mimetic' : 'finite-element';
      const [fsrk, peaceman, other] = await inTurn(['fsrk', 'peaceman-rachford', 'craig-sneyd'], async (method) => {
        const time = { end: 0.01, step: 0.002, method, damping: 0 };
        return valuesOf(await run(model(curved(16), { u }, { discretization, mimetic, time })), 'u');
      });
      expect(rmsDistance(fsrk, peaceman)).toBeLessThan(1e-13);
      expect(rmsDistance(fsrk, other)).toBeGreaterThan(1e-8);
    },
  );

  test.each([
    ['paper', 0.002],
    ['symmetric', undefined],
  ])('%s: the bits are the same on two threads, and after a restore', async (form, step) => {
    const time = { end: 0.02, step, tolerance: step ? undefined : 1e-3, method: 'fsrk' };
    const given = model(curved(20), fields, { mimetic: { form }, time, decomposition: { layout: 'squares' } });
    const finish = (simulation) => {
      while (!simulation.clock.finished) simulation.advance(Number.POSITIVE_INFINITY);
      return simulation.frame().fields;
    };
    const [snapshot, whole] = await withSession(given, { threads: 1 }, ({ simulation }) => {
      for (let k = 0; k < 3; k++) simulation.advance(Number.POSITIVE_INFINITY);
      return [simulation.save(), finish(simulation)];
    });
    const resumed = await withSession(given, { threads: 2 }, ({ simulation }) => {
      simulation.restore(snapshot);
      return finish(simulation);
    });
    expect(resumed).toEqual(whole);
  });

  test('both triangles of a grid cell show its value', async () => {
    const { solution } = await run(model(curved(6), fields, { time: { end: 0.001 } }));
    const { location, values } = solution.fields[0];
    expect([location, values.length, new Set(values).size]).toEqual(['cell', 72, 36]);
    expect(values.filter((_, k) => k % 2 === 0)).toEqual(values.filter((_, k) => k % 2 === 1));
  });
});

test('a step that is too long for the linearization is named', async () => {
  const u = { diffusion: '0.01 + u^2', initial: 'sin(pi*x)*sin(pi*y)', boundary: { all: { value: 0 } } };
  const spread = (step, end, mimetic) =>
    run(model(square(24), { u }, { time: { end, step, method: 'fsrk' }, mimetic }));
  expect((await spread(0.001, 0.02)).warnings).toEqual([]);
  expect((await spread(0.05, 0.1)).warnings.join()).toContain('too long for the linearized diffusion');
  await expect(spread(0.05, 1)).rejects.toThrow('too long for the linearized diffusion');
  expect((await spread(0.05, 1, { linearized: false })).fields.u.max).toBeCloseTo(0.26, 1);
});

describe('refusals', () => {
  const u = { diffusion: 1, boundary: { left: { value: 1 } } };
  const halves = square(4, { regions: { a: 'x < 0.5', b: 'x > 0.5' }, interfaces: { wall: { between: ['a', 'b'] } } });
  test.each([
    [model({ shape: 'disk' }, { u: { diffusion: 1 } }), /discretization.*logically rectangular/],
    [model({ shape: 'interval' }, { u }), /in the plane/],
    [model(square(4), { u: { ...u, velocity: [1, 0] } }), /fields.u.velocity.*no velocity/],
    [model(halves, { u: { ...u, regions: ['a'] } }), /fields.u.regions.*some regions only/],
    [model(halves, { u: { ...u, boundary: { wall: { value: 0 } } } }), /boundary.wall.*inside the domain/],
    [model(square(4, { periodic: ['y'] }), { u }, { mimetic: { form: 'paper' } }), /mimetic.form.*periodic/],
    [model(square(4), { u }, { mimetic: { linearized: true } }), /needs a splitting method/],
    [model(square(4), { u }, { discretization: 'finite-element', mimetic: {} }), /needs 'discretization: mimetic'/],
    [model(square(4), { u }, { time: { end: 1 }, decomposition: { layout: 'directions' } }), /finite-difference/],
    [model(square(4), { u: { ...u, diffusion: 'x - 0.5' } }), /diffusion is negative/],
    [model(square(4), { u: { ...u, boundary: { left: { value: '1/x' } } } }), /left.value is Infinity/],
    [model(square(8, { map: ['x + 0.3*sin(2*pi*x)', 'y'] }), { u }), /domain.map.*folded.*near \(/],
    [model({ ...ring(8), top: ['3*sin(pi*s)', '1 + s'] }, { u }), /domain.*folded.*near \(/],
  ])('case %#', async (given, message) => {
    await expect(run(given)).rejects.toThrow(message);
  });
});
