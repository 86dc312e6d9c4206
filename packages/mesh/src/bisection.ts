import { centroids } from './geometry.ts';
import { cellCount, type Mesh } from './mesh.ts';

/** The cells' coordinates along the axis on which they spread most. */
function widestLevels(cells: Int32Array, centres: Float64Array, dimension: number): Float64Array {
  let [widest, reach] = [new Float64Array(0), -1];
  for (let axis = 0; axis < dimension; axis++) {
    const levels = new Float64Array(cells.length);
    let [low, high] = [Number.POSITIVE_INFINITY, Number.NEGATIVE_INFINITY];
    for (let i = 0; i < cells.length; i++) {
      levels[i] = centres[cells[i] * dimension + axis];
      if (levels[i] < low) low = levels[i];
      if (levels[i] > high) high = levels[i];
    }
    if (high - low > reach) [widest, reach] = [levels, high - low];
  }
  return widest;
}

/** The part of each cell, for `partCount` compact parts of equal size (Berger and Bokhari 1987). None may be empty. */
export function bisectCells(mesh: Mesh, partCount: number): Int32Array {
  const centres = centroids(mesh);
  const parts = new Int32Array(cellCount(mesh));
  const cut = (cells: Int32Array, first: number, count: number): void => {
    if (count === 1) return;
    const half = count >> 1;
    const levels = widestLevels(cells, centres, mesh.spaceDimension);
    const sorted = levels.toSorted();
    const size = Math.floor((cells.length * half) / count);
    let ties = size - sorted.indexOf(sorted[size]);
    for (let i = 0; i < cells.length; i++) {
      const isLower = levels[i] < sorted[size] || (levels[i] === sorted[size] && ties-- > 0);
      if (!isLower) parts[cells[i]] = first + half;
    }
    const [lower, upper] = [first, first + half].map((part) => cells.filter((cell) => parts[cell] === part));
    cut(lower, first, half);
    cut(upper, first + half, count - half);
  };
  cut(
    parts.map((_, cell) => cell),
    0,
    partCount,
  );
  return parts;
}
