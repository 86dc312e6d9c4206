import { existsSync, readFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { readGeometry } from '@partita/io';
import { boundaryFacets, boundingBox, describeMesh, facetSlots, meshOutline } from '@partita/mesh';
import { loadMesh, simulate } from '@partita/model';
import { describe, expect, test } from 'vitest';

const folder = fileURLToPath(new URL('../../shared/files/', import.meta.url));
const manifest = existsSync(folder) ? JSON.parse(readFileSync(`${folder}manifest.json`, 'utf8')) : [];

function extentOf(mesh) {
  const { min, max } = boundingBox(mesh);
  return Math.max(...max.map((most, axis) => most - min[axis]));
}

/** The loops of the boundary: a piece lies to the left of its rim, so a hole's runs clockwise. */
function countLoops(mesh) {
  const { facets } = boundaryFacets(mesh);
  const next = new Map();
  for (let i = 0; i < facets.length; i += 2) next.set(facets[i], facets[i + 1]);
  const loops = { pieces: 0, holes: 0 };
  for (const start of next.keys()) {
    let area = 0;
    for (let a = start, b = next.get(a); next.delete(a); a = b, b = next.get(b)) {
      area += mesh.points[2 * a] * mesh.points[2 * b + 1] - mesh.points[2 * b] * mesh.points[2 * a + 1];
    }
    loops[area > 0 ? 'pieces' : 'holes']++;
  }
  return loops;
}

function checkGroup(mesh, entry, { dim, id, name, count, interior }) {
  const groups = [mesh.regions, mesh.boundaries, mesh.pointGroups][mesh.cellDimension - dim];
  const group = groups.find(({ label }) => label === id);
  expect(group.name).toBe(name ?? String(id));
  if (group.vertices) expect(group.vertices).toHaveLength(count);
  if (group.facets) expect(group.facets).toHaveLength(count * mesh.cellDimension);
  if (group.cells) {
    // Each quadrangle in the group has become two triangles.
    const quadrangles = count === entry.triangles ? 0 : Math.min(count, entry.quads);
    expect(group.cells).toHaveLength(count + quadrangles);
  }
  if (interior === undefined) return;
  expect(facetSlots(mesh, group.facets).filter((slot, i) => i % 2 === 1 && slot >= 0)).toHaveLength(interior);
}

function checkMesh(mesh, entry) {
  const { vertices, cells, regions, boundaries, points = [] } = describeMesh(mesh);
  expect(vertices).toBe(entry.vertices);
  expect(cells).toBe(entry.tetrahedra ?? entry.triangles + 2 * entry.quads);
  expect([mesh.cellDimension, mesh.spaceDimension]).toEqual(
    { mesh: [2, 2], surface: [2, 3], volume: [3, 3] }[entry.kind],
  );
  expect(new Set([...regions, ...boundaries, ...points])).toEqual(new Set(entry.tags));
  if ('boundary_edges' in entry) expect(boundaryFacets(mesh).cells).toHaveLength(entry.boundary_edges);
  for (const details of entry.tag_details ?? []) checkGroup(mesh, entry, details);
}

const pathsOf = (shape) => shape.paths ?? shape.shapes.flatMap(pathsOf);

function checkOutline(outline, mesh, entry) {
  expect(describeMesh(mesh).boundaries).toEqual(expect.arrayContaining(entry.tags));
  if (entry.pieces !== null) expect(countLoops(mesh)).toEqual({ pieces: entry.pieces, holes: entry.holes });
  if (entry.vertices === null) return;
  expect(pathsOf(outline.shape).flatMap(({ pieces }) => pieces)).toHaveLength(entry.vertices);
}

describe.skipIf(manifest.length === 0)('the public files', () => {
  test.each(manifest)('$file gives its facts', async (entry) => {
    const file = folder + entry.file;
    const geometry = await readGeometry(file);
    const mesh = 'cells' in geometry ? geometry : meshOutline(geometry);
    if ('cells' in geometry) checkMesh(mesh, entry);
    else checkOutline(geometry, mesh, entry);
    const error = describeMesh(mesh).measure / (entry.area ?? entry.volume) - 1;
    expect(Math.abs(error)).toBeLessThan(entry.format === 'svg' ? 2e-3 : 1e-9);
  });

  test.runIf(process.env.PARTITA_FULL).each(manifest)(
    '$file carries a diffusion run that conserves its integral',
    async (entry) => {
      const file = folder + entry.file;
      const extent = extentOf(await loadMesh(file));
      const initial = `2 + sin(${7 / extent}*x + ${5 / extent}*y)`;
      const run = async (diffusion) => {
        const model = { domain: { file }, fields: { u: { diffusion, initial } }, time: { end: 1, step: 1 / 8 } };
        return (await simulate(model, { threads: 1 })).fields.u;
      };
      const [before, after] = [await run(0), await run(2e-4 * extent ** 2)];
      expect(Math.abs(after.integral / before.integral - 1)).toBeLessThan(1e-10);
      expect(after.max - after.min).toBeLessThan(before.max - before.min);
    },
  );
});
