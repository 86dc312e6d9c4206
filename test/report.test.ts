import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { Packer } from '@partita/io';
import { cellMeasures, gridMesh } from '@partita/mesh';
import { expect, test } from 'vitest';
import { run, scratch, valuesOf } from './support.ts';
import { MARKUP, readReport, shownValues } from './viewing.ts';

const heat = (more = {}) => ({
  domain: { shape: 'rectangle', divisions: [12, 12] },
  fields: { u: { diffusion: 0.1, initial: 'cos(pi*x) + y' } },
  time: { end: 0.5, step: 0.05 },
  output: { every: 0.1, pictures: 'none' },
  ...more,
});

async function reportOf(model, options = {}) {
  const out = scratch();
  const result = await run(model, { out, ...options }).catch((error) => error);
  return { out, result, ...readReport(out) };
}

const placesOf = ({ points, origin, dimension }) => Array.from(points, (x, i) => origin[i % dimension] + x);
const largestGap = (a, b) => a.reduce((most, value, i) => Math.max(most, Math.abs(value - b[i])), 0);

test('the report holds the mesh, every frame, the subdomains and the history', async () => {
  const { result, surfaces, frames, run } = await reportOf(heat({ decomposition: { blocks: 2, overlap: 0.25 } }));
  expect(frames.map(({ time }) => time)).toEqual([0, 0.1, 0.2, 0.3, 0.4, 0.5]);
  expect(surfaces).toHaveLength(1);
  expect([...surfaces[0].triangles]).toEqual([...result.solution.mesh.cells]);
  expect(largestGap(placesOf(surfaces[0]), result.solution.mesh.points)).toBeLessThan(1e-7);
  expect(new Set(surfaces[0].colours)).toEqual(new Set([1, 2, 3]));
  const { max } = result.fields.u;
  const initial = shownValues(frames[0]);
  const places = placesOf(surfaces[0]);
  const exact = initial.map((_, i) => Math.cos(Math.PI * places[2 * i]) + places[2 * i + 1]);
  expect(largestGap(initial, exact)).toBeLessThan(3 / 2 ** 16);
  expect(largestGap(shownValues(frames[5]), valuesOf(result, 'u'))).toBeLessThan(1e-7);
  expect(run.status).toBe('finished');
  expect(run.history.rows[5][run.history.names.indexOf('u.max')]).toBe(max);
});

test('titles and names stay text', async () => {
  const probe = `=${MARKUP},\n`;
  const { out, run } = await reportOf(
    heat({ title: MARKUP, output: { pictures: 'none', probes: { [probe]: [0, 0] } } }),
  );
  expect(run.title).toBe(MARKUP);
  expect(run.history.names.at(-1)).toBe(`${probe}.u`);
  expect(readFileSync(join(out, 'report.html'), 'utf8')).not.toContain('<img');
});

test('a failed run has a report that says so, with the frames before the failure', async () => {
  const { result, run, frames } = await reportOf(heat({ fields: { u: { reaction: 'sqrt(0.22 - t)', initial: 1 } } }));
  expect(run).toMatchObject({ status: 'failed', error: result.message });
  expect(frames.map(({ time }) => time)).toEqual([0, 0.1, 0.2]);
});

test('after an interruption and a resume, the report and the GIF are those of an unbroken run', async () => {
  const model = heat({ output: { every: 0.25, pictures: 'none', gif: true } });
  const controller = new AbortController();
  const onStep = ({ steps }) => steps === 7 && controller.abort();
  const broken = await reportOf(model, { signal: controller.signal, onStep });
  expect(broken.run.status).toBe('interrupted');
  expect(broken.frames).toHaveLength(2);
  await run(model, { out: broken.out, resume: true });
  const whole = await reportOf(model);
  const contents = ({ out }, file) => readFileSync(join(out, file));
  for (const file of ['report.html', 'u.gif']) expect(contents(broken, file).equals(contents(whole, file))).toBe(true);
  // Each picture of a GIF starts with a graphic control extension.
  expect(contents(whole, 'u.gif').toString('latin1').split('\x00\x21\xf9\x04')).toHaveLength(1 + 3);
});

test('a stored report of version 1 can be read', () => {
  const { surfaces, frames, run } = readReport('test/fixtures/report-1');
  expect(placesOf(surfaces[0])).toEqual([0, 0, 1, 0, 0, 1, 1, 1].map((x) => expect.closeTo(x, 6)));
  expect([...shownValues(frames[0])]).toEqual([0, 1, 0, 1].map((x) => expect.closeTo(x, 12)));
  expect(run).toMatchObject({ title: 'Ramp', status: 'finished' });
});

test('a GIF needs frames', async () => {
  await expect(run(heat({ output: { gif: true } }))).rejects.toThrow(/output.gif: an animation needs frames/);
});

test('a long run is thinned to evenly spaced frames and the last', async () => {
  const time = { end: 203, step: 1 };
  const model = heat({
    domain: { shape: 'rectangle', divisions: [2, 2] },
    time,
    output: { every: 1, pictures: 'none' },
  });
  const { frames, run } = await reportOf(model);
  expect(run.stride).toBe(2);
  expect(frames.map((frame) => frame.time)).toEqual([...Array.from({ length: 102 }, (_, i) => 2 * i), 203]);
});

test('a large mesh is thinned, and keeps its area, its values and its true range', () => {
  const mesh = gridMesh(
    [
      [5e6, 5e6 + 2],
      [0, 1],
    ],
    [600, 300],
  );
  const values = mesh.points.filter((_, i) => i % 2 === 1);
  values[601 * 7 + 7] = 1 + 1e-6;
  const { surface, frame } = new Packer().pack({
    mesh,
    fields: [{ name: 'u', location: 'vertex', components: 1, values }],
  });
  expect(surface.thinned).toBe(true);
  expect(surface.triangles.length / 3).toBeLessThanOrEqual(200_000);
  expect(surface.triangles.length / 3).toBeGreaterThan(100_000);
  const points = Float64Array.from(placesOf(surface));
  const areas = cellMeasures({ ...mesh, grid: undefined, points, cells: Int32Array.from(surface.triangles) });
  expect(areas.reduce((sum, area) => sum + Math.abs(area))).toBeCloseTo(2, 3);
  const wrong = shownValues(frame).filter((value, i) => Math.abs(value - points[2 * i + 1]) > 1e-4);
  expect(wrong.length).toBeLessThanOrEqual(1);
  expect(frame.fields[0].range).toEqual([0, 1 + 1e-6]);
});

test.each([
  ['a plane', { shape: 'rectangle', divisions: [2, 2] }],
  ['a solid', { shape: 'box', divisions: [2, 2, 3] }],
])('a quadratic field on %s is exact at all points that are shown', async (_, domain) => {
  const { surfaces, frames } = await reportOf({
    physics: 'weak-form',
    domain,
    fields: { u: { element: 'P2', test: 'v' } },
    residual: { cells: '(u - x*x - x*y)*v' },
    output: { pictures: 'none' },
  });
  const [{ dimension, quartered }] = surfaces;
  const places = placesOf(surfaces[0]);
  const shown = shownValues(frames[0]);
  const exact = shown.map((_, i) => places[dimension * i] * (places[dimension * i] + places[dimension * i + 1]));
  expect(quartered).toBe(true);
  expect(largestGap(shown, exact)).toBeLessThan(1e-4);
});
