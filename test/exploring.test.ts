import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { checkModel, loadModel, sweep } from '@partita/model';
import { expect, test } from 'vitest';
import { partita, run, scratch } from './support.ts';

const DECAY = `parameters: { a: 1, b: 1 }
domain: { shape: rectangle, divisions: [2, 2] }
fields:
  u: { diffusion: a, reaction: -b*u, initial: 1 }
time: { end: 1, step: 0.01 }
`;

test('a sweep runs every combination, and a failed case does not stop the rest', () => {
  const folder = scratch({ 'decay.yaml': DECAY });
  const { status, stderr } = partita(folder, 'sweep', 'decay.yaml', '--vary', 'a=-1,1', '--vary', 'b=0.1:0.3:3');
  expect(status).toBe(0);
  expect(stderr).toMatch(/a = -1, b = 0.2 {2}failed: .*negative/);
  const [header, ...rows] = readFileSync(join(folder, 'results/decay-sweep/sweep.csv'), 'utf8').trim().split('\n');
  expect(header).toBe('a,b,status,time,u.min,u.max,u.integral,message');
  const cells = rows.map((row) => row.split(','));
  expect(cells.map((row) => row[2])).toEqual(['failed', 'failed', 'failed', 'finished', 'finished', 'finished']);
  for (const [, b, , , , , integral] of cells.slice(3)) expect(Number(integral)).toBeCloseTo(Math.exp(-b), 5);
  expect(readFileSync(join(folder, 'results/decay-sweep/sweep.png'), 'latin1').slice(1, 4)).toBe('PNG');
});

test('a case of a sweep equals the run by itself', async () => {
  const file = join(scratch({ 'decay.yaml': DECAY }), 'decay.yaml');
  const [, { summary }] = await sweep(file, { vary: { 'time.step': [0.5, '1/4'] }, threads: 1 });
  expect(summary.fields).toEqual((await run(loadModel(file, ['time.step=1/4']))).fields);
});

test.each([
  [{ c: '1,2' }, /unknown parameter 'c'/],
  [{ a: '1:2' }, /FROM:TO:COUNT/],
  [{ a: '0:1:100', b: '0:1:100' }, /limit is 1000/],
  [{ 'time.stp': '1,2' }, /did you mean 'step'/],
])('the sweep %j is refused', async (vary, message) => {
  await expect(sweep(join(scratch({ 'decay.yaml': DECAY }), 'decay.yaml'), { vary })).rejects.toThrow(message);
});

const turingOf = async (name, ...changes) => (await checkModel(loadModel(`examples/${name}.yaml`, changes))).turing;

test("the Brusselator turns unstable at Turing's threshold, with the critical wavelength", async () => {
  const threshold = (1 + 4.5 * Math.sqrt(2 / 16)) ** 2;
  const at = (b, size) => turingOf('brusselator', `parameters.b=${b}`, 'domain.radius=10', `domain.size=${size}`);
  expect(await at(threshold - 0.01, 1)).toMatchObject({ unstable: false, verdict: expect.stringMatching(/is stable/) });
  const above = await at(threshold + 0.001, 0.5);
  expect(above).toMatchObject({ unstable: true, resolved: true });
  expect(above.state.u).toBeCloseTo(4.5, 9);
  expect(above.wavelength).toBeCloseTo(2 * Math.PI * Math.sqrt(Math.sqrt(2 * 16) / 4.5), 2);
  expect(await at(8, 2)).toMatchObject({ unstable: true, resolved: false });
  expect(await at(30, 1)).toMatchObject({ unstable: false, verdict: expect.stringMatching(/even without diffusion/) });
});

test('an excitable medium has no Turing instability, nor has a lone field', async () => {
  expect((await turingOf('fitzhugh-nagumo', 'domain.divisions=[4, 4]')).unstable).toBe(false);
  expect((await checkModel(join(scratch({ 'decay.yaml': DECAY }), 'decay.yaml'))).turing.verdict).toMatch(/needs two/);
});

test('a list of values may hold formulas with commas', async () => {
  const file = join(scratch({ 'decay.yaml': DECAY }), 'decay.yaml');
  const cases = await sweep(file, { vary: { b: 'min(0.1, max(1, 2)), 0.2' }, threads: 1 });
  expect(cases.map(({ values, status }) => [values.b, status])).toEqual([
    ['min(0.1, max(1, 2))', 'finished'],
    [0.2, 'finished'],
  ]);
});
