import { loadModel, NumericalError } from '@partita/model';
import { expect, test } from 'vitest';
import { inTurn, rmsDistance, run, valuesOf } from './support.ts';

const diffusion = (initial, time, decomposition, divisions = 64) => ({
  domain: { shape: 'hexagon', divisions },
  fields: { u: { diffusion: 1, initial } },
  time,
  decomposition,
});
const BUMP = 'exp(-10*((x - 1/4)^2 + (y - 1/6)^2))';

test.each([1e-3, 1, 1e3])('the default layout is stable with a step of %d', async (step) => {
  const { fields } = await run(diffusion('random()', { end: 300 * step, step }, undefined, 32));
  expect(fields.u.min).toBeGreaterThan(-1);
  expect(fields.u.max).toBeLessThan(2);
});

test.each([
  [1 / 32, 1 / 400, 96],
  [1 / 16, 1 / 40, 64],
  [1 / 4, 1 / 40, 64],
])('squares with overlap %d and step %d are stopped before they ruin the run', async (overlap, step, divisions) => {
  let largest = 0;
  const model = diffusion(BUMP, { end: 2000 * step, step }, { layout: 'squares', blocks: 4, overlap }, divisions);
  const onStep = ({ measure }) => {
    largest = Math.max(largest, measure().fields.u.max);
  };
  const error = await run(model, { onStep }).catch((thrown) => thrown);
  expect(error).toBeInstanceOf(NumericalError);
  expect(error.message).toMatch(/unstable.*layout: bands/);
  expect(largest).toBeLessThan(1);
});

test("the paper's own four colours run to the end", async () => {
  const changes = ['decomposition={ layout: squares, blocks: 4, overlap: 1/8 }', 'domain.divisions=64'];
  const { status, warnings } = await run(loadModel('examples/schnakenberg-hexagon.yaml', changes));
  expect([status, warnings]).toEqual(['finished', []]);
});

test('a splitting error gives a warning only if it dominates', async () => {
  const [long, short, unsplit] = await inTurn(
    [
      diffusion(BUMP, { end: 1, step: 1 / 4 }),
      diffusion(BUMP, { end: 0.1, step: 1 / 1000 }),
      diffusion(BUMP, { end: 1, step: 1 / 4 }, { layout: 'none' }),
    ],
    run,
  );
  expect(long.warnings).toEqual([expect.stringMatching(/splitting error.*smaller time.step/)]);
  expect([short.warnings, unsplit.warnings]).toEqual([[], []]);
});

test('the splitting is not blamed for what an explicit reaction does to noise', async () => {
  const changes = ['parameters.a=5', 'parameters.b=7', 'domain.radius=20', 'time.end=1', 'time.step=0.04'];
  expect((await run(loadModel('examples/brusselator.yaml', changes))).warnings).toEqual([]);
});

test('rough data get a damped start, and smooth data do not', async () => {
  const time = { end: 20 / 400, step: 1 / 400 };
  const [automatic, undamped, reference, smooth] = await inTurn(
    [
      diffusion('2*random() - 1', time),
      diffusion('2*random() - 1', { ...time, damping: 0 }),
      diffusion('2*random() - 1', { ...time, step: 1 / 2000, method: 'bdf2' }),
      diffusion(BUMP, time),
    ],
    run,
  );
  const error = (result) => rmsDistance(valuesOf(result, 'u'), valuesOf(reference, 'u'));
  expect([automatic.solver.damping, smooth.solver.damping]).toEqual([2, 0]);
  expect(automatic.warnings).toEqual([]);
  expect(error(automatic)).toBeLessThan(2e-3);
  expect(error(undamped)).toBeGreaterThan(25 * error(automatic));
});

