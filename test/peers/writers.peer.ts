import { execFileSync } from 'node:child_process';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { encodeGmsh, encodePvtu, encodeVtu, joinPath, writeAtomically } from '@partita/io';
import { boxMesh, intervalMesh, sphereMesh } from '@partita/mesh';
import { afterAll, expect, test } from 'vitest';
import {
  AWKWARD_NAME,
  cellField,
  linearField,
  namedMesh,
  quadraticField,
} from '../../packages/io/test/sample-fields.ts';

/** Debian installs VTK and meshio for its own Python. */
const PYTHON = process.env.PYTHON ?? '/usr/bin/python3';
const folder = mkdtempSync(joinPath(tmpdir(), 'partita-peers-'));
afterAll(() => rmSync(folder, { recursive: true }));

function save(name, content) {
  writeAtomically(joinPath(folder, name), content);
  return joinPath(folder, name);
}

function readBack(reader, ...files) {
  return JSON.parse(execFileSync(PYTHON, ['test/peers/read_back.py', reader, ...files], { encoding: 'utf8' }));
}

const rod = intervalMesh([0, 1], 3);
const box = boxMesh([0, 1], [0, 1], [0, 1], [2, 2, 2]);
const fields = [
  linearField(namedMesh, (x, y) => x / 3 + y, AWKWARD_NAME),
  linearField(namedMesh, (x, y) => [-y, x], 'velocity'),
  cellField(namedMesh, (x) => x),
];

test('VTK and meshio read fields, names and the time', () => {
  const file = save('fields.vtu', encodeVtu(namedMesh, fields, { time: 0.1 }));
  const [[vtk], [meshio]] = [readBack('vtk', file), readBack('meshio', file)];
  for (const { pointData, fieldData } of [vtk, meshio]) {
    expect(pointData[AWKWARD_NAME]).toEqual([...fields[0].values]);
    expect(pointData.velocity.at(-1)).toEqual([-1, 2, 0]);
    expect(fieldData).toMatchObject({ TimeValue: [0.1], 'region:Kühler': [2, 3, 4] });
  }
  expect(vtk.cellData).toEqual({ p: [...fields[2].values], region: [1, 1, 2, 2, 2, 0, 0, 0] });
  expect(meshio.cells).toEqual({ triangle: 8 });
});

test.each([
  ['linear', linearField, (x, y, z) => x - 2 * y + 3 * z, [3, 5, 10]],
  ['quadratic', quadraticField, (x, y, z) => x * x - 2 * x * y + 3 * y * z + z * z, [21, 22, 24]],
])("VTK's shape functions reproduce a %s field inside the cells", (kind, fieldOf, formula, types) => {
  const files = [rod, namedMesh, box].map((mesh, i) =>
    save(`${kind}${i}.vtu`, encodeVtu(mesh, [fieldOf(mesh, formula)])),
  );
  const grids = readBack('vtk', ...files);
  expect(grids.flatMap((grid) => grid.types)).toEqual(types);
  for (const [x, y, z, u] of grids.flatMap((grid) => grid.samples)) expect(u).toBeCloseTo(formula(x, y, z), 12);
});

test('VTK joins the pieces of a PVTU file', () => {
  const pieces = ['piece-0.vtu', 'piece-1.vtu'];
  for (const piece of pieces) save(piece, encodeVtu(namedMesh, fields));
  const [{ pointData, cellData }] = readBack('vtk', save('whole.pvtu', encodePvtu(pieces, fields)));
  expect(pointData[AWKWARD_NAME]).toEqual([...fields[0].values, ...fields[0].values]);
  expect([pointData.velocity.length, cellData.p.length]).toEqual([18, 16]);
});

test('gmsh and meshio read meshes with their names', () => {
  const sphere = sphereMesh(1, 2);
  const files = [namedMesh, box, rod, sphere].map((mesh, i) => save(`mesh${i}.msh`, encodeGmsh(mesh)));
  expect(readBack('gmsh', ...files)).toEqual([
    { origin: 1, left: 2, right: 2, bottom: 2, top: 2, 'lower half': 4, Kühler: 3 },
    { left: 8, right: 8, front: 8, back: 8, bottom: 8, top: 8 },
    { left: 1, right: 1 },
    {},
  ]);
  const [named, solid, , surface] = readBack('meshio', ...files);
  expect(named.fieldData['lower half']).toEqual([7, 2]);
  expect(solid.cells).toEqual({ triangle: 48, tetra: 48 });
  expect(surface.points.flat()).toEqual([...sphere.points].map((x) => x + 0));
});
