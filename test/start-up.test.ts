// What makes the command quick must never be needed for it to work.
import { spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { cpSync, existsSync, mkdirSync, readFileSync, statSync, symlinkSync, writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { Worker } from 'node:worker_threads';
import { expect, test } from 'vitest';
import { CachedScript, cachePath } from '../packages/cli/src/code-cache.ts';
import { CLI, scratch } from './support.ts';

const SOURCE = '(x) => 2 * x';
const MODEL = `domain: { shape: rectangle, divisions: 8 }
fields: { u: { diffusion: 1, initial: x } }
time: { end: 0.02, step: 0.01 }
output: { pictures: none }
`;

function savedCache() {
  const path = join(scratch(), 'new/bytecode');
  const cache = new CachedScript(SOURCE, 'double.js', 'first build', path);
  expect([cache.task, cache.script.runInThisContext()(21)]).toEqual([undefined, 42]);
  cache.save('doubling');
  return path;
}

function runIn(folder, env, cli = CLI) {
  const words = [cli, 'run', 'heat.yaml', '--json', '--overwrite', '--threads', '2'];
  const { stdout, stderr } = spawnSync(process.execPath, words, {
    cwd: folder,
    env: { ...process.env, ...env },
    encoding: 'utf8',
  });
  return { fields: JSON.parse(stdout).fields, stderr };
}

test('bytecode serves its own build, and no other source of the same length', () => {
  const path = savedCache();
  expect(new CachedScript(SOURCE, 'again.js', 'first build', path).task).toBe('doubling');
  const other = new CachedScript(SOURCE.replace('2', '3'), 'triple.js', 'second build', path);
  expect([other.task, other.script.runInThisContext()(21)]).toEqual([undefined, 63]);
});

test.each([0, 20, 60, -8])('a cache that is cut at byte %d is passed over', (end) => {
  const path = savedCache();
  writeFileSync(path, readFileSync(path).subarray(0, end));
  const cache = new CachedScript(SOURCE, `cut at ${end}.js`, 'first build', path);
  expect([cache.task, cache.script.runInThisContext()(21)]).toEqual([undefined, 42]);
});

test('a run leaves its bytecode once, and gives the same with it, without it and where it cannot be written', () => {
  const folder = scratch({ 'heat.yaml': MODEL });
  const env = { XDG_CACHE_HOME: join(folder, 'cache') };
  const path = cachePath({ env });
  const { fields } = runIn(folder, { ...env, NODE_DISABLE_COMPILE_CACHE: '1' });
  expect(existsSync(path)).toBe(false);
  runIn(folder, env);
  const { ino } = statSync(path);
  expect(runIn(folder, env).fields).toEqual(fields);
  expect(statSync(path).ino).toBe(ino);
  expect(runIn(folder, { XDG_CACHE_HOME: join(folder, 'heat.yaml') }).fields).toEqual(fields);
});

test('a run on threads needs no optional package', () => {
  const folder = scratch({ 'heat.yaml': MODEL, 'package.json': '{ "type": "module" }' });
  for (const file of ['cli.js', 'program.js', 'worker.cjs']) cpSync(join('dist', file), join(folder, file));
  mkdirSync(join(folder, 'node_modules'));
  symlinkSync(resolve('node_modules/piscina'), join(folder, 'node_modules/piscina'), 'junction');
  expect(runIn(folder, { NODE_PATH: '' }, join(folder, 'cli.js')).fields.u.integral).toBeCloseTo(0.5, 12);
});

test('a run on a thread that may be terminated at any moment loads no addon, which would abort the process', async () => {
  const model = join(scratch({ 'heat.yaml': MODEL.replace('divisions: 8', 'divisions: 128') }), 'heat.yaml');
  const program = `const { parentPort, workerData } = require('node:worker_threads');
    import(workerData.library)
      .then(({ simulate }) => simulate(workerData.model, { threads: 1 }))
      .then(() => parentPort.postMessage(Object.keys(require.cache).filter((file) => file.endsWith('.node'))));`;
  const workerData = { model, library: new URL('../dist/model.js', import.meta.url).href };
  const [addons] = await once(new Worker(program, { eval: true, workerData }), 'message');
  expect(addons).toEqual([]);
});

test('a run that a launcher has started several times without --mpi says so', () => {
  const { stderr } = runIn(scratch({ 'heat.yaml': MODEL }), { OMPI_COMM_WORLD_SIZE: '4' });
  expect(stderr).toMatch(/^warning: each of the 4 processes runs the whole model; --mpi/);
});
