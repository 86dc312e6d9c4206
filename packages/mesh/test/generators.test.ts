import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import {
  ballMesh,
  boundaryFacets,
  boxMesh,
  describeMesh,
  findBoundary,
  hexagonMesh,
  meshEdges,
  PointLocator,
  rectangleMesh,
  sphereMesh,
  vertexCount,
} from '../src/index.ts';
import { boundaryMeasure, expectSound, measureOf, pointOf, total } from './checks.ts';

describe('generators', () => {
  it('cut a hexagon into equilateral triangles', () => {
    const mesh = hexagonMesh(2, 5);
    expectSound(mesh);
    expect(describeMesh(mesh)).toMatchObject({ vertices: 91, cells: 150, minAngle: 60 });
    expect(measureOf(mesh)).toBeCloseTo(6 * Math.sqrt(3), 12);
    for (const { name } of mesh.boundaries) expect(boundaryMeasure(mesh, name)).toBeCloseTo(2, 12);
  });

  it('name the sides of a box', () => {
    const mesh = boxMesh([0, 1], [0, 2], [0, 3], [2, 3, 4]);
    expectSound(mesh);
    expect(boundaryMeasure(mesh)).toBeCloseTo(22, 12);
    const sides = { left: [0, 0], right: [0, 1], front: [1, 0], back: [1, 2], bottom: [2, 0], top: [2, 3] };
    for (const [name, [axis, value]] of Object.entries(sides)) {
      expect(findBoundary(mesh, name).facets.every((vertex) => pointOf(mesh, vertex)[axis] === value)).toBe(true);
    }
    expect(() => findBoundary(mesh, 'lft')).toThrow("did you mean 'left'");
  });

  it('join periodic sides', () => {
    const tube = rectangleMesh([0, 2], [0, 1], [4, 3], { periodic: [true, false] });
    expect(new Set(tube.representatives).size).toBe(16);
    expect(describeMesh(tube).boundaries).toEqual(['bottom', 'top']);
    expect(boundaryMeasure(tube)).toBeCloseTo(4, 12);
  });

  it('close a sphere and fill a ball', () => {
    const [sphere, ball] = [sphereMesh(2, 5, [1, 0, 0]), ballMesh(2, 5)];
    for (const mesh of [sphere, ball]) expectSound(mesh);
    expect(boundaryFacets(sphere).cells.length).toBe(0);
    expect(vertexCount(sphere) - meshEdges(sphere).count + 500).toBe(2);
    expect(boundaryMeasure(ball)).toBeCloseTo(measureOf(sphere), 10);
    expect(boundaryMeasure(ball, 'surface')).toBeCloseTo(measureOf(sphere), 10);
    expect(describeMesh(sphere).minAngle).toBeGreaterThan(50);
  });
});

it('locates the nearest point of a mesh, by scanning and by its index', () => {
  const mesh = boxMesh([0, 1], [0, 1], [0, 1], [3, 4, 2]);
  const locator = new PointLocator(mesh);
  const coordinate = fc.integer({ min: -50, max: 150 }).map((i) => i / 100);
  fc.assert(
    fc.property(fc.tuple(coordinate, coordinate, coordinate), (point) => {
      const { cell, weights, distance } = locator.locate(point);
      const clamped = point.map((x) => Math.max(0, Math.min(1, x)));
      clamped.forEach((x, axis) => {
        expect(total(weights.map((weight, k) => weight * pointOf(mesh, mesh.cells[4 * cell + k])[axis]))).toBeCloseTo(
          x,
          7,
        );
      });
      expect(distance).toBeCloseTo(Math.hypot(...point.map((x, axis) => x - clamped[axis])), 12);
    }),
    { seed: 1, numRuns: 80 },
  );
});
