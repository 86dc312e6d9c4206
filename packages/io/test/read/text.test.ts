import { join } from 'node:path';
import { decodeText, readText, resolvePath } from '@partita/io';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { Scanner } from '../../src/read/scanner.ts';
import { MESHES, OUTLINES } from './samples.ts';
import { folderWith, parse } from './support.ts';

const utf16 = (text) => Buffer.from(text, 'utf16le');
const ENCODINGS = {
  'UTF-8 with a mark': (text) => Buffer.from(`\ufeff${text}`),
  'UTF-16 with a mark': (text) => utf16(`\ufeff${text}`),
  'UTF-16 without one': utf16,
  'big-endian UTF-16': (text) => utf16(text).swap16(),
  'Windows-1252': (text) => Buffer.from(text.replaceAll('\u2013', '\x96'), 'latin1'),
  CRLF: (text) => Buffer.from(text.replaceAll('\n', '\r\n')),
  CR: (text) => Buffer.from(text.replaceAll('\n', '\r')),
};
const TEXTS = [
  ...Object.entries(MESHES).map(([name, [content]]) => [name, content]),
  ...Object.entries(OUTLINES),
].filter(([, content]) => typeof content === 'string');

test.each(Object.entries(ENCODINGS))('%s reads like plain UTF-8', async (_, encode) => {
  expect(decodeText(encode('côté: \u20131\nb: 2\n'))).toBe('côté: \u20131\nb: 2\n');
  for (const [name, text] of TEXTS) expect(await parse(encode(text), name), name).toEqual(await parse(text, name));
});

test('pasted minus signs, decomposed accents and unbreakable blanks change nothing', async () => {
  for (const [name, text] of TEXTS) {
    const pasted = text
      .replace(/-(?=1\b)/g, '\u2212')
      .replace(/(?<=\d) (?=\d)/g, '\u00a0')
      .normalize('NFD');
    expect(await parse(pasted, name), name).toEqual(await parse(text, name));
  }
});

test('meshes may have decimal commas', async () => {
  for (const name of ['text-2.msh', 'freefem.msh', 'medit.mesh', 'text.stl', 'faces.obj']) {
    const [text] = MESHES[name];
    expect(await parse(text.replaceAll('1.5', '1,5')), name).toEqual(await parse(text));
  }
});

test.each([
  ['cp1252', 'à côté, Größe: 5 µm ± 1°', 'e02063f474e92c204772f6df653a203520b56d20b12031b0'],
  ['cp1253', 'κ*sin(π*x) + α', 'ea2a73696e28f02a7829202b20e1'],
  ['cp1253', 'name: Λίμνη Πλαστήρα', '6e616d653a20cbdfecede720d0ebe1f3f4def1e1'],
  ['cp1251', 'name: Озеро Байкал', '6e616d653a20cee7e5f0ee20c1e0e9eae0eb'],
  ['cp932', 'name: 湖のほとり', '6e616d653a208cce82cc82d982c682e8'],
  ['gbk', 'name: 西湖边界', '6e616d653a20cef7bafeb1dfbde7'],
  ['cp949', 'name: 호수 경계', '6e616d653a20c8a3bcf620b0e6b0e8'],
])('%s is told by its words: %s', (_, text, hex) => {
  expect(decodeText(Buffer.from(hex, 'hex'))).toBe(text);
});

test('a stray byte does not garble UTF-8', () => {
  expect(decodeText(Buffer.concat([Buffer.from('côté '), Buffer.of(0xb5)]))).toBe('côté µ');
});

test('XML may declare its code page', () => {
  expect(decodeText(Buffer.from('<?xml version="1.0" encoding="windows-1253"?><\xea/>', 'latin1'))).toContain('<κ/>');
});

test('numbers are read to the last bit', () => {
  const property = fc.property(
    fc.oneof(
      fc.double({ noNaN: true }),
      fc.integer().map((n) => n / 1e5),
    ),
    fc.integer({ min: 1, max: 19 }),
    (value, digits) => {
      const word = value.toPrecision(digits);
      expect(new Scanner({ path: '', bytes: Buffer.from(word), binary: false }).real()).toBe(Number(word));
    },
  );
  fc.assert(property, { seed: 3, numRuns: 2000 });
});

test('a file that cannot be read is named, with the cause', () => {
  const folder = folderWith({ long: 'x'.repeat(2 ** 21), binary: Buffer.alloc(8) });
  expect(() => readText(join(folder, 'absent'))).toThrow(/absent: there is no such file/);
  expect(() => readText(folder)).toThrow(/a folder, not a file/);
  expect(() => readText(join(folder, 'long'), 2 ** 20)).toThrow(/holds 2 MB, but the limit .* is 1 MB/);
  expect(() => readText(join(folder, 'binary'))).toThrow(/binary file/);
});

test("paths start from the model's folder, with either slash", () => {
  expect(resolvePath('models', '..\\maps\\lake.svg')).toBe(join('maps', 'lake.svg'));
  expect(resolvePath('models', '/maps/lake.svg')).toBe('/maps/lake.svg');
});
