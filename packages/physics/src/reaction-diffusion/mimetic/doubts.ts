// Where the grid does not suit a form of mimetic differences.
import {
  describeNode,
  type MimeticField,
  type Nodes,
  nodalFunction,
  PIECE,
  type QuadGrid,
  shareVariable,
} from '@partita/assembly';
import { formatPoint } from '@partita/diagnostics';
import { substitute } from '@partita/formula';

/** A grid is rough if, in the mean, the twist alternates from cell to cell by this share of a cell's diagonal. */
const ROUGH = 0.02;

/** How far a cell is from a parallelogram: the difference of opposite edges, along one coordinate. */
function twist({ corners }: QuadGrid, cell: number, axis: number): number {
  const at = 8 * cell + axis;
  return corners[at] - corners[at + 2] - corners[at + 4] + corners[at + 6];
}

/** A warning if the cells are twisted irregularly, so that only the consistent form converges. */
export function roughnessWarning(grid: QuadGrid): string | undefined {
  const { divisions, corners, centres, areas } = grid;
  let [total, worst, roughest] = [0, 0, 0];
  for (let cell = divisions[0] + 1; cell < areas.length; cell++) {
    if (cell % divisions[0] === 0) continue;
    const block = [cell, cell - 1, cell - divisions[0], cell - divisions[0] - 1];
    const [x, y] = [0, 1].map((axis) => {
      const [a, b, c, d] = block.map((which) => twist(grid, which, axis));
      return (a - b - c + d) / 4;
    });
    const diagonal = Math.hypot(
      corners[8 * cell + 6] - corners[8 * cell],
      corners[8 * cell + 7] - corners[8 * cell + 1],
    );
    const roughness = Math.hypot(x, y) / diagonal;
    total += roughness;
    if (roughness > worst) [worst, roughest] = [roughness, cell];
  }
  if (total < ROUGH * areas.length) return undefined;
  const place = formatPoint(centres.subarray(2 * roughest, 2 * roughest + 2));
  return `the grid is rough, most of all near ${place}, so this form of mimetic differences loses accuracy; set 'mimetic.form: consistent'`;
}

/** Whether the consistent form dissipates at a corner: the symmetric part of its conductances is positive there. */
function dissipates({ corners }: QuadGrid, cell: number, corner: number, [xx, xy, yx, yy]: readonly number[]): boolean {
  const edge = (from: number, step: number): number[] =>
    [0, 1].map((axis) => corners[8 * cell + 2 * (from ^ step) + axis] - corners[8 * cell + 2 * from + axis]);
  const own = [edge(corner, 1), edge(corner, 2)];
  const means = [edge(corner ^ 2, 1), edge(corner ^ 1, 2)].map(([x, y], k) => [x + own[k][0], y + own[k][1]]);
  // The edges are the normals turned by a right angle, so the tensor is turned too.
  const [[a, b], [c, d]] = own.map(([x, y]) => means.map(([p, q]) => x * (yy * p - yx * q) + y * (xx * q - xy * p)));
  return a + d >= 0 && (b + c) ** 2 <= 4 * a * d + 1e-12 * (a + d) ** 2;
}

/** A warning if, at the state `u`, the consistent form is not sure to be stable. */
export function stabilityWarning(
  grid: QuadGrid,
  cells: Nodes,
  fields: readonly MimeticField[],
  t: number,
  u: Float64Array,
): string | undefined {
  const names = fields.map(({ name }) => name);
  const piece = new Map([[PIECE, shareVariable(0)]]);
  for (const { name, diffusion, pieceOfCell } of fields) {
    const shares = [grid.areas.map((_, cell) => pieceOfCell?.[2 * cell] ?? 0)];
    const entries = diffusion.map((entry) => nodalFunction(substitute(entry, piece), cells, { names, shares }));
    for (let cell = 0; cell < cells.count; cell++) {
      const tensor =
        entries.length === 1 ? [1, 0, 0, 1] : entries.map((entry) => entry(cell, t, u, cell * names.length));
      if ([0, 1, 2, 3].every((corner) => dissipates(grid, cell, corner, tensor))) continue;
      const place = describeNode(cells, cell);
      return `near ${place} the grid is too distorted for the diffusion of ${name}, so the consistent form may be unstable; 'mimetic.form: symmetric' is stable on any grid`;
    }
  }
  return undefined;
}
