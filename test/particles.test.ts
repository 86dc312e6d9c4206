import { describe, expect, test } from 'vitest';
import { run } from './support.ts';

const model = (keys) => ({ physics: 'particles', viscosity: 0.05, time: { end: 0, step: 0.1 }, ...keys });
const square = (n, more = {}) => ({ shape: 'rectangle', x: [-1, 1], y: [-1, 1], divisions: [n, n], ...more });
const shear = { viscosity: 1, velocity: { initial: ['y', 0] }, boundary: { all: { velocity: ['y', 0] } } };

test('a neutral disk in a shear flow turns at half the shear rate, and stays where it is', async () => {
  const { quantities, warnings } = await run(
    model({
      ...shear,
      domain: { shape: 'disk', radius: 1, size: '0.035 + 0.4*max(0, hypot(x, y) - 0.13)' },
      particles: [{ centre: [0, 0], radius: 0.1 }],
      time: { end: 0.2, step: 0.025 },
    }),
  );
  expect(warnings).toEqual([]);
  expect(quantities.spin1).toBeCloseTo(-0.5, 1.7);
  expect(Math.hypot(quantities.x1, quantities.y1)).toBeLessThan(1e-3);
});

test('a disk drifts through periodic sides, and is drawn inside the domain', async () => {
  const { quantities, solution } = await run(
    model({
      domain: square(12, { periodic: ['x'] }),
      velocity: { initial: [1, 0] },
      boundary: { all: 'slip' },
      particles: [{ centre: [0.8, 0.1], radius: 0.4, density: 3, velocity: [1, 0] }],
      quantities: { travelled: 'x1 - 0.8' },
      time: { end: 0.6, step: 0.1 },
    }),
  );
  expect(quantities.travelled).toBeCloseTo(0.6, 8);
  expect(solution.overlays.disks[0].centre[0]).toBeCloseTo(-0.6, 8);
});

test('light and heavy disks meet each other, a round wall and a corner, and pass through none', async () => {
  const radius = 0.25;
  const gaps = [];
  const { quantities } = await run(
    model({
      domain: {
        shape: 'difference',
        shapes: [
          { shape: 'disk', radius: 1 },
          { shape: 'rectangle', x: [-2, -0.3], y: [0.4, 2] },
        ],
        size: 0.16,
      },
      gravity: [0, -10],
      particles: [
        { centre: [0.4, 0.2], radius, density: 100 },
        { centre: [0.35, -0.45], radius, density: 2 },
        { centre: [-0.35, 0], radius, density: 0.01 },
      ],
      time: { end: 0.8, step: 0.04 },
    }),
    {
      onStep({ measure }) {
        const { x1, y1, x2, y2, x3, y3 } = measure().quantities;
        gaps.push([
          Math.hypot(x1 - x2, y1 - y2) - 2 * radius,
          1 - Math.max(Math.hypot(x1, y1), Math.hypot(x2, y2)) - radius,
          Math.hypot(Math.max(x3 + 0.3, 0), Math.max(0.4 - y3, 0)) - radius,
        ]);
      },
    },
  );
  for (const k of [0, 1, 2]) {
    const least = Math.min(...gaps.map((step) => step[k]));
    expect(least).toBeGreaterThan(0.05 * radius);
    expect(least).toBeLessThan(0.2 * radius);
    expect(quantities.minGap).toBeLessThan(least + 1e-9);
  }
});

test('a collision keeps the momentum', async () => {
  const { quantities } = await run(
    model({
      domain: square(12, { periodic: ['x', 'y'] }),
      particles: [
        { centre: [-0.45, 0], radius: 0.35, density: 3000, velocity: [1, 0] },
        { centre: [0.45, 0], radius: 0.35, density: 1000 },
      ],
      time: { end: 0.8, step: 0.05 },
    }),
  );
  expect(quantities.vx1).toBeCloseTo(0.75, 1.5);
  expect(quantities.vx2).toBeCloseTo(0.75, 1.5);
  expect(3 * quantities.vx1 + quantities.vx2).toBeCloseTo(3, 1.5);
});

test('as a part of a coupling, the flow lifts a disk where it is warm, and carries the heat', async () => {
  const { quantities } = await run({
    physics: 'coupled',
    domain: square(10),
    parts: {
      flow: { physics: 'particles', viscosity: 0.1, force: [0, 'T'], particles: [{ centre: [0, 0], radius: 0.45 }] },
      heat: { fields: { T: { diffusion: 0.01, velocity: 'u', initial: '5*exp(-5*(x^2 + y^2))' } } },
    },
    quantities: { moment: { cells: 'y*T' }, heat: { cells: 'T' }, lead: 'y1*heat/moment' },
    time: { end: 0.3, step: 0.05 },
  });
  expect(quantities.y1).toBeGreaterThan(0.02);
  expect(quantities.lead).toBeGreaterThan(1);
  expect(quantities.lead).toBeLessThan(2);
});

describe('bad input', () => {
  const disk = (centre, radius = 0.4) => ({ centre, radius });
  const start = (keys) => run(model({ domain: square(12), particles: [disk([0, 0])], ...keys }));

  test.each([
    [{ particles: [disk([-0.3, 0]), disk([0.3, 0])] }, /particle 2 overlaps particle 1 by 0.2/, 'particles.1.centre'],
    [{ particles: [disk([0.7, 0])] }, /particle 1 overlaps the boundary by 0.1/, 'particles.0.centre'],
    [{ particles: [disk([0, -0.6])] }, /too close to the boundary/, 'particles.0.centre'],
    [{ particles: [disk([3, 0])] }, /outside the domain/, 'particles.0.centre'],
    [{ particles: [disk([0, 0, 0])] }, /needs 2 coordinates/, 'particles.0.centre'],
    [{ particles: [disk([0, 0], 0.1)] }, /cells across/, 'particles.0'],
    [{ particles: [] }, /at least one/, 'particles'],
    [{ gap: 1e-6 }, /must be at least 0.004/, 'gap'],
    [{ time: { end: 1 } }, /need a 'step'/, 'time'],
    [{ quantities: { x1: 1 } }, /exists already/, 'quantities.x1'],
    [{ domain: { shape: 'box', divisions: [2, 2, 2] } }, /plane domain/, 'domain'],
  ])('%j is refused', async (keys, reason, path) => {
    const error = await start(keys).catch((failure) => failure);
    expect(error.message).toMatch(reason);
    expect(error.place.path.join('.')).toBe(path);
  });

  test('a particle that an outflow holds back is warned of', async () => {
    const { warnings, quantities } = await start({
      boundary: { left: { inflow: '1 - y^2' }, right: 'outflow' },
      particles: [disk([0.45, 0])],
      time: { end: 0.5, step: 0.1 },
    });
    expect(warnings).toEqual([expect.stringMatching(/particle 1 has reached an opening/)]);
    expect(quantities.x1).toBeLessThan(0.6);
  });

  test('a barely resolved particle is warned of', async () => {
    expect((await start({ particles: [disk([0, 0], 0.25)] })).warnings).toEqual([
      expect.stringMatching(/cells across/),
    ]);
  });
});
