import { expect } from 'vitest';
import {
  boundaryFacets,
  cellMeasures,
  facetMeasures,
  facetSlots,
  facetTwins,
  findBoundary,
  findRegion,
  type Mesh,
} from '../src/index.ts';

export const total = (values: Iterable<number>) => [...values].reduce((sum, value) => sum + value, 0);
export const measureOf = (mesh: Mesh) => total(cellMeasures(mesh));
export const boundaryMeasure = (mesh: Mesh, name = 'all') =>
  total(facetMeasures(mesh, findBoundary(mesh, name).facets));
export const pointOf = ({ points, spaceDimension }: Mesh, vertex: number) => [
  ...points.subarray(spaceDimension * vertex, spaceDimension * (vertex + 1)),
];

export function regionMeasure(mesh: Mesh, name: string) {
  const measures = cellMeasures(mesh);
  return total(Array.from(findRegion(mesh, name).cells, (cell) => measures[cell]));
}

/** Cells are positive, meet in pairs at whole facets and use every vertex; named facets are facets of cells. */
export function expectSound(mesh: Mesh) {
  expect(cellMeasures(mesh).every((measure) => measure > 0)).toBe(true);
  expect(facetTwins(mesh).every((twin, slot, twins) => twin < 0 || twins[twin] === slot)).toBe(true);
  expect(new Set(mesh.cells).size).toBe(mesh.points.length / mesh.spaceDimension);
  for (const { facets } of mesh.boundaries) {
    expect(facetSlots(mesh, facets).every((slot, i) => i % 2 === 1 || slot >= 0)).toBe(true);
  }
}

/** The smallest angle of each triangle, in degrees. */
export function smallestAngles(mesh: Mesh) {
  return Array.from({ length: mesh.cells.length / 3 }, (_, cell) => {
    const corners = [0, 1, 2].map((k) => pointOf(mesh, mesh.cells[3 * cell + k]));
    const [a, b, c] = corners
      .map((p, k) => Math.hypot(...p.map((x, axis) => x - corners[(k + 1) % 3][axis])))
      .sort((p, q) => p - q);
    return (Math.acos(Math.min(1, (b * b + c * c - a * a) / (2 * b * c))) * 180) / Math.PI;
  });
}

export const boundaryPoints = (mesh: Mesh) =>
  Array.from(boundaryFacets(mesh).facets, (vertex) => pointOf(mesh, vertex));
