import fs from 'node:fs';
import { syncBuiltinESMExports } from 'node:module';
import { tmpdir } from 'node:os';
import { OutputError } from '@partita/diagnostics';
import { rectangleMesh } from '@partita/mesh';
import fc from 'fast-check';
import Papa from 'papaparse';
import { SaxesParser } from 'saxes';
import { afterEach, beforeEach, describe, expect, test, vi } from 'vitest';
import {
  appendText,
  csvRow,
  encodePvd,
  encodeVtu,
  joinPath,
  makeFolder,
  safeFileName,
  writeAtomically,
} from '../src/write/index.ts';
import { AWKWARD_NAME, cellField, linearField, namedMesh, quadraticField } from './sample-fields.ts';

const SEEDED = { seed: 1, numRuns: 200 };

describe('files', () => {
  let folder = '';
  beforeEach(() => {
    folder = fs.mkdtempSync(joinPath(tmpdir(), 'partita-write-'));
  });
  afterEach(() => {
    vi.restoreAllMocks();
    syncBuiltinESMExports();
    fs.rmSync(folder, { recursive: true });
  });

  /** From now on, three bytes of any write fit on the disk. */
  function fillDisk() {
    const { writeSync } = fs;
    const fail = (file) => {
      writeSync(file, 'abc');
      throw Object.assign(new Error('no space'), { code: 'ENOSPC' });
    };
    vi.spyOn(fs, 'writeSync').mockImplementation(fail);
    vi.spyOn(fs, 'writeFileSync').mockImplementation(fail);
    syncBuiltinESMExports();
  }

  test.each([
    ['replacing', writeAtomically],
    ['appending', appendText],
  ])('a full disk while %s leaves the earlier content, and nothing else', (_, write) => {
    const path = joinPath(folder, 'history.csv');
    write(path, 'before\n');
    fillDisk();
    expect(() => write(path, 'afterwards\n')).toThrow(new OutputError(`cannot write ${path}: the disk is full`));
    expect(fs.readFileSync(path, 'utf8')).toBe('before\n');
    expect(fs.readdirSync(folder)).toEqual(['history.csv']);
  });

  test('whatever is in the way is named', () => {
    const file = joinPath(folder, 'file');
    writeAtomically(file, Uint8Array.of(1));
    makeFolder(joinPath(folder, 'a', 'b'));
    expect(() => makeFolder(file)).toThrow(`${file}: a file of that name is in the way`);
    expect(() => writeAtomically(joinPath(folder, 'a'), '')).toThrow(OutputError);
    expect(() => appendText(joinPath(file, 'x'), '')).toThrow(OutputError);
    expect(fs.readdirSync(folder).sort()).toEqual(['a', 'file']);
  });
});

