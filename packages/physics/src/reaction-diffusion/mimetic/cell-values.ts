import type { QuadGrid } from '@partita/assembly';
import type { Mesh } from '@partita/mesh';
import type { Field } from '../../frame.ts';

/** The way from a cell to a neighbour, and the rise along it. */
type Rise = readonly [dx: number, dy: number, rise: number];

/** The gentler of the rises to the two neighbours along an axis, which keeps a kink or a front from spreading. */
function riseAlong({ divisions, centres, corners }: QuadGrid, values: Float64Array, cell: number, axis: number): Rise {
  const stride = axis === 0 ? 1 : divisions[0];
  const index = Math.floor(cell / stride) % divisions[axis];
  const to = (other: number): Rise => [
    centres[2 * other] - centres[2 * cell],
    centres[2 * other + 1] - centres[2 * cell + 1],
    values[other] - values[cell],
  ];
  if (divisions[axis] === 1) {
    const end = 8 * cell + 2 * (axis + 1);
    return [corners[end] - corners[8 * cell], corners[end + 1] - corners[8 * cell + 1], 0];
  }
  if (index === 0 || index === divisions[axis] - 1) return to(index === 0 ? cell + stride : cell - stride);
  const [back, ahead] = [to(cell - stride), to(cell + stride)];
  const steepness = ([dx, dy, rise]: Rise): number => (rise * rise) / (dx * dx + dy * dy);
  return steepness(back) < steepness(ahead) ? back : ahead;
}

/** Gives both triangles of each grid cell its value, and a slope that makes probes of second order. */
export function cellField(
  { points, cells }: Mesh,
  grid: QuadGrid,
  values: Float64Array,
): Pick<Field, 'location' | 'values' | 'cornerValues'> {
  const cornerValues = new Float64Array(cells.length);
  for (let cell = 0; cell < values.length; cell++) {
    const [ax, ay, a] = riseAlong(grid, values, cell, 0);
    const [bx, by, b] = riseAlong(grid, values, cell, 1);
    const determinant = ax * by - ay * bx;
    for (let corner = 6 * cell; corner < 6 * cell + 6; corner++) {
      const x = points[2 * cells[corner]] - grid.centres[2 * cell];
      const y = points[2 * cells[corner] + 1] - grid.centres[2 * cell + 1];
      cornerValues[corner] = values[cell] + (x * (a * by - b * ay) + y * (b * ax - a * bx)) / determinant;
    }
  }
  return { location: 'cell', values: new Float64Array(2 * values.length).map((_, k) => values[k >> 1]), cornerValues };
}
