import { formatNumber, formatPoint, InputError } from '@partita/diagnostics';
import { dependsOn, TIME } from '@partita/formula';
import type { Ranks } from '@partita/parallel';
import { cellKernel } from './cell-kernel.ts';
import { linearElement } from './element.ts';
import type { LumpedProblem } from './problem.ts';

/** A coefficient that depends on the solution may fall below zero by this part of its largest value, at a front. */
const UNDERSHOOT = 0.05;

/** The sums of the principal minors of each order, which are all non-negative exactly if no eigenvalue is negative. */
function invariants(d: Float64Array): number[] {
  if (d.length === 1) return [d[0]];
  if (d.length === 4) return [d[0] + d[3], d[0] * d[3] - d[1] * d[2]];
  const [xx, xy, xz, , yy, yz, , , zz] = d;
  const minors = xx * yy - xy * xy + xx * zz - xz * xz + yy * zz - yz * yz;
  return [xx + yy + zz, minors, xx * (yy * zz - yz * yz) - xy * (xy * zz - yz * xz) + xz * (xy * yz - yy * xz)];
}

/** What is wrong with a diffusion coefficient, given as one entry or a tensor by rows. It may be negative by `slack`. */
function diffusionFault(entries: Float64Array, slack = 0): string | undefined {
  if (entries.length === 1 && entries[0] >= -slack && entries[0] < Number.POSITIVE_INFINITY) return undefined;
  const size = Math.max(...entries.map(Math.abs));
  if (!Number.isFinite(size)) return 'is not a finite number';
  if (entries.length === 1) return `is negative (${formatNumber(entries[0])})`;
  const order = Math.sqrt(entries.length);
  const transposed = (i: number): number => entries[(i % order) * order + Math.floor(i / order)];
  if (entries.some((entry, i) => Math.abs(entry - transposed(i)) > 1e-12 * size)) return 'is not a symmetric tensor';
  const negative = invariants(entries).some((value, k) => value < -(slack + 1e-12 * size) * size ** k);
  return negative ? 'is negative in some direction' : undefined;
}

function describeCell({ points, cells, cellDimension, spaceDimension }: LumpedProblem['mesh'], cell: number): string {
  const corners = cells.subarray(cell * (cellDimension + 1), (cell + 1) * (cellDimension + 1));
  const mean = (axis: number): number =>
    corners.reduce((total, vertex) => total + points[vertex * spaceDimension + axis], 0) / corners.length;
  return formatPoint(Array.from({ length: spaceDimension }, (_, axis) => mean(axis)));
}

/**
 * Gives the function that refuses a state at which a diffusion is negative. It checks again only what can change,
 * and gives the largest entry that it has seen. On a `part` of a mesh, it looks at the rank's own cells.
 */
export function diffusionCheck(
  problem: LumpedProblem,
  part?: { readonly ranks: Ranks; readonly ownCells: Uint8Array },
): (t: number, u: Float64Array) => number {
  let largest = 0;
  const { mesh, cellNodes, fields } = problem;
  const names = fields.map(({ name }) => name);
  const corners = mesh.cellDimension + 1;
  const checks = fields.map((field) => {
    const kernel = cellKernel(problem, [...fields.keys()], linearElement(problem, field).diffusion);
    const entries = new Float64Array(field.diffusion.length);
    const uniform = !field.pieceOfCell && field.diffusion.every((entry) => entry.kind === 'constant');
    const cells = uniform ? 1 : cellNodes.length / corners;
    const nonlinear = field.diffusion.some((entry) => dependsOn(entry, names));
    const evaluate = (cell: number, t: number, u: Float64Array): boolean => {
      const piece = !uniform && part?.ownCells[cell] === 0 ? -1 : (field.pieceOfCell?.[cell] ?? 0);
      if (piece >= 0) kernel(entries, cell, piece, t, u, cellNodes, cell * corners);
      return piece >= 0;
    };
    const run = (t: number, u: Float64Array): void => {
      let slack = 0;
      for (let cell = 0; nonlinear && cell < cells; cell++) {
        if (evaluate(cell, t, u) && entries[0] > slack / UNDERSHOOT) slack = UNDERSHOOT * entries[0];
      }
      if (nonlinear && part) slack = part.ranks.max(slack);
      for (let cell = 0; cell < cells; cell++) {
        const fault = evaluate(cell, t, u) && diffusionFault(entries, slack);
        for (let i = 0; i < entries.length; i++) largest = Math.max(largest, entries[i]);
        if (!fault) continue;
        const place = (uniform ? '' : ` at ${describeCell(mesh, cell)}`) + (t === 0 ? '' : `, t = ${formatNumber(t)}`);
        throw new InputError(`the diffusion ${fault}${place}`, { path: [...field.path, 'diffusion'] });
      }
    };
    return { run, varies: nonlinear || field.diffusion.some((entry) => dependsOn(entry, [TIME])) };
  });
  let pending = checks;
  return (t, u) => {
    for (const { run } of pending) run(t, u);
    pending = checks.filter(({ varies }) => varies);
    return largest;
  };
}
