import { mkdirSync, readdirSync, readFileSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { get } from 'node:http';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { RESUMABLE } from './resumable.ts';
import { run, scratch } from './support.ts';
import { GROWTH, shownValues, view, viewPaused } from './viewing.ts';

const statusOf = (url, headers = {}) =>
  new Promise((resolve) => get(url, { headers }, (response) => resolve(response.resume().statusCode)));
const rangeOf = ({ frames }) => frames.at(-1).fields[0].range;
const SQUARE = '<svg xmlns="http://www.w3.org/2000/svg"><rect width="1" height="1"/></svg>';

test('the server answers only on loopback, to its own host and page, and with the token', async () => {
  const { url, at, next } = await viewPaused(GROWTH);
  const { hostname, port, origin } = new URL(url);
  expect(hostname).toBe('127.0.0.1');
  expect(await statusOf(url)).toBe(200);
  expect(await statusOf(url, { host: `localhost:${port}`, origin: `http://localhost:${port}` })).toBe(200);
  for (const address of [origin, `${origin}/next`, `${url}0`, url.replace(/.$/, 'z')]) {
    expect(await statusOf(address)).toBe(403);
  }
  for (const headers of [{ host: `example.test:${port}` }, { origin: 'http://example.test' }, { origin: 'null' }]) {
    expect(await statusOf(url, headers)).toBe(403);
  }
  expect(await statusOf(at('model.yaml'))).toBe(404);
  expect((await fetch(`${origin}/command`, { method: 'POST', body: '{"kind":"step"}' })).status).toBe(403);
  expect((await next()).frames.at(-1).time).toBe(0);
  await expect(view(scratch(), {})).rejects.toThrow(/no results folder/);
  await expect(viewPaused(GROWTH, { port: Number(port) })).rejects.toThrow(/another program uses it/);
});

test('malformed commands are refused, and the run goes on', async () => {
  const { send, next } = await viewPaused(GROWTH);
  const stroke = { kind: 'paint', field: 'u', value: 1, radius: 1, points: [[0, 0]] };
  for (const command of [
    null,
    { kind: 'constructor' },
    { kind: 'set', name: 'a', value: '1' },
    { kind: 'set', name: 'c', value: 1 },
    { kind: 'save', text: 5 },
    { kind: 'apply', text: 'x'.repeat(3e6) },
    { ...stroke, field: 'w' },
    { ...stroke, radius: 0 },
    { ...stroke, points: [[null]] },
  ]) {
    expect((await send(command)).problem.message).toBeTruthy();
  }
  expect(rangeOf(await next())).toEqual([0, 1]);
});

test('an edited model cannot name a file outside its folder', async () => {
  const root = scratch({ 'outside.svg': SQUARE });
  const folder = join(root, 'model');
  mkdirSync(folder);
  await run(RESUMABLE['fixed steps'], { out: join(root, 'earlier') });
  const series = '<VTKFile><Collection><DataSet file="../earlier/frames/fields-0000.vtu"/></Collection></VTKFile>';
  for (const [name, text] of Object.entries({ 'model.yaml': GROWTH, 'inside.svg': SQUARE, 'series.pvd': series })) {
    writeFileSync(join(folder, name), text);
  }
  symlinkSync(join(root, 'outside.svg'), join(folder, 'link.svg'));
  symlinkSync(root, join(folder, 'up'));
  const { send } = await view(join(folder, 'model.yaml'));
  const withDomain = (file) => GROWTH.replace(/domain.*/, `domain: { file: ${file}, size: 0.3 }`);
  const texts = [
    ...['../outside.svg', '../missing.svg', join(root, 'outside.svg'), 'link.svg', 'up/outside.svg'].map(withDomain),
    ...['../earlier', 'up/earlier', 'series.pvd'].map((file) =>
      GROWTH.replace('initial: x', `initial: { file: ${file} }`),
    ),
  ];
  for (const text of texts) expect((await send({ kind: 'apply', text })).problem.message).toMatch(/lies outside/);
  expect(await send({ kind: 'apply', text: withDomain('inside.svg') })).toEqual({});
});

test('a parameter changes from the present state on, and saving keeps comments and line ends', async () => {
  const original = GROWTH.replaceAll('\n', '\r\n');
  const { send, next, file, folder } = await viewPaused(original, { threads: 2 });
  await send({ kind: 'step' });
  await send({ kind: 'set', name: 'a', value: 50 });
  await send({ kind: 'step' });
  const seen = await next();
  expect(seen.frames.at(-1).time).toBeCloseTo(0.002, 12);
  expect(rangeOf(seen)[0]).toBeCloseTo(0.051, 6);
  expect(seen.run.controls).toMatchObject({
    parameters: [
      ['a', 50],
      ['b', 100],
    ],
    saved: false,
  });
  await send({ kind: 'save' });
  expect(readFileSync(file, 'utf8')).toBe(original.replace('a: 1', 'a: 50'));
  expect(readdirSync(folder)).toEqual(['model.yaml']);

  writeFileSync(file, '# Changed elsewhere.');
  expect((await send({ kind: 'save' })).problem.message).toMatch(/changed by another program/);
  expect(readFileSync(file, 'utf8')).toBe('# Changed elsewhere.');
});

test('a wrong text is refused with its place, and neither replaces the run nor is saved', async () => {
  const { send, next, file } = await viewPaused(GROWTH);
  await send({ kind: 'step' });
  const { problem } = await send({ kind: 'save', text: GROWTH.replace('reaction: a', 'reaction: a*zz') });
  expect(problem).toMatchObject({ line: 8, column: 37, message: expect.stringContaining("'zz'") });
  expect((await next()).frames.at(-1).time).toBe(0.001);
  expect(readFileSync(file, 'utf8')).toBe(GROWTH);
});

test('a failure is told, and a restart recovers from it', async () => {
  const { send, next } = await viewPaused(GROWTH.replace('reaction: a', 'reaction: sqrt(0.0015 - t)'));
  for (let i = 0; i < 3; i++) await send({ kind: 'step' });
  expect((await next()).run).toMatchObject({ status: 'failed', error: expect.stringContaining('reaction') });
  await send({ kind: 'restart' });
  expect(await next()).toMatchObject({ run: { status: 'paused' }, frames: [{ time: 0 }] });
});

describe.each(Object.entries(RESUMABLE).filter(([, model]) => model.time && !model.solver))('%s', (_, given) => {
  const model = JSON.stringify({ ...given, parameters: { ...given.parameters, unused: 1 } });

  test('keeps its state through a change of parameter, and takes the brush or says why not', async () => {
    const { send, next } = await viewPaused(model);
    await send({ kind: 'step' });
    const before = await next();
    expect(await send({ kind: 'set', name: 'unused', value: 2 })).toEqual({});
    const after = await next();
    expect(after.frames.at(-1).time).toBe(before.frames.at(-1).time);
    expect(shownValues(after.frames.at(-1))).toEqual(shownValues(before.frames.at(-1)));

    const { brush } = after.run.controls;
    const [low, high] = rangeOf(after);
    const { centre, scale } = after.surfaces[0];
    const stroke = { kind: 'paint', field: brush[0], value: high + (high - low) / 4, radius: scale, points: [centre] };
    expect(await send(stroke)).toEqual(typeof brush === 'string' ? { problem: { message: brush } } : {});
    if (typeof brush !== 'string') expect(rangeOf(await next())[1]).toBeGreaterThan(high);
    await send({ kind: 'step' });
    const { run, frames } = await next();
    expect(run.error).toBeUndefined();
    expect(frames.at(-1).time).toBeGreaterThan(before.frames.at(-1).time);
  });
});

test('a vector is painted by components, and prescribed values stay', async () => {
  const { send, next } = await viewPaused(`physics: weak-form
domain: { shape: rectangle, divisions: [2, 2] }
fields: { w: { vector: true, test: z, boundary: { left: { value: [0, 0] } } } }
residual: { cells: 'dot(dt(w), z)' }
time: { end: 1, step: 0.1 }`);
  await send({ kind: 'paint', field: 'w.y', value: 3, radius: 1e6, points: [[0.5, 0.5]] });
  await send({ kind: 'step' });
  const [frame] = (await next()).frames;
  expect([...shownValues(frame, 0, 0)]).toEqual(Array(9).fill(0));
  expect([...shownValues(frame, 0, 1)]).toEqual([0, 3, 3, 0, 3, 3, 0, 3, 3].map((x) => expect.closeTo(x, 4)));
});

test('a finished run gives the values of a plain run, and can be played on', async () => {
  const model = RESUMABLE['fixed steps'];
  const { send, next } = await view(join(scratch({ 'model.json': JSON.stringify(model) }), 'model.json'));
  let seen = await next();
  while (seen.run.status === 'running') seen = await next(seen.cursor);
  const { min, max } = (await run(model)).fields.u;
  expect(rangeOf(seen)).toEqual([min, max]);
  await send({ kind: 'step' });
  expect((await next(seen.cursor)).frames.at(-1).time).toBeCloseTo(0.11, 12);
});

test('a folder is followed while its run goes on', async () => {
  const out = scratch();
  const times = [];
  let viewer: Awaited<ReturnType<typeof view>>;
  let cursor = '';
  const look = async () => {
    viewer ??= await view(out);
    const seen = await viewer.next(cursor);
    ({ cursor } = seen);
    times.push([seen.run.status, seen.afresh, ...seen.frames.map(({ time }) => time)]);
  };
  await run(RESUMABLE['fixed steps'], { out, onStep: ({ steps }) => [4, 7].includes(steps) && look() });
  await look();
  expect(times).toEqual([
    ['running', true, 0, 0.03],
    ['running', false, 0.06],
    ['finished', true, 0, 0.03, 0.06, 0.09, 0.1],
  ]);
  expect((await viewer.send({ kind: 'restart' })).problem.message).toMatch(/cannot be changed/);

  const elsewhere = join(scratch({ 'other.html': readFileSync(join(out, 'report.html')) }), 'other.html');
  rmSync(join(out, 'report.html'));
  symlinkSync(elsewhere, join(out, 'report.html'));
  await expect(view(out)).rejects.toThrow(/lies outside/);
});
