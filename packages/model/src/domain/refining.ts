import { formatNumber, formatPoint, InputError, locating } from '@partita/diagnostics';
import type { Formula, FormulaContext } from '@partita/formula';
import {
  cellCount,
  cellMeasures,
  centroids,
  checkCellCount,
  extents,
  LOCAL_EDGES,
  type Mesh,
  REGULAR_MEASURES,
  refineMarked,
  refineUniformly,
  squaredDistance,
} from '@partita/mesh';
import type { Domain } from './settings.ts';
import { positionFunction } from './structured.ts';

/** Halving an edge that is longer than this many sizes brings it nearer to the size. */
const LONGEST_EDGE = Math.SQRT2;
/** As a share of the mesh's extent. A size that vanishes at a point would otherwise be chased down to rounding. */
const SMALLEST_SIZE = 1e-9;

/** The mesh after the `refine` of its domain. */
export function refined(mesh: Mesh, { refine = 0 }: Domain, context: FormulaContext): Mesh {
  const path = ['domain', 'refine'];
  const levels = context.integer(refine, path, 0);
  locating({ path }, () => checkCellCount(cellCount(mesh) * 2 ** (mesh.cellDimension * levels), mesh.cellDimension));
  for (let level = 0; level < levels; level++) mesh = refineUniformly(mesh).mesh;
  return mesh;
}

/** The cells that are too large for the size at their centres. Refuses a size that would make too many. */
function oversized(mesh: Mesh, size: (...position: number[]) => number): number[] {
  const { points, cells, cellDimension, spaceDimension } = mesh;
  const centres = centroids(mesh);
  const least = SMALLEST_SIZE * Math.max(...extents(mesh));
  const marked: number[] = [];
  let estimate = 0;
  cellMeasures(mesh).forEach((measure, cell) => {
    const centre = centres.subarray(spaceDimension * cell, spaceDimension * (cell + 1));
    const wanted = size(...centre);
    if (!(wanted > least)) {
      const rule = wanted > 0 ? `at least ${formatNumber(least)} on a mesh of this extent` : 'positive';
      throw new InputError(`the size at ${formatPoint(centre)} is ${formatNumber(wanted)}, but must be ${rule}`);
    }
    estimate += measure / REGULAR_MEASURES[cellDimension] / wanted ** cellDimension;
    const at = (cellDimension + 1) * cell;
    const tooLong = ([i, j]: readonly number[]): boolean =>
      squaredDistance(points, spaceDimension, cells[at + i], cells[at + j]) > (LONGEST_EDGE * wanted) ** 2;
    if (LOCAL_EDGES[cellDimension].some(tooLong)) marked.push(cell);
  });
  checkCellCount(estimate, cellDimension);
  return marked;
}

/** A finished mesh, refined wherever its edges are well longer than `size`. */
export function refinedToSize(mesh: Mesh, formula: Formula, context: FormulaContext): Mesh {
  const path = ['domain', 'size'];
  const size = positionFunction(formula, context, path, mesh.spaceDimension);
  return locating({ path }, () => {
    for (let marked = oversized(mesh, size); marked.length > 0; marked = oversized(mesh, size)) {
      mesh = (marked.length === cellCount(mesh) ? refineUniformly(mesh) : refineMarked(mesh, marked)).mesh;
    }
    return mesh;
  });
}
