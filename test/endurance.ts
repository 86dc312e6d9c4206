// Trials that `npm test` takes a few times, and test/peers many times.
import { execFile, spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { pathToFileURL } from 'node:url';
import { promisify } from 'node:util';
import fc from 'fast-check';
import { expect } from 'vitest';
import { contentsOf, RESUMABLE } from './resumable.ts';
import { CLI, run, scratch } from './support.ts';

/** Kills `count` runs at seeded moments, and resumes each. Most of their time goes into writing, where a kill hurts most. */
export async function killAndResume(count) {
  const model = {
    ...RESUMABLE['fixed steps'],
    time: { end: 0.4, step: 0.01 },
    output: { every: 0.025, history: 'steps', checkpoints: 0 },
  };
  const folder = scratch({ 'model.json': JSON.stringify(model) });
  const start = async (name) => {
    const words = [CLI, 'run', 'model.json', '--out', name, '--threads', '1'];
    const child = spawn(process.execPath, words, { cwd: folder, stdio: 'ignore' });
    const exit = once(child, 'exit');
    while (!existsSync(join(folder, name)) && child.exitCode === null) await sleep(1);
    return { child, exit, began: performance.now() };
  };
  const whole = await start('whole');
  await whole.exit;
  const duration = performance.now() - whole.began;
  const expected = contentsOf(join(folder, 'whole'));

  const moments = fc.sample(fc.noBias(fc.nat(900)), { seed: 8, numRuns: 4 * count });
  let kills = 0;
  for (const [trial, thousandths] of moments.entries()) {
    const out = join(folder, `killed-${trial}`);
    const { child, exit } = await start(`killed-${trial}`);
    await sleep((duration * thousandths) / 1000);
    child.kill('SIGKILL');
    if ((await exit)[1] === 'SIGKILL') kills++;
    await run(model, { out, resume: true, threads: trial % 10 === 9 ? 2 : 1, onWarning: expect.unreachable });
    expect(contentsOf(out), `killed after ${thousandths / 10}% of the run`).toEqual(expected);
    if (kills === count) break;
  }
  expect(kills).toBe(count);
}

/** Runs `count` models in one fresh process, and compares what that holds after a third of them and at the end. */
export async function runMany(count) {
  const models = ['fixed steps', 'weak form', 'finite differences', 'bdf2', 'wave'].map((name) => RESUMABLE[name]);
  const task = JSON.stringify({ count, models, out: scratch(), entry: pathToFileURL(resolve('dist/model.js')) });
  const { stdout } = await promisify(execFile)(process.execPath, ['--expose-gc', 'test/many-runs.js', task]);
  const { early, late, outcomes } = JSON.parse(stdout);
  expect(outcomes).toEqual(['finished', 'cancelled', 'InputError']);
  expect([late.workers, late.threads, late.files]).toEqual([0, early.threads, early.files]);
  // One WebAssembly memory reserves 10 GB of addresses.
  expect(late.addresses - early.addresses).toBeLessThan(5e9);
  expect(late.objects - early.objects).toBeLessThan(5e6);
  expect(late.resident - early.resident).toBeLessThan(60e6);
}
