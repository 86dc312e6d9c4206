import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { mkdirSync, readdirSync, readFileSync, rmSync, utimesSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { InputError, OutputError } from '@partita/diagnostics';
import { CheckpointStore, readResult } from '@partita/io';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { killAndResume, runMany } from './endurance.ts';
import { contentsOf } from './resumable.ts';
import { CLI, partita, run, scratch } from './support.ts';

const heat = (changes = {}) => ({
  domain: { shape: 'rectangle', divisions: [4, 4] },
  fields: { u: { diffusion: 1, initial: 'cos(pi*x)' } },
  time: { end: 0.1, step: 0.01 },
  output: { every: 0.02, pictures: 'none', checkpoints: 0 },
  ...changes,
});
const until = (end) => heat({ time: { end, step: 0.01 } });
const checkpointsIn = (out) =>
  readdirSync(join(out, 'checkpoints'))
    .filter((name) => name.endsWith('.checkpoint'))
    .map((name) => join(out, 'checkpoints', name));

async function resultOf(model) {
  const out = scratch();
  await run(model, { out });
  return out;
}

describe('checkpoints', () => {
  test('keep every bit, and any changed or missing byte is noticed', () => {
    const folder = scratch();
    const saved = { notes: 'é\n', numbers: { a: -0, b: Number.NaN }, vectors: { u: Float64Array.of(1 / 3, 1e-320) } };
    new CheckpointStore(folder).write(saved);
    expect(new CheckpointStore(folder).read(expect.unreachable)).toEqual(saved);
    const file = join(folder, '0001.checkpoint');
    const bytes = readFileSync(file);
    const harm = fc.property(fc.nat(bytes.length - 1), fc.nat(255), (at, flips) => {
      writeFileSync(file, flips % 2 ? bytes.map((byte, i) => (i === at ? byte ^ flips : byte)) : bytes.subarray(0, at));
      expect(new CheckpointStore(folder).read(() => {})).toBeUndefined();
    });
    fc.assert(harm, { seed: 1, numRuns: 50 });
  });

  test.each([
    [1, /damaged, so the checkpoint before it is used/],
    [2, /damaged, so the run starts afresh/],
  ])('with %d of the two damaged, the run falls back and warns', async (count, warning) => {
    const out = await resultOf(until(0.07));
    expect(checkpointsIn(out)).toHaveLength(2);
    for (const file of checkpointsIn(out).slice(-count)) writeFileSync(file, readFileSync(file).subarray(0, 500));
    const warnings: string[] = [];
    await run(heat(), { out, resume: true, onWarning: (message) => warnings.push(message) });
    expect(warnings[0]).toMatch(warning);
    expect(contentsOf(out)).toEqual({ ...contentsOf(await resultOf(heat())), warnings });
  });

  test('the end may change through a parameter that serves nothing else', async () => {
    const lasting = (T, more = {}) =>
      heat({ parameters: { T, last: '2*T' }, time: { ...heat().time, end: 'last' }, ...more });
    const out = await resultOf(lasting(0.03));
    await run(lasting(0.05), { out, resume: true });
    expect(contentsOf(out)).toEqual(contentsOf(await resultOf(lasting(0.05))));
    const framed = { output: { every: 'last/2' } };
    const other = await resultOf(lasting(0.03, framed));
    await expect(run(lasting(0.05, framed), { out: other, resume: true })).rejects.toThrow(/parameters.T was 0.03/);
  });

  test('are enough to go on if the record beside them is damaged', async () => {
    const out = await resultOf(until(0.07));
    writeFileSync(join(out, 'checkpoints/run.json'), '{');
    await expect(run(heat({ seed: 1 }), { out, resume: true })).rejects.toThrow(/seed was/);
    await run(heat(), { out, resume: true });
    expect(contentsOf(out)).toEqual(contentsOf(await resultOf(heat())));
  });

  test('a finished run just reports', async () => {
    const out = scratch();
    const first = await run(heat(), { out });
    const again = await run(heat(), { out, resume: true, onStep: () => expect.unreachable() });
    expect(again).toEqual(first);
    expect(again.solution.fields).toEqual(first.solution.fields);
  });

  test('output that was deleted is named', async () => {
    const out = await resultOf(until(0.07));
    rmSync(join(out, 'frames/fields-0001.vtu'));
    const warnings: string[] = [];
    await run(heat(), { out, resume: true, onWarning: (message) => warnings.push(message) });
    expect(warnings).toEqual([expect.stringMatching(/missing .* frames\/fields-0001.vtu$/)]);
  });

  test.each([
    [heat({ time: { end: 0.2, step: 0.02 } }), /time.step was 0.01 and is now 0.02/],
    [heat({ seed: 3 }), /seed was not given and is now 3/],
    [until(0.05), /has reached t = 0.1/],
  ])('another model is refused, and told how it differs (%#)', async (model, message) => {
    const out = await resultOf(heat());
    const before = contentsOf(out);
    await expect(run(model, { out, resume: true })).rejects.toThrow(message);
    expect(contentsOf(out)).toEqual(before);
  });

  test('so is one whose files have changed', async () => {
    const drawing = (width) => `<svg xmlns="http://www.w3.org/2000/svg"><rect width="${width}" height="1"/></svg>`;
    const folder = scratch({ 'plate.svg': drawing(1) });
    const [model, out] = [heat({ domain: { file: 'plate.svg', size: 0.5 } }), join(folder, 'out')];
    await run(model, { folder, out });
    writeFileSync(join(folder, 'plate.svg'), drawing(1.01));
    await expect(run(model, { folder, out, resume: true })).rejects.toThrow(/the file plate.svg has changed/);
  });

  test('SIGTERM leaves one, from which --resume goes on', async () => {
    const model = heat({ time: { end: 1, step: 1e-4 }, output: { pictures: 'none' } });
    const folder = scratch({ 'heat.json': JSON.stringify(model) });
    const child = spawn(process.execPath, [CLI, 'run', 'heat.json', '--threads', '1'], { cwd: folder });
    await once(child.stderr, 'data');
    child.kill('SIGTERM');
    expect((await once(child, 'exit'))[0]).toBe(130);
    const { status, stderr } = partita(folder, 'run', 'heat.json', '--threads', '1', '--resume');
    expect([status, stderr]).toEqual([0, expect.stringMatching(/^resuming results.heat after step \d{4}/)]);
  });

  test('a run that is killed ends as an unbroken one does', () => killAndResume(2));
});

describe('a folder', () => {
  test('with other results is refused, and overwriting removes only what Partita wrote', async () => {
    const out = await resultOf(heat({ output: { every: 0.05, pictures: 'frames' } }));
    const own = ['notes.png', 'frames/sketch-0001.png'];
    for (const name of own) writeFileSync(join(out, name), 'mine');
    const before = contentsOf(out);
    const other = heat({ fields: { w: { diffusion: 1 } }, output: { pictures: 'none' } });
    await expect(run(other, { out })).rejects.toThrow(/holds other results.*--overwrite.*--resume/);
    await expect(run(heat({ fields: { w: { diffusion: 'z z' } } }), { out, overwrite: true })).rejects.toThrow(
      InputError,
    );
    expect(contentsOf(out)).toEqual(before);
    await run(other, { out, overwrite: true });
    const expected = [...Object.keys(contentsOf(await resultOf(other)).files), ...own];
    expect(Object.keys(contentsOf(out).files).sort()).toEqual(expected.sort());
  });

  test("with a user's picture of a field's name is refused", async () => {
    await expect(run(heat(), { out: scratch({ 'u.png': 'mine' }) })).rejects.toThrow(OutputError);
  });

  test('stays finished while the same model is run again', async () => {
    const out = await resultOf(heat());
    const before = contentsOf(out);
    const onStep = ({ steps }) => steps === 5 && Promise.reject(new Error('stop'));
    await expect(run(heat(), { out, onStep })).rejects.toThrow('stop');
    expect(contentsOf(out)).toEqual(before);
    await run(heat(), { out });
    expect(contentsOf(out)).toEqual(before);
  });

  test('is numbered on request, and resuming finds the one of its model', async () => {
    const out = join(scratch(), 'heat');
    const folderOf = async (model, options = {}) => (await run(model, { out, numbered: true, ...options })).out;
    expect(await folderOf(heat())).toBe(out);
    expect(await folderOf(heat({ seed: 1 }))).toBe(`${out}-2`);
    expect(await folderOf(heat({ seed: 2 }))).toBe(`${out}-3`);
    expect(await folderOf(heat())).toBe(out);
    expect(await folderOf({ ...until(0.2), seed: 1 }, { resume: true })).toBe(`${out}-2`);
  });

  test('is not shared by two runs', async () => {
    const out = scratch();
    const intrude = () => expect(run(heat(), { out, overwrite: true })).rejects.toThrow(/another run is writing/);
    expect.assertions(1);
    await run(heat(), { out, onStep: ({ steps }) => steps === 1 && intrude() });
  });

  test('that was locked from another machine is free once the lock has lapsed', async () => {
    const out = scratch({ '.lock-0-1-1-a': '' });
    await expect(run(heat(), { out })).rejects.toThrow(/another machine/);
    utimesSync(join(out, '.lock-0-1-1-a'), 0, 0);
    expect((await run(heat(), { out })).status).toBe('finished');
  });

  test.skipIf(process.platform === 'win32')(
    'that takes no more gives exit 4, and the run can go on later',
    async () => {
      const model = heat({
        time: { end: 3, step: 0.01 },
        output: { history: 'steps', pictures: 'none', checkpoints: 0 },
      });
      const folder = scratch({ 'heat.json': JSON.stringify(model) });
      const words = [process.execPath, CLI, 'run', 'heat.json', '--out', 'out', '--threads', '1'];
      const limited = spawnSync('sh', ['-c', 'ulimit -f 8; exec "$@"', 'sh', ...words], {
        cwd: folder,
        encoding: 'utf8',
      });
      expect([limited.status, limited.stderr]).toEqual([4, expect.stringMatching(/cannot write out.history.csv/)]);
      await run(model, { out: join(folder, 'out'), resume: true });
      expect(contentsOf(join(folder, 'out'))).toEqual(
        contentsOf(await resultOf({ ...model, output: { ...model.output, checkpoints: 60 } })),
      );
    },
  );

  test('with a convergence table is not overwritten unasked', () => {
    const folder = scratch({ 'heat.json': JSON.stringify(heat()), 'convergence.csv': 'mine' });
    const { status, stderr } = partita(folder, 'converge', 'heat.json', '--out', '.', '--threads', '1');
    expect([status, stderr]).toEqual([4, expect.stringContaining('--overwrite')]);
  });
});

test('names and titles stay text in VTU, CSV and file names', async () => {
  const [name, probe] = ['../<b>"u"&', '=1+1,\n"p"'];
  const model = (end) => ({
    ...until(end),
    title: '</VTKFile><script>',
    physics: 'weak-form',
    fields: { u: { test: 'v', initial: 'x' } },
    residual: { cells: 'dt(u)*v + u*v' },
    derived: { [name]: '2*u' },
    output: { every: 0.05, probes: { [probe]: [0, 0] } },
  });
  const folder = scratch();
  const out = join(folder, 'out');
  mkdirSync(out);
  await run(model(0.07), { out });
  await run(model(0.1), { out, resume: true });
  expect(readdirSync(folder)).toEqual(['out']);
  expect(readdirSync(out).filter((file) => file.endsWith('.png'))).toEqual([
    expect.stringMatching(/^[\w~]+\.png$/),
    'u.png',
  ]);
  expect((await readResult(out)).fields[1].name).toBe(name);
  const history = readFileSync(join(out, 'history.csv'), 'utf8');
  expect(history).toContain(`,"'=1+1,\n""p"".../<b>""u""&"\n`);
  expect(history.match(/^[\d.]+(?=,)/gm)).toEqual(['0', '0.05', '0.1']);
});

test.each([
  { fields: Object.fromEntries(Array.from({ length: 200 }, (_, i) => [`u${i}`, { diffusion: 1 }])) },
  { physics: 'weak-form', time: undefined, fields: { u: { element: 'P2', test: 'v' } }, residual: { cells: 'u*v' } },
])('a model too large for memory is refused before it is meshed (%#)', async (physics) => {
  const model = heat({ ...physics, domain: { shape: 'rectangle', divisions: [3000, 3000] } });
  await expect(run(model)).rejects.toThrow(/^domain.divisions: .*18 million cells.* about [\d.]+ GB/);
});

test('runs that finish, fail or are cancelled leave no threads behind', () => runMany(6));
