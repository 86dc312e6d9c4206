import { cellCount, type Mesh } from '@partita/mesh';
import type { Field } from '@partita/physics';
import { sharedEdges } from '../edges.ts';
import type { Series } from './plot.ts';

/** A parabola is drawn in pieces, about this many for the whole interval. */
const PIECES = 600;

/** A scalar field on an interval, as a line. Cell values make steps. */
export function profileOf(mesh: Mesh, { location, values, edgeValues }: Field): Series {
  const { cells, points } = mesh;
  const count = cellCount(mesh);
  const order = new Int32Array(count).map((_, i) => i).sort((a, b) => points[cells[2 * a]] - points[cells[2 * b]]);
  const pieces = edgeValues ? 2 * Math.ceil(PIECES / (2 * count)) : 1;
  const edges = edgeValues && sharedEdges(mesh).ofCells;
  const x: number[] = [];
  const y: number[] = [];
  let last = -1;
  for (const cell of order) {
    const [a, b] = [cells[2 * cell], cells[2 * cell + 1]];
    if (last >= 0 && points[a] !== points[last]) {
      x.push(Number.NaN);
      y.push(Number.NaN);
    }
    const bulge = edges ? 4 * (edgeValues[edges[cell]] - values[a] / 2 - values[b] / 2) : 0;
    for (let k = a === last && location === 'vertex' ? 1 : 0; k <= pieces; k++) {
      const s = k / pieces;
      x.push((1 - s) * points[a] + s * points[b]);
      if (location === 'cell') y.push(values[cell]);
      else
        y.push(
          k === 0 ? values[a] : k === pieces ? values[b] : (1 - s) * values[a] + s * values[b] + s * (1 - s) * bulge,
        );
    }
    last = b;
  }
  return { x, y, style: 'line' };
}
