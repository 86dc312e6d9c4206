import { centroids, type Mesh, rectangleMesh } from '@partita/mesh';

export const square = (divisions: number): Mesh => rectangleMesh([0, 1], [0, 1], [divisions, divisions]);

/** The unit square with the regions `west` and `east`, which meet at x = 1/2. */
export function halvedSquare(divisions: number): Mesh {
  const mesh = square(divisions);
  const centres = centroids(mesh);
  const cells = Int32Array.from({ length: centres.length / 2 }, (_, cell) => cell);
  const regions = [
    { name: 'west', cells: cells.filter((cell) => centres[2 * cell] < 0.5) },
    { name: 'east', cells: cells.filter((cell) => centres[2 * cell] > 0.5) },
  ];
  return { ...mesh, regions };
}
