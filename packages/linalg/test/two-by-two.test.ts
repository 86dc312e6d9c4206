import { rectangleMesh } from '@partita/mesh';
import { expect, test } from 'vitest';
import {
  createSolver,
  halves,
  SparseOperator,
  sumOf,
  TwoByTwoPreconditioner,
  transpose,
  VectorSpace,
} from '../src/index.ts';
import { dot, multiply, onRim, scalarProblem } from './problems.js';

/** The eigenvalues of a dense matrix, if they are real, by the QR iteration with the last diagonal entry as its shift. */
function realEigenvalues(columns) {
  const eigenvalues = [];
  let a = columns.map((column) => Array.from(column));
  for (let sweep = 0; a.length > 0; sweep++) {
    expect(sweep).toBeLessThan(1000);
    const last = a.length - 1;
    const shift = a[last][last];
    if (a[last].every((value, j) => j === last || Math.abs(value) < 1e-11)) {
      eigenvalues.push(shift);
      a = a.slice(0, last).map((row) => row.slice(0, last));
      continue;
    }
    const turns = [];
    const turn = (u, v, [c, s]) => [c * u + s * v, c * v - s * u];
    for (let i = 0; i <= last; i++) a[i][i] -= shift;
    for (let j = 0; j < last; j++) {
      for (let i = j + 1; i <= last; i++) {
        const angle = Math.atan2(a[i][j], a[j][j]);
        const rotation = [Math.cos(angle), Math.sin(angle)];
        for (let k = 0; k <= last; k++) [a[j][k], a[i][k]] = turn(a[j][k], a[i][k], rotation);
        turns.push([j, i, rotation]);
      }
    }
    for (const [j, i, rotation] of turns) for (const row of a) [row[j], row[i]] = turn(row[j], row[i], rotation);
    for (let i = 0; i <= last; i++) a[i][i] += shift;
  }
  return eigenvalues;
}

test.each([
  [1, 0.02, undefined],
  [3, 0.05, undefined],
  [0.5, 0.01, () => [3, 1]],
])('the preconditioned eigenvalues lie in [1/2, 1], for alpha %d and beta %d', (alpha, beta, velocity) => {
  const mesh = rectangleMesh([0, 1], [0, 1], [4, 3]);
  const a = scalarProblem(mesh, { diffusion: () => 0, mass: 1 }).matrix;
  const b = scalarProblem(mesh, { velocity, isFixed: velocity && onRim }).matrix;
  const half = new VectorSpace(a.rowCount);
  const { team } = half;
  const [solver, transposedSolver] = [b, transpose(b)].map((part) =>
    createSolver(sumOf([alpha, a], [beta, part]), {}, { team }),
  );
  const blocks = { a: new SparseOperator(a, team), alpha, beta, solver, transposedSolver };
  const preconditioner = new TwoByTwoPreconditioner(half, blocks);

  const columns = Array.from({ length: 2 * half.length }, (_, j) => {
    const [x, y] = halves(new Float64Array(2 * half.length).with(j, 1));
    const [ax, ay, bx, bty] = [multiply(a, x), multiply(a, y), multiply(b, x), multiply(transpose(b), y)];
    const image = [
      ...ax.map((value, i) => value - bty[i]),
      ...bx.map((value, i) => dot([beta ** 2, alpha ** 2], [value, ay[i]])),
    ];
    const column = team.heap.float64(image.length);
    preconditioner.apply(column, team.heap.float64(image));
    return column;
  });
  const eigenvalues = realEigenvalues(columns);
  expect(Math.min(...eigenvalues)).toBeGreaterThan(0.5 - 1e-9);
  expect(Math.min(...eigenvalues)).toBeLessThan(0.52);
  expect(Math.max(...eigenvalues)).toBeCloseTo(1, 8);
});
