import { readdirSync } from 'node:fs';
import { loadModel } from '@partita/model';
import { expect, test } from 'vitest';
import { run, valuesOf } from './support.ts';

const example = (name, ...changes) => loadModel(`examples/${name}.yaml`, changes);

test.each(readdirSync('examples').filter((file) => file.endsWith('.yaml')))(
  '%s is a valid model with a title',
  (file) => {
    expect(loadModel(`examples/${file}`).title).toMatch(/\w/);
  },
);

/** The root mean square wavenumber of a field, from its differences along the edges of the mesh. */
function wavenumber(result, name) {
  const { points, cells, spaceDimension: space, cellDimension: dimension } = result.solution.mesh;
  const u = valuesOf(result, name);
  const mean = result.fields[name].integral / result.mesh.measure;
  let [slopes, squares] = [0, 0];
  for (let corner = 0; corner < cells.length; corner++) {
    const [a, b] = [cells[corner], cells[corner % (dimension + 1) === 0 ? corner + dimension : corner - 1]];
    const length = Math.hypot(
      ...Array.from({ length: space }, (_, k) => points[a * space + k] - points[b * space + k]),
    );
    slopes += dimension * ((u[a] - u[b]) / length) ** 2;
    squares += (u[a] - mean) ** 2;
  }
  return Math.sqrt(slopes / squares);
}

test.each([
  ['brusselator', 'u', ['domain.radius=20', 'time.end=20'], Math.sqrt(4.5 / Math.sqrt(2 * 16))],
  ['fish-stripes', 'pigment', ['domain.size=2.5', 'time.end=12'], Math.sqrt(4.5 / Math.sqrt(7 * 56))],
  [
    'solid-pattern',
    'u',
    ['domain={ shape: box, x: [0, 14], y: [0, 14], z: [0, 14], size: 1 }', 'time.end=10'],
    Math.sqrt(4.5 / Math.sqrt(2 * 16)),
  ],
  [
    'sphere-spots',
    'u',
    ['domain.size=0.04', 'time.end=0.5', 'time.step=1/1000'],
    Math.sqrt((100 * 0.9) / Math.sqrt(0.05)),
  ],
])("%s has Turing's wavenumber", async (name, field, changes, critical) => {
  const result = await run(example(name, ...changes));
  expect(result.warnings).toEqual([]);
  expect(result.fields[field].max - result.fields[field].min).toBeGreaterThan(2);
  expect(Math.abs(wavenumber(result, field) / critical - 1)).toBeLessThan(0.25);
});

test.each([
  ['fitzhugh-nagumo', 'voltage', ['domain.divisions=[160, 160]', 'time.step=1', 'time.end=700'], [150, 250], 0.5],
  ['three-species', 'rock', ['domain.size=6', 'time.step=0.5', 'time.end=250'], [100, 200], 0.3],
  [
    'oregonator',
    'activator',
    ['domain.radius=12', 'domain.size=0.6', 'time.end=12', 'time.tolerance=1e-3'],
    [-3, 5],
    0.3,
  ],
])('in %s, the waves come round again', async (name, field, changes, point, level) => {
  const nearest = ({ points }) => {
    const distances = Array.from({ length: points.length / 2 }, (_, i) =>
      Math.hypot(points[2 * i] - point[0], points[2 * i + 1] - point[1]),
    );
    return distances.indexOf(Math.min(...distances));
  };
  let [vertex, wasHigh, arrivals] = [undefined, true, 0];
  const onStep = ({ frame }) => {
    const { mesh, fields } = frame();
    vertex ??= nearest(mesh);
    const isHigh = fields.find(({ name }) => name === field).values[vertex] > level;
    if (isHigh && !wasHigh) arrivals++;
    wasHigh = isHigh;
  };
  const { warnings, solver } = await run(example(name, ...changes), { onStep });
  expect(arrivals).toBeGreaterThanOrEqual(2);
  expect(warnings).toEqual([]);
  expect(solver.reaction).toBe(name === 'oregonator' ? 'implicit' : 'explicit');
});

test('the Gray-Scott seeds grow', async () => {
  const coarse = (end) => run(example('gray-scott', 'domain.divisions=[120, 90]', `time.end=${end}`));
  expect((await coarse(1500)).fields.v.integral).toBeGreaterThan(5 * (await coarse(0)).fields.v.integral);
});

test('the membrane keeps the steady concentration in the cell down', async () => {
  const uptake = async (permeability) =>
    (await run(example('membrane', 'domain.size=0.1', 'time=', `parameters.permeability=${permeability}`))).fields
      .inside.integral;
  expect(await uptake(3)).toBeLessThan(0.9 * (await uptake(1e6)));
});

test('the flow carries the pattern downstream', async () => {
  const blob = ['reaction=0', 'initial=exp(-((x - 40)^2 + (y - 15)^2)/30)'].map(
    (entry) => `parts.pattern.fields.activator.${entry}`,
  );
  const moment = 'quantities={ moment: { cells: x*activator } }';
  const { fields, quantities } = await run(example('carried-pattern', 'domain.size=3', 'time.end=2', ...blob, moment));
  const speed = (quantities.moment / fields.activator.integral - 40) / 2;
  expect(speed).toBeGreaterThan(0.5);
  expect(speed).toBeLessThan(fields.u.max);
});
