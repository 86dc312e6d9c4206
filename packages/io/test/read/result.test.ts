import { join } from 'node:path';
import { readResult } from '@partita/io';
import { centroids, meshEdges, rectangleMesh } from '@partita/mesh';
import { expect, test } from 'vitest';
import { encodeGmsh } from '../../src/write/gmsh.ts';
import { encodePvd, encodePvtu, encodeVtu } from '../../src/write/vtu.ts';
import { MESHES } from './samples.ts';
import { folderWith, groupSizes, parse, refusal } from './support.ts';

const mesh = { ...(await parse(MESHES['text-2.msh'][0])), yDown: true };
const scalar = (values) => ({ name: 'u', location: 'vertex', components: 1, values: Float64Array.from(values) });
const fieldsAt = (time) => [
  scalar([time, 1, 2, Number.NaN, 4, 1 / 3]),
  { name: 'flow <&>', location: 'cell', components: 2, values: centroids(mesh) },
];

function series() {
  const frames = [0, 0.5, 1].map((time, i) => ({ time, file: `frames/fields-000${i}.vtu` }));
  const files = frames.map(({ time, file }) => [file, encodeVtu(mesh, fieldsAt(time), { time })]);
  return folderWith({ 'fields.pvd': encodePvd(frames), ...Object.fromEntries(files) });
}

test('a results folder gives its last frame to the last bit, with all names', async () => {
  expect(await readResult(series())).toEqual({ mesh, time: 1, fields: fieldsAt(1) });
});

test('arrays that are written in many pieces read back to the last bit', async () => {
  const large = rectangleMesh([0, 1], [0, 2], [101, 73]);
  const fields = [{ name: 'flow', location: 'cell', components: 2, values: centroids(large) }];
  const result = await readResult(join(folderWith({ 'a.vtu': encodeVtu(large, fields) }), 'a.vtu'));
  expect([result.mesh.points, result.mesh.cells, result.fields]).toEqual([large.points, large.cells, fields]);
});

test('a frame is chosen by its time or by its file', async () => {
  const folder = series();
  const expected = { mesh, time: 0.5, fields: fieldsAt(0.5) };
  expect(await readResult(join(folder, 'fields.pvd'), { time: 0.6 })).toEqual(expected);
  expect(await readResult(join(folder, 'frames/fields-0001.vtu'))).toEqual(expected);
});

test('quadratic cells give their corner values', async () => {
  const linear = scalar([0, 1, 2, 3, 4, 5]);
  const folder = folderWith({
    'a.vtu': encodeVtu(mesh, [{ ...linear, edgeValues: new Float64Array(meshEdges(mesh).count) }]),
  });
  expect(await readResult(join(folder, 'a.vtu'))).toEqual({ mesh, time: 0, fields: [linear] });
});

test('the pieces of a parallel result are joined', async () => {
  const xOf = ({ points }) => scalar(points.filter((_, i) => i % 2 === 0));
  const [left, right] = [-1, 1].map((shift) => ({
    ...mesh,
    points: mesh.points.map((value, i) => value + (i % 2 ? 0 : shift)),
  }));
  const folder = folderWith({
    'a.pvtu': encodePvtu(['0.vtu', '1.vtu'], [xOf(left)]),
    '0.vtu': encodeVtu(left, [xOf(left)]),
    '1.vtu': encodeVtu(right, [xOf(right)]),
  });
  const result = await readResult(join(folder, 'a.pvtu'));
  expect(result.mesh.points).toHaveLength(20);
  expect(result.fields).toEqual([xOf(result.mesh)]);
  expect(groupSizes(result.mesh)).toEqual({ 'region west': 4, 'region east': 4, 'boundary côté gauche': 2 });
});

test("Partita's Gmsh files read back", async () => {
  expect({ ...(await parse(encodeGmsh(mesh))), yDown: true }).toEqual(mesh);
});

test('what is no result is refused', async () => {
  const folder = folderWith({ 'lost.pvd': encodePvd([{ time: 1, file: 'gone.vtu' }]), 'a.csv': '1,2' });
  expect(await refusal(readResult(folder))).toMatch(/holds no fields.pvd/);
  expect(await refusal(readResult(join(folder, 'lost.pvd')))).toMatch(/gone.vtu: there is no such file/);
  expect(await refusal(readResult(join(folder, 'a.csv')))).toMatch(/this is no result/);
});
