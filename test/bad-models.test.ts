import { join } from 'node:path';
import { InputError, loadModel } from '@partita/model';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { run, scratch } from './support.ts';

const MODEL = `title: Café
parameters: { κ: 2 }
domain:
  shape: rectangle
  divisions: [4, 4]
fields:
  u:
    diffusion: 1
    reaction: -κ*u
    initial: x
    boundary:
      left: { value: 0 }
time: { end: 0.1, step: 0.05, method: douglas }
output: { probes: { centre: [0.5, 0.5] } }
`;

const runText = async (text, changes = []) => run(loadModel(join(scratch({ 'm.yaml': text }), 'm.yaml'), changes));

test.each([
  ['diffusion:', 'difusion:', /:8:5: .*did you mean 'diffusion'/],
  ['fields:', 'feilds:', /:6:1: .*did you mean 'fields'/],
  ['shape: rectangle', 'shape: rectangel', /:4:10: .*did you mean 'rectangle'/],
  ['shape:', 'shap:', /:4:3: .*did you mean 'shape'/],
  ['douglas', 'duglas', /:13:39: .*did you mean 'douglas'/],
  ['title: Café', 'physics: reaction-difusion', /:1:10: .*did you mean 'reaction-diffusion'/],
  ['-κ*u', '"-κ * (u + w)"', /:9:26: .*unknown name 'w'/],
  ['-κ*u', '>\n      -κ*u\n      + sine(u)', /:11:9: .*did you mean 'sin'/],
  ['left:', 'lft:', /:12:7: .*did you mean 'left'/],
  ['value: 0', 'flx: 0', /:12:15: .*did you mean 'flux'/],
  ['value: 0', 'value: 0, flux: 1', /:12:25: .*'flux' does not go with 'value'/],
  ['{ value: 0 }', '0', /:12:13: .*must be \{ value: ... \} or \{ flux: ... \}/],
  ['value: 0', 'value: min(x, y)', /:12:22: .*in quotes/],
  ['diffusion: 1', 'diffusion: -1', /:8:16: .*negative \(-1\)/],
  ['diffusion: 1', 'diffusion: x - 1/2', /:8:16: .*negative .* at \(/],
  ['diffusion: 1', 'diffusion: [[1, 2], [2, 1]]', /:8:16: .*negative in some direction/],
  ['diffusion: 1', 'diffusion: [[1, 0]]', /:8:16: .*needs 2 entries/],
  ['diffusion: 1', 'diffusion: { rock: 1 }', /:8:18: .*unknown region 'rock'/],
  ['diffusion: 1', 'diffusion: 0,5', /:8:17: .*decimals take a point/],
  ['initial: x', 'initial: log(x - 1/2)', /:10:14: .*NaN at \(/],
  ['initial: x', 'initial: { file: nowhere }', /:10:14: .*nowhere/],
  ['initial: x', 'reaction: 1', /:10:5: .*twice/],
  ['    initial', '\tinitial', /:10:1: .*not tabs/],
  ['step: 0.05', 'step: -1', /:13:25: time.step: must be positive/],
  ['end: 0.1, ', '', /:13:1: time: needs the key 'end'/],
  ['[0.5, 0.5]', '[2, 0.5]', /:14:29: .*outside the domain/],
  ['[4, 4]', '[1e6, 1e6]', /:5:14: .*(cells|triangles)/],
  ['κ: 2', 'κ: 2, u: 1', /:7:3: .*also the name of a parameter/],
  ['title: Café', 'version: 2', /:1:10: .*later Partita/],
  ['Café', '['.repeat(100_000), /:1: .*nested/],
])('%s, written wrongly, is refused with its place (%#)', async (right, wrong, message) => {
  const error = await runText(MODEL.replace(right, wrong)).catch((thrown) => thrown);
  expect(error).toBeInstanceOf(InputError);
  expect(error.message).toMatch(message);
});

test.each([
  ['time.stp=1', /^--set time.stp=1: .*did you mean 'step'/],
  ['tme.step=1', /^--set tme.step=1: .*did you mean 'time'/],
  ['parameters.k=1', /^--set parameters.k=1: unknown parameter/],
  ['domain.divisions.2=1', /entries 0 to 1/],
  ['time.step', /path.to.key=VALUE/],
])('the change %s is refused', async (change, message) => {
  await expect(runText(MODEL, [change])).rejects.toThrow(message);
});

test('a change may add a parameter that is used, and takes the place of a key that excludes it', async () => {
  const { mesh, fields } = await runText(MODEL, ['parameters.k=3', 'fields.u={ initial: k }', 'domain.size=1']);
  expect([mesh.cells, fields.u.max]).toEqual([2, 3]);
});

test.each([
  ['a byte order mark and CRLF', Buffer.from(`\ufeff${MODEL.replaceAll('\n', '\r\n')}`)],
  ['UTF-16', Buffer.from(`\ufeff${MODEL}`, 'utf16le')],
  ['a Windows code page', Buffer.from(MODEL.replaceAll('κ', 'µ'), 'latin1')],
  ['a minus sign from a paper', Buffer.from(MODEL.replace('-κ*u', '−κ·u'))],
])('a model saved with %s gives the same result', async (_, bytes) => {
  const { title, fields } = await runText(MODEL);
  expect(await runText(bytes)).toMatchObject({ title, fields });
});

test('a mutated model is read or refused, and nothing else', () => {
  const file = (text) => join(scratch({ 'm.yaml': text }), 'm.yaml');
  const noise = fc.constantFrom(
    '',
    ' ',
    '\n',
    ':',
    ',',
    '[',
    '{',
    '"',
    '*a',
    '&a ',
    '- ',
    '? ',
    '!!set ',
    '~',
    '__proto__: ',
  );
  const property = fc.property(fc.nat(MODEL.length), fc.nat(12), noise, (at, cut, text) => {
    try {
      expect(loadModel(file(MODEL.slice(0, at) + text + MODEL.slice(at + cut)))).toHaveProperty('domain');
    } catch (error) {
      expect(error).toBeInstanceOf(InputError);
      expect(error.message).toContain('m.yaml');
    }
  });
  fc.assert(property, { seed: 1, numRuns: 300 });
});
