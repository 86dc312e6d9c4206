// Further ways in which users write the keys of a reaction-diffusion model.
import { expect, test } from 'vitest';
import { inTurn, run, valuesOf } from './support.ts';

const square = { shape: 'rectangle', divisions: 8 };
const halves = { ...square, regions: { west: 'x < 1/2', east: 'rest' } };
const time = { end: 0.1, step: 0.01 };

test('a membrane passes as much across a periodic seam as inside the domain', async () => {
  const side = (region, initial, flux) => ({ regions: [region], diffusion: 1, initial, boundary: { wall: { flux } } });
  const { fields, probes } = await run({
    domain: { ...halves, periodic: ['x'], interfaces: { wall: { between: ['west', 'east'] } } },
    fields: { u: side('west', 1, 'v - u'), v: side('east', 0, 'u - v') },
    time,
    decomposition: { layout: 'none' },
    output: { probes: { seam: [0.01, 0.5], middle: [0.49, 0.5] } },
  });
  expect(fields.u.integral + fields.v.integral).toBeCloseTo(0.5, 12);
  expect(probes.seam.u).toBeCloseTo(probes.middle.u, 10);
  expect(probes.seam.u).toBeLessThan(0.8);
});

test.each([undefined, { end: 'steady' }])(
  'finite differences take a diffusion by region, with time %o',
  async (time) => {
    const { probes } = await run({
      domain: halves,
      discretization: 'finite-difference',
      fields: { u: { diffusion: { west: 1, east: 3 }, boundary: { left: { value: 0 }, right: { value: 1 } } } },
      time,
      output: { probes: { middle: [0.5, 0.5] } },
    });
    expect(probes.middle.u).toBeCloseTo(3 / 4, 6);
  },
);

test('a run with boundary corrections reaches the steady state', async () => {
  const { fields } = await run({
    domain: square,
    discretization: 'finite-difference',
    fields: { u: { diffusion: 1, reaction: -2, exact: 'x^2', boundary: { all: { value: 'x^2' } } } },
    time: { end: 'steady', corrections: 'direct' },
  });
  expect(fields.u.error.max).toBeLessThan(1e-7);
});

test('a steady problem keeps what its reactions conserve', async () => {
  const { fields } = await run({
    domain: square,
    fields: { u: { diffusion: 1, reaction: 'v - 4*u', initial: 'x' }, v: { reaction: '4*u - v', initial: 2 } },
  });
  expect([fields.u.min, fields.v.max]).toEqual([expect.closeTo(0.5, 7), expect.closeTo(2, 7)]);
});

test('a list of diffusions is a diagonal tensor', async () => {
  const tensors = [
    [1, 'x'],
    [
      [1, 0],
      [0, 'x'],
    ],
  ];
  const [short, full] = await inTurn(tensors, (diffusion) =>
    run({ domain: square, fields: { u: { diffusion, initial: 'x*y' } }, time }),
  );
  expect(valuesOf(short, 'u')).toEqual(valuesOf(full, 'u'));
});

test('initial data may use the fields listed before them', async () => {
  const [u, v] = [{ initial: 'random()' }, { initial: '1 - u' }];
  const { fields } = await run({ domain: square, fields: { u, v }, time });
  expect(fields.u.integral + fields.v.integral).toBeCloseTo(1, 12);
  await expect(run({ domain: square, fields: { v, u }, time })).rejects.toThrow(/v.initial: 'u' is not known here/);
});

test.each([
  ['squares', [2, 4], 8],
  ['bands', [4, 1], 4],
])('%s take the blocks %o', async (layout, blocks, subdomains) => {
  const { decomposition, fields } = await run({
    domain: { ...square, divisions: 32 },
    fields: { u: { diffusion: 0.01, initial: 'x' } },
    time,
    decomposition: { layout, blocks },
  });
  expect(decomposition).toMatchObject({ blocks, subdomains });
  expect(fields.u.integral).toBeCloseTo(0.5, 12);
});

test('numbers name the sides and regions of a shape', async () => {
  const { fields } = await run({
    domain: {
      shape: 'polygon',
      points: [
        [0, 0],
        [1, 0],
        [1, 1],
        [0, 1],
      ],
      sides: [1, 2, 3, 4],
      region: 7,
      size: 0.3,
    },
    fields: { u: { diffusion: { 7: 1 }, exact: 'x', boundary: { 4: { value: 0 }, 2: { value: 1 } } } },
  });
  expect(fields.u.error.max).toBeLessThan(1e-10);
});
