// What users have stored must open in every later release. Never regenerate these fixtures; add a folder for a new version.
import { cpSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { readResult } from '@partita/io';
import { loadModel } from '@partita/model';
import { describe, expect, test } from 'vitest';
import { rmsDistance, run, scratch, valuesOf } from './support.ts';

const MODELS = readdirSync('test/fixtures', { recursive: true, encoding: 'utf8' }).filter((name) =>
  /^version-.*\.yaml$/.test(name),
);

describe.each(MODELS)('the run of %s', (name) => {
  const file = join('test/fixtures', name);
  const stored = file.replace(/\.yaml$/, '');
  const history = (folder) => readFileSync(join(folder, 'history.csv'), 'utf8').trim().split('\n');
  const copy = () => {
    const out = scratch();
    cpSync(stored, out, { recursive: true });
    return out;
  };

  test('reports its summary, and its frames open', async () => {
    const summary = await run(file, { out: copy(), resume: true });
    expect(summary).toEqual(JSON.parse(readFileSync(join(stored, 'summary.json'), 'utf8')));
    const { time, fields } = await readResult(stored);
    expect([time, Math.max(...fields[0].values)]).toEqual([summary.time, summary.fields.u.max]);
  });

  test('goes on from its checkpoint, and its history and frames grow', async () => {
    const [model, out] = [loadModel(file, ['time.end=0.3']), copy()];
    const times: number[] = [];
    const resumed = await run(model, { out, resume: true, onStep: ({ time }) => times.push(time) });
    expect(times[0]).toBeGreaterThan(0.1);
    expect(rmsDistance(valuesOf(resumed, 'u'), valuesOf(await run(model), 'u'))).toBeLessThan(1e-9);
    expect(history(out).slice(0, 3)).toEqual(history(stored).slice(0, 3));
    expect(history(out).map((row) => row.split(',')[0])).toEqual(['time', '0', '0.1', '0.2', '0.3']);
    expect((await readResult(out, { time: 0.1 })).time).toBe(0.1);
  });
});
