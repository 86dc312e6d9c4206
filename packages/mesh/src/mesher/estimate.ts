import { checkCellCount } from '../limits.ts';
import { type Size, sizeAt } from './sampling.ts';
import type { Triangulation } from './triangulation.ts';

/** The area of an equilateral triangle with edges of length 1. */
export const UNIT_AREA = Math.sqrt(3) / 4;
const ROUNDS = 70;
const POPULATION = 250;
/** A patch of fewer cells than this is not looked into. */
const FEW_CELLS = 2;
/** Estimating from more triangles than this would cost more than it can save. */
const MOST_WATCHED = 300_000;

/** A triangle by its six coordinates, and the cells that it would hold. */
interface Patch {
  readonly xy: readonly number[];
  readonly cells: number;
  /** How many patches like it this one stands for. */
  readonly weight: number;
}

function areaOf([ax, ay, bx, by, cx, cy]: readonly number[]): number {
  return Math.abs((bx - ax) * (cy - ay) - (cx - ax) * (by - ay)) / 2;
}

function triangles({ xy, corners, triangleCount }: Triangulation): number[][] {
  return Array.from({ length: triangleCount }, (_, triangle) =>
    [0, 1, 2, 3, 4, 5].map((k) => xy[2 * corners[3 * triangle + (k >> 1)] + (k & 1)]),
  );
}

export function totalArea(mesh: Triangulation): number {
  return triangles(mesh).reduce((sum, xy) => sum + areaOf(xy), 0);
}

/** The two halves of a triangle, cut across its longest edge. */
function halves(xy: readonly number[]): number[][] {
  const lengths = [0, 2, 4].map((at) => (xy[at] - xy[(at + 2) % 6]) ** 2 + (xy[at + 1] - xy[(at + 3) % 6]) ** 2);
  const first = 2 * lengths.indexOf(Math.max(...lengths));
  const [ax, ay, bx, by, cx, cy] = xy.map((_, k) => xy[(first + k) % 6]);
  const [mx, my] = [(ax + bx) / 2, (ay + by) / 2];
  return [
    [ax, ay, mx, my, cx, cy],
    [mx, my, bx, by, cx, cy],
  ];
}

function cellsOf(patches: readonly Patch[]): number {
  return patches.reduce((sum, { cells, weight }) => sum + weight * cells, 0);
}

/** The heaviest patches, and a sample of the others: each survives by its share of their cells, weighted to make up. */
function thinned(patches: readonly Patch[]): Patch[] {
  const sorted = patches.toSorted((p, q) => q.weight * q.cells - p.weight * p.cells);
  const others = sorted.splice(POPULATION);
  const share = cellsOf(others) / POPULATION;
  let credit = 0.5;
  for (const patch of others) {
    const chance = Math.min(1, (patch.weight * patch.cells) / share);
    credit += chance;
    if (credit < 1) continue;
    credit--;
    sorted.push({ ...patch, weight: patch.weight / chance });
  }
  return sorted;
}

/**
 * About how many triangles of the wanted size fill a triangulation. Halving and thinning its triangles in turn closes
 * in on the points and lines where the size is smallest, at a fixed cost.
 */
function estimateCells(mesh: Triangulation, size: Size): number {
  const patch = (xy: readonly number[], weight: number): Patch => {
    const wanted = sizeAt(size, (xy[0] + xy[2] + xy[4]) / 3, (xy[1] + xy[3] + xy[5]) / 3);
    return { xy, weight, cells: areaOf(xy) / wanted / wanted / UNIT_AREA };
  };
  let patches = triangles(mesh).map((xy) => patch(xy, 1));
  let settled = 0;
  for (let round = 0; round < ROUNDS && typeof size !== 'number'; round++) {
    settled += cellsOf(patches.filter(({ cells }) => cells < FEW_CELLS));
    patches = thinned(patches.filter(({ cells }) => cells >= FEW_CELLS));
    patches = patches.flatMap(({ xy, weight }) => halves(xy).map((half) => patch(half, weight)));
  }
  return settled + cellsOf(patches);
}

/**
 * Refuses a size that would make too many cells. A small patch of fine cells can escape the first estimate, so the
 * function returned looks again whenever a growing mesh has far outrun it.
 */
export function watchCells(coarse: Triangulation, size: Size, edges: number): (mesh: Triangulation) => void {
  let expected = 0;
  const estimate = (mesh: Triangulation): void => {
    expected = Math.max(estimateCells(mesh, size) + edges, mesh.triangleCount);
    checkCellCount(expected, 2);
  };
  estimate(coarse);
  return (mesh) => {
    checkCellCount(mesh.triangleCount, 2);
    const outrun = mesh.triangleCount > 2 * expected + 5000;
    if (outrun && typeof size !== 'number' && mesh.triangleCount < MOST_WATCHED) estimate(mesh);
  };
}