test.each([
  ['sqrt(1/2 - t - x) + 0*u', /reaction of u is not finite \(NaN\) at t = 0 and \(0\.\d+, .*root or logarithm/],
  ['-1e4*u^3', /of u is not finite.*at t = .* and \(.*step is probably too long/],
])('the reaction %s stops the run with its place and likely cause', async (reaction, message) => {
  const model = diffusion(1, { end: 1, step: 0.01 }, undefined, 8);
  await expect(run({ ...model, fields: { u: { ...model.fields.u, reaction } } }, { threads: 2 })).rejects.toThrow(
    message,
  );
});

test('an explicit reaction that is unstable but bounded gives a warning', async () => {
  const model = {
    ...diffusion(0, { end: 4, step: 0.1 }, undefined, 4),
    fields: { u: { reaction: '-25*sin(u)', initial: 0.1 } },
  };
  expect((await run(model)).warnings).toEqual([expect.stringMatching(/too long for the explicit reaction/)]);
});

test('a run that ends just short of an overflow does not count as finished', async () => {
  const model = {
    ...diffusion(0, { end: 0.02, step: 0.01 }, undefined, 2),
    fields: { u: { reaction: '-1e3*u^3', initial: 1 } },
  };
  await expect(run(model)).rejects.toThrow(/too long for the explicit reaction/);
});

test('a solution that blows up does not finish under automatic steps', async () => {
  const model = {
    ...diffusion(0, { end: 2 }, undefined, 2),
    fields: { u: { diffusion: 1, reaction: 'u^2', initial: 1 } },
  };
  await expect(run(model)).rejects.toThrow(/t = (1|0\.99)/);
});

const uniform = (fields, time) => ({ domain: { shape: 'rectangle', divisions: 2 }, fields, time });

test('a mildly unstable reaction that lets the fields grow does not count as finished', async () => {
  const model = uniform({ u: { reaction: '1000*(1 - u)' } }, { end: 0.1, step: 0.005 });
  await expect(run(model)).rejects.toThrow(/too long for the explicit reaction/);
});

test.each([{}, { reaction: 'implicit' }, { method: 'theta' }])(
  'a chain of products that start from zero gives no warning with %o',
  async (choice) => {
    const fields = { u: { reaction: 't^3' }, v: { reaction: 'u^2' }, w: { reaction: 'v - w' } };
    expect((await run(uniform(fields, { end: 0.1, step: 0.01, ...choice }))).warnings).toEqual([]);
  },
);

test.each([{ reaction: 'implicit' }, { method: 'backward-euler' }])(
  'growth that an implicit step cannot follow gives a warning with %o',
  async (choice) => {
    const model = uniform({ u: { reaction: '300*u', initial: 1 } }, { end: 0.05, step: 0.01, ...choice });
    expect((await run(model)).warnings).toEqual([expect.stringMatching(/grow faster than the step/)]);
  },
);

test('fields that grow for ever end a run to a steady state', async () => {
  const model = uniform({ u: { diffusion: 1, reaction: '1 + x' } }, { end: 'steady', maxSteps: 5000 });
  await expect(run(model)).rejects.toThrow(/grow in proportion to time/);
});

test('a long way to a steady state is not taken for endless growth', async () => {
  const { fields } = await run(uniform({ u: { reaction: '1e-12*(1 - u)' } }, { end: 'steady' }));
  expect(fields.u.max).toBeCloseTo(1, 6);
});

test('noise in time needs a given step, and noise in a diffusion stays as it is', async () => {
  await expect(run(uniform({ u: { reaction: 'random()' } }, { end: 1 }))).rejects.toThrow(/u.reaction: random/);
  const fields = { u: { diffusion: '1 + random()', initial: 'x' } };
  const [early, late] = await inTurn([0, 5], (start) =>
    run(uniform(fields, { start, end: start + 0.125, step: 1 / 64 })),
  );
  expect(late.fields.u.max).toBeCloseTo(early.fields.u.max, 12);
});

test.each([
  [{ discretization: 'finite-difference' }, {}],
  [{ decomposition: { layout: 'none' } }, { step: 0.01 }],
  [{}, { step: 0.01, method: 'theta' }],
])('smooth data vanish under a very fast diffusion with %o and %o', async (choice, time) => {
  const { fields } = await run({
    domain: { shape: 'rectangle', divisions: 32 },
    fields: { u: { diffusion: 1e8, initial: 'cos(pi*x)*cos(pi*y)' } },
    time: { end: 0.1, ...time },
    ...choice,
  });
  expect(fields.u.max - fields.u.min).toBeLessThan(1e-3);
});
