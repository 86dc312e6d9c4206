import { spawnSync } from 'node:child_process';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { simulate } from '@partita/model';
import { onTestFinished } from 'vitest';

export const CLI = resolve('dist/cli.js');

/** One thread is quickest for small models, and the result is the same. */
export const run = (model, options = {}) => simulate(model, { threads: 1, ...options });

/** A folder with the given files, which is removed after the test. */
export function scratch(files = {}) {
  const folder = mkdtempSync(join(tmpdir(), 'partita-'));
  onTestFinished(() => rmSync(folder, { recursive: true, force: true }));
  for (const [name, content] of Object.entries(files)) writeFileSync(join(folder, name), content);
  return folder;
}

export function partita(folder, ...words) {
  return spawnSync(process.execPath, [CLI, ...words], { cwd: folder, encoding: 'utf8' });
}

export function valuesOf(result, name) {
  return result.solution.fields.find((field) => field.name === name).values;
}

export function rmsDistance(a, b) {
  return Math.sqrt(a.reduce((sum, value, i) => sum + (value - b[i]) ** 2, 0) / a.length);
}

/** The order between the last two of some errors, each for half the size of the one before. */
export function observedOrder(errors) {
  return Math.log2(errors.at(-2) / errors.at(-1));
}

export async function inTurn(values, action) {
  const results = [];
  for (const value of values) results.push(await action(value));
  return results;
}