describe('names stay text', () => {
  test('in file names, which are harmless and distinct on any file system', () => {
    expect(['u', 'φ', 'heat_flux-2'].map((name) => safeFileName(name))).toEqual(['u', 'φ', 'heat_flux-2']);
    const traps = [
      '',
      '.',
      '..',
      '../x',
      'a/b',
      'a\\b',
      'a_b',
      'T',
      't',
      'NUL',
      '-rf',
      'é',
      'e\u0301',
      '𝒜'.repeat(300),
    ];
    fc.assert(
      fc.property(fc.array(fc.string({ unit: 'binary' })), (more) => {
        const names = [...new Set([...traps, ...more])];
        const files = names.map((name) => safeFileName(name, names));
        expect(new Set(files.map((file) => file.normalize('NFD').toLowerCase())).size).toBe(names.length);
        for (const file of files) {
          expect(file).toMatch(/^(?!nul$|-)[^\p{Cc}./\\:*?"<>| ]+$/iu);
          expect(Buffer.byteLength(file)).toBeLessThan(220);
        }
      }),
      { ...SEEDED, numRuns: 40 },
    );
  });

  test('in CSV', () => {
    expect(csvRow(['=1+1', '@a', '-b', ' +c', -1.5, undefined])).toBe(`'=1+1,'@a,'-b,' +c,-1.5,\n`);
    const text = fc.string({ unit: fc.constantFrom(...'a ,;"\n\r=') }).map((tail) => `x${tail}`);
    fc.assert(
      fc.property(fc.array(text, { minLength: 1 }), (cells) => {
        expect(Papa.parse(csvRow(cells), { delimiter: ',', newline: '\n' }).data[0]).toEqual(cells);
      }),
      SEEDED,
    );
  });

  test('in XML', () => {
    const name = `${AWKWARD_NAME}\n]]>`;
    expect(Object.keys(arraysOf(encodeVtu(namedMesh, [linearField(namedMesh, () => 0, name)])))).toContain(name);
    expect(elementsOf(encodePvd([{ time: 0.5, file: `${name}\0` }])).at(-1).attributes).toEqual({
      timestep: '0.5',
      part: '0',
      file: `${name}\ufffd`,
    });
  });
});

function elementsOf(file) {
  const elements = [];
  const parser = new SaxesParser();
  parser.on('opentag', ({ name, attributes }) => elements.push({ name, attributes, text: '' }));
  parser.on('text', (text) => {
    if (elements.length > 0) elements.at(-1).text += text.trim();
  });
  parser.write(Buffer.from(file).toString()).close();
  return elements;
}

function arraysOf(file) {
  const types = { Float64: Float64Array, Int32: Int32Array, UInt8: Uint8Array };
  const arrays = elementsOf(file).filter(({ name }) => name === 'DataArray');
  return Object.fromEntries(
    arrays.map(({ attributes, text }) => {
      const bytes = Buffer.from(text, 'base64');
      expect(Number(bytes.readBigUInt64LE())).toBe(bytes.length - 8);
      return [attributes.Name ?? 'points', new types[attributes.type](new Uint8Array(bytes.subarray(8)).buffer)];
    }),
  );
}

describe('VTU', () => {
  test('keeps every bit of long arrays, and pads vectors', () => {
    const mesh = rectangleMesh([0, 1], [0, 1], [90, 90]);
    const u = linearField(mesh, (x, y) => (x === 1 ? Number.NaN : Math.sin(x) / y));
    const arrays = arraysOf(encodeVtu(mesh, [u, linearField(mesh, (x, y) => [x, y], 'position')]));
    expect(arrays.u).toEqual(u.values);
    expect(arrays.connectivity).toEqual(mesh.cells);
    expect(arrays.position).toEqual(arrays.points);
    expect([...arrays.points.slice(-3)]).toEqual([1, 1, 0]);
  });

  test('one quadratic field makes all cells and fields quadratic', () => {
    const fields = [quadraticField(namedMesh, (x, y) => x * y), linearField(namedMesh, (x) => x, 'v')];
    const { points, u, v, types, offsets } = arraysOf(encodeVtu(namedMesh, fields));
    expect([u.length, types[0], offsets.at(-1)]).toEqual([25, 22, 48]);
    expect(u).toEqual(u.map((_, i) => points[3 * i] * points[3 * i + 1]));
    expect(v).toEqual(v.map((_, i) => points[3 * i]));
  });

  test('version 1 is written as it always was', () => {
    const fields = [linearField(namedMesh, (x, y) => x + y), cellField(namedMesh, (x) => Math.floor(x))];
    const file = encodeVtu({ ...namedMesh, yDown: true }, fields, { time: 0.25 });
    const stored = fs.readFileSync(new URL('fixtures/result-version-1.vtu', import.meta.url));
    expect(elementsOf(file)).toEqual(elementsOf(stored));
  });

  test("refuses another mesh's field", () => {
    const foreign = linearField(rectangleMesh([0, 1], [0, 1], [1, 1]), () => 0);
    expect(() => encodeVtu(namedMesh, [foreign])).toThrow("the field 'u' has 4 values, but 9 vertices need 9");
  });
});
