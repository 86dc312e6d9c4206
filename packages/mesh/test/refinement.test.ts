import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import {
  ballMesh,
  boxMesh,
  cellCount,
  cellMeasures,
  centroids,
  describeMesh,
  difference,
  disk,
  edgeMidpoints,
  intervalMesh,
  meshEdges,
  meshOutline,
  polygon,
  prolong,
  rectangleMesh,
  refineMarked,
  refineUniformly,
  sphereMesh,
  union,
} from '../src/index.ts';
import { boundaryMeasure, boundaryPoints, expectSound, measureOf, pointOf, regionMeasure } from './checks.ts';

const unit = [0, 1];
const withRegion = (mesh) => ({ ...mesh, regions: [{ name: 'some', label: 7, cells: Int32Array.of(0, 2) }] });
const flatMeshes = {
  interval: intervalMesh(unit, 4),
  polygon: meshOutline(
    {
      shape: polygon(
        [
          [0, 0],
          [2, 0],
          [1, 1],
        ],
        { sides: ['base'] },
      ),
    },
    { size: 0.6 },
  ),
  torus: rectangleMesh(unit, unit, [3, 3], { periodic: [true, true] }),
  box: boxMesh(unit, unit, [0, 0.7], [2, 1, 2]),
  'periodic box': boxMesh([0.1, 1.1], unit, unit, [3, 3, 1], { periodic: [true, true] }),
};

function expectFaithful(coarse, refinement) {
  const { mesh, parents } = refinement;
  expectSound(mesh);
  // A hanging vertex, also on a periodic seam, would add to the boundary.
  for (const name of ['all', ...coarse.boundaries.map(({ name }) => name)]) {
    expect(boundaryMeasure(mesh, name)).toBeCloseTo(boundaryMeasure(coarse, name), 11);
  }
  expect(regionMeasure(mesh, '7')).toBeCloseTo(regionMeasure(coarse, 'some'), 12);
  const left = cellMeasures(coarse);
  cellMeasures(mesh).forEach((measure, cell) => {
    left[parents[cell]] -= measure;
  });
  expect(Math.max(...left.map(Math.abs))).toBeLessThan(1e-14);
  expect(prolong(refinement, coarse.points, coarse.spaceDimension)).toEqual(mesh.points);
}

describe.each(Object.entries(flatMeshes))('the %s', (_, plain) => {
  const start = withRegion(plain);

  it('is refined uniformly', () => {
    const refinement = refineUniformly(start);
    expect(cellCount(refinement.mesh)).toBe(2 ** start.cellDimension * cellCount(start));
    expectFaithful(start, refinement);
  });

  it('is refined where marked', () => {
    const rounds = fc.array(fc.array(fc.nat(), { maxLength: 3 }), { minLength: 3, maxLength: 3 });
    fc.assert(
      fc.property(rounds, (draws) => {
        let mesh = start;
        for (const draw of draws) {
          const marked = draw.map((i) => i % cellCount(mesh));
          const refinement = refineMarked(mesh, marked);
          expectFaithful(mesh, refinement);
          for (const cell of marked) {
            expect(refinement.parents.filter((parent) => parent === cell).length).toBeGreaterThanOrEqual(
              2 ** mesh.cellDimension,
            );
          }
          mesh = refinement.mesh;
        }
      }),
      { seed: 5, numRuns: 3 },
    );
  });
});

it.each(['polygon', 'box'])('stays local and keeps the angles of the %s on the way into a corner', (name) => {
  let mesh = flatMeshes[name];
  const { minAngle } = describeMesh(mesh);
  const counts = Array.from({ length: 12 }, () => {
    const centres = { ...mesh, points: centroids(mesh) };
    const distances = Array.from({ length: cellCount(mesh) }, (_, cell) => Math.hypot(...pointOf(centres, cell)));
    mesh = refineMarked(mesh, [distances.indexOf(Math.min(...distances))]).mesh;
    return cellCount(mesh);
  });
  expect(counts[11]).toBeLessThan(3 * counts[5]);
  expect(describeMesh(mesh).minAngle).toBeGreaterThan(minAngle / 2);
});

describe('curved meshes', () => {
  const round = meshOutline({ shape: disk([0, 0], 1) }, { size: 0.3 });

  it.each([
    ['disk', round, Math.PI],
    ['sphere', sphereMesh(1, 3), 4 * Math.PI],
    ['ball', ballMesh(1, 2), (4 * Math.PI) / 3],
  ])('converge to the %s at order 2', (_, coarse, exact) => {
    const fine = refineUniformly(coarse).mesh;
    const finer = refineUniformly(fine).mesh;
    expectSound(finer);
    expect((exact - measureOf(fine)) / (exact - measureOf(finer))).toBeCloseTo(4, 0);
  });

  it.each([round, ballMesh(1, 2)])('keep their boundary points on the curve under marked refinement: %#', (coarse) => {
    let mesh = coarse;
    for (let level = 0; level < 2; level++) {
      mesh = refineMarked(
        mesh,
        Array.from({ length: cellCount(mesh) >> 4 }, (_, i) => 16 * i),
      ).mesh;
    }
    expectSound(mesh);
    expect(boundaryPoints(mesh).length).toBeGreaterThan(boundaryPoints(coarse).length);
    expect(Math.max(...boundaryPoints(mesh).map((point) => Math.abs(Math.hypot(...point) - 1)))).toBeLessThan(1e-14);
  });

  it('give quadratic elements their nodes on the curve', () => {
    const mesh = refineUniformly(round).mesh;
    const edges = meshEdges(mesh);
    const nodes = { ...mesh, points: edgeMidpoints(mesh, edges) };
    const onCircle = Array.from({ length: edges.count }, (_, edge) => Math.hypot(...pointOf(nodes, edge))).filter(
      (r) => r > 1 - 1e-14,
    );
    expect(onCircle.length).toBe(64);
  });

  it('turn no cell over in a cusp', () => {
    const hole = disk([0.3, 0.4], 0.5);
    let mesh = meshOutline({ shape: union(difference(disk([0, 0], 1), hole), disk([0, -1.25], 0.25)) }, { size: 0.4 });
    for (let level = 0; level < 2; level++) mesh = refineUniformly(mesh).mesh;
    expectSound(mesh);
  });
});
