import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { InputError } from '@partita/diagnostics';
import { readGeometry, readResult } from '@partita/io';
import { cellCount, cellMeasures, vertexCount } from '@partita/mesh';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { encodeVtu } from '../../src/write/vtu.ts';
import { ELE_FILE, MESHES, NODE_FILE, OUTLINES } from './samples.ts';
import { folderWith, parse } from './support.ts';

const RUNS = { seed: 4, numRuns: process.env.PARTITA_FULL ? 500 : 100 };
const WORDS = [
  '',
  '0',
  '1',
  '2',
  '3',
  '4',
  '-1',
  '0.5',
  '1e300',
  '1e-300',
  '4294967296',
  '99999999',
  'nan',
  'constructor',
  '[]',
  'null',
  '"',
  '\n',
  '<a>',
];

/** Changes to a file, taken as Latin-1 so that each character is a byte. */
const mutation = fc.tuple(fc.noBias(fc.nat(9999)), fc.noBias(fc.nat(9999)), fc.constantFrom(...WORDS), fc.nat(6));

function mutate(text, [where, other, word, kind]) {
  const at = where % (text.length + 1);
  if (kind === 0) return text.slice(0, at);
  if (kind === 1) return text.slice(0, at) + String.fromCharCode(other % 256) + text.slice(at + 1);
  if (kind === 2) return text.slice(0, at) + word + text.slice(at + (other % 9));
  const parts = text.split(kind === 3 ? /(\n)/ : kind === 4 ? /([A-Za-z]+)/ : /(-?[\d.]+)/);
  const pick = (number) => (kind === 3 ? 0 : 1) + 2 * (number % Math.max(1, parts.length >> 1));
  parts[pick(where)] = kind === 3 || kind === 6 ? parts[pick(other)] : word;
  return parts.join('');
}

const within = (indices, count) => indices.every((index) => index >= 0 && index < count);

function isSoundMesh(mesh) {
  const vertices = vertexCount(mesh);
  return (
    mesh.points.every(Number.isFinite) &&
    within(mesh.cells, vertices) &&
    new Set(mesh.cells).size === vertices &&
    cellMeasures(mesh).every((measure) => measure > 0) &&
    mesh.regions.every(({ cells }) => within(cells, cellCount(mesh))) &&
    mesh.boundaries.every(({ facets }) => within(facets, vertices) && facets.length % mesh.cellDimension === 0) &&
    mesh.pointGroups.every((group) => within(group.vertices, vertices))
  );
}

/** JSON writes every number that is not finite as null. */
const isSound = (geometry) =>
  'cells' in geometry ? isSoundMesh(geometry) : !/[[,]null[\],]/.test(JSON.stringify(geometry));

async function survives(content, read) {
  const original = Buffer.from(content).toString('latin1');
  const property = fc.asyncProperty(fc.array(mutation, { minLength: 1, maxLength: 3 }), async (mutations) => {
    const bytes = Buffer.from(mutations.reduce(mutate, original), 'latin1');
    const outcome = await read(bytes).catch((error) => (error instanceof InputError ? error : Promise.reject(error)));
    expect(outcome instanceof InputError ? outcome.place.file !== undefined : isSound(outcome)).toBe(true);
  });
  await fc.assert(property, RUNS);
}

test.each([...Object.entries(MESHES).map(([name, [content]]) => [name, content]), ...Object.entries(OUTLINES)])(
  'a damaged %s gives a sound result or an input error',
  (name, content) => survives(content, (bytes) => parse(bytes, name)),
);

const frame = encodeVtu(await parse(MESHES['text-2.msh'][0]), [
  { name: 'u', location: 'vertex', components: 1, values: new Float64Array(6) },
]);
const COMPANIONS = {
  'a.node': NODE_FILE,
  'a.ele': ELE_FILE,
  'a.edge': '2 1\n1 2 5 9\n2 1 2 0\n',
  'a.vtu': frame,
  'a.pvtu':
    '<VTKFile type="PUnstructuredGrid"><PUnstructuredGrid>\n<Piece Source="a.vtu"/>\n</PUnstructuredGrid></VTKFile>',
  'fields.pvd':
    '<VTKFile type="Collection"><Collection>\n<DataSet timestep="1" file="a.pvtu"/>\n</Collection></VTKFile>',
};

test.each(Object.entries(COMPANIONS))('so does a damaged %s among its companions', (name, content) => {
  const folder = folderWith(COMPANIONS);
  return survives(content, async (bytes) => {
    writeFileSync(join(folder, name), bytes);
    return /\.p?v/.test(name) ? (await readResult(folder)).mesh : readGeometry(join(folder, 'a.ele'));
  });
});
