import { type Size, sizeAt } from './sampling.ts';
import type { Triangulation } from './triangulation.ts';

/** The area of an equilateral triangle with edges of length 1. */
export const UNIT_AREA = Math.sqrt(3) / 4;
const ROUNDS = 60;
const SPLITS_PER_ROUND = 400;

/** A triangle by its six coordinates, and the cells that it would hold. */
interface Patch {
  readonly xy: readonly number[];
  readonly cells: number;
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

/** About how many triangles of the wanted size fill a domain, by a quadrature that closes in on the finest places. */
export function estimateCells(coarse: Triangulation, size: Size): number {
  const patch = (xy: readonly number[]): Patch => {
    const wanted = sizeAt(size, (xy[0] + xy[2] + xy[4]) / 3, (xy[1] + xy[3] + xy[5]) / 3);
    return { xy, cells: areaOf(xy) / wanted / wanted / UNIT_AREA };
  };
  let patches = triangles(coarse).map(patch);
  let settled = 0;
  for (let round = 0; round < ROUNDS && typeof size !== 'number'; round++) {
    patches.sort((p, q) => q.cells - p.cells);
    for (const { cells } of patches.splice(4 * SPLITS_PER_ROUND)) settled += cells;
    if (patches[0].cells < 100) break;
    patches = patches.flatMap((whole, rank) => (rank < SPLITS_PER_ROUND ? halves(whole.xy).map(patch) : whole));
  }
  return patches.reduce((sum, { cells }) => sum + cells, settled);
}
