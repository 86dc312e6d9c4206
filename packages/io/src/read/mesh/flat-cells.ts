import { cellMeasures, facetTwins, type Mesh, squaredDistance } from '@partita/mesh';
import { SimplexSet } from './simplex-set.ts';

/** A measure below this fraction of that of a cube on the cell's longest edge is rounding noise. */
const FLAT = 1e-14;
const MOST_PASSES = 20;

/** The cells without length, area or volume. */
export function flatCells(mesh: Mesh): number[] {
  const { points, cells, cellDimension, spaceDimension } = mesh;
  const flat: number[] = [];
  cellMeasures(mesh).forEach((measure, cell) => {
    const at = (cellDimension + 1) * cell;
    let longest = 0;
    for (let k = 1; k <= cellDimension; k++) {
      longest = Math.max(longest, squaredDistance(points, spaceDimension, cells[at], cells[at + k]));
    }
    const cube = cellDimension === 2 ? longest : Math.sqrt(longest) * (cellDimension === 3 ? longest : 1);
    if (Math.abs(measure) <= FLAT * cube) flat.push(cell);
  });
  return flat;
}

/**
 * Removes triangles whose corners lie on a line, as CAD programs and Delaunay codes leave them, without opening a crack:
 * the neighbour across the long edge is cut at the middle corner. Those whose long edge has a name stay.
 * `origins` tells which cell of `original` each new one is a part of.
 */
export function mendFlatTriangles(original: Mesh): { mesh: Mesh; origins: Int32Array } {
  const { points, spaceDimension } = original;
  const named = new SimplexSet(2, original.cells.length);
  for (const { facets } of original.boundaries) {
    for (let i = 0; i < facets.length; i += 2) named.add([facets[i], facets[i + 1]]);
  }
  const namedCount = named.size;
  let cells = original.cells.slice();
  let origins = Int32Array.from({ length: cells.length / 3 }, (_, cell) => cell);
  for (let pass = 0; pass < MOST_PASSES; pass++) {
    const flat = new Set(flatCells({ ...original, cells }));
    const twins = facetTwins({ ...original, cells });
    const changed = new Set<number>();
    for (const cell of flat) {
      const corner = (k: number): number => cells[3 * cell + (k % 3)];
      const lengths = [0, 1, 2].map((k) => squaredDistance(points, spaceDimension, corner(k + 1), corner(k + 2)));
      const middle = lengths.indexOf(Math.max(...lengths));
      if (lengths.includes(0) || named.add([corner(middle + 1), corner(middle + 2)]) < namedCount) continue;
      const twin = twins[3 * cell + middle];
      const neighbour = twin < 0 ? cell : Math.floor(twin / 3);
      if (twin >= 0 && (flat.has(neighbour) || changed.has(neighbour))) continue;
      changed.add(neighbour);
      origins[cell] = twin < 0 ? -1 : origins[neighbour];
      if (twin < 0) continue;
      const [apex, left, right] = [0, 1, 2].map((k) => cells[3 * neighbour + ((twin + k) % 3)]);
      cells.set([apex, corner(middle), right], 3 * cell);
      cells.set([apex, left, cells[3 * cell + 1]], 3 * neighbour);
    }
    if (changed.size === 0) break;
    cells = cells.filter((_, slot) => origins[Math.floor(slot / 3)] >= 0);
    origins = origins.filter((origin) => origin >= 0);
  }
  const parts = Array.from({ length: original.cells.length / 3 }, (): number[] => []);
  origins.forEach((origin, cell) => {
    parts[origin].push(cell);
  });
  const regions = original.regions
    .map((region) => ({ ...region, cells: Int32Array.from([...region.cells].flatMap((cell) => parts[cell])).sort() }))
    .filter((region) => region.cells.length > 0);
  return { mesh: { ...original, cells, regions }, origins };
}
