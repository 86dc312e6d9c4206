import type { Drawing } from './drawing.ts';
import { squaredDistanceToSegment } from './predicates.ts';

/** How many edge lengths the lattice keeps away from every segment: room for two layers that follow the segments. */
const CLEARANCE = 2.2;

interface Row {
  /** Where the row enters and leaves the domain, in columns. */
  readonly crossings: number[];
  /** The columns that are too near a segment. */
  readonly blocked: number[];
}

/**
 * The points of an equilateral lattice that lie well inside the domain, row by row. Rows are scanned between their
 * crossings with the boundary, so the empty space between distant pieces costs nothing.
 */
export function latticePoints({ xy, segments }: Drawing, size: number): Float64Array {
  const height = Math.sqrt(3) / 2;
  const rows = new Map<number, Row>();
  for (const { a, b, owners } of segments) {
    const [ax, ay, bx, by] = [2 * a, 2 * a + 1, 2 * b, 2 * b + 1].map((at) => (xy[at] - xy[at & 1]) / size);
    const onBoundary = owners.length % 2 === 1;
    for (let j = Math.ceil((Math.min(ay, by) - CLEARANCE) / height); j * height <= Math.max(ay, by) + CLEARANCE; j++) {
      const row = rows.get(j) ?? { crossings: [], blocked: [] };
      rows.set(j, row);
      const [y, shift] = [j * height, (j & 1) / 2];
      if (onBoundary && ay > y !== by > y) row.crossings.push(ax + ((y - ay) / (by - ay)) * (bx - ax) - shift);
      for (let i = Math.ceil(Math.min(ax, bx) - CLEARANCE - shift); i + shift <= Math.max(ax, bx) + CLEARANCE; i++) {
        if (squaredDistanceToSegment(i + shift - ax, y - ay, bx - ax, by - ay) < CLEARANCE ** 2) row.blocked.push(i);
      }
    }
  }
  let most = 0;
  for (const { crossings, blocked } of rows.values()) {
    for (const columns of [crossings, blocked]) columns.sort((p, q) => p - q);
    for (let k = 0; k < crossings.length; k += 2) most += Math.ceil(crossings[k + 1] - crossings[k]) + 1;
  }
  const points = new Float64Array(2 * most);
  let end = 0;
  for (const [j, { crossings, blocked }] of [...rows].sort(([p], [q]) => p - q)) {
    for (let k = 0, skip = 0; k < crossings.length; k += 2) {
      for (let i = Math.ceil(crossings[k]); i < crossings[k + 1]; i++) {
        while (skip < blocked.length && blocked[skip] < i) skip++;
        if (skip < blocked.length && blocked[skip] === i) continue;
        points[end++] = xy[0] + (i + (j & 1) / 2) * size;
        points[end++] = xy[1] + j * height * size;
      }
    }
  }
  return points.subarray(0, end);
}
