import { Team } from '@partita/parallel';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import {
  ConvergenceError,
  fromTriplets,
  type KrylovOptions,
  KrylovSolver,
  type SparseMatrix,
  SparseOperator,
  VectorSpace,
} from '../src/index.ts';

function tridiagonal(size: number, below: number, middle: (row: number) => number, above: number): SparseMatrix {
  const entries = Array.from({ length: size }, (_, i) => [
    [i, i - 1, below],
    [i, i, middle(i)],
    [i, i + 1, above],
  ])
    .flat()
    .slice(1, -1);
  const [rows, columns, values] = [0, 1, 2].map((part) => entries.map((entry) => entry[part]));
  return fromTriplets(size, size, { rows, columns, values });
}

function setUp(matrix: SparseMatrix, options: KrylovOptions) {
  const space = new VectorSpace(matrix.rowCount);
  const operator = new SparseOperator(matrix, space.team);
  const exact = space.create(Array.from({ length: space.length }, (_, i) => Math.sin(i * i + 1)));
  const [x, b] = [space.create(), space.create()];
  operator.apply(b, exact);
  const error = (): number => Math.max(...x.map((value, i) => Math.abs(value - exact[i])));
  return { space, operator, solver: new KrylovSolver(space, operator, options), x, b, error };
}

test('products follow new values, as zeros come and go', () => {
  const matrix = tridiagonal(23, 1, () => 2, 3);
  const team = new Team();
  const operator = new SparseOperator(matrix, team);
  const [x, out] = [team.heap.float64(Array.from({ length: 23 }, (_, i) => i * i + 1)), team.heap.float64(23)];
  const late = new SparseOperator({ ...matrix, values: matrix.values.map((value, k) => value * (k % 2)) }, team);
  for (const period of [3, 1000, 5, 1]) {
    const values = matrix.values.map((value, k) => value * ((k + 1) % period));
    const expected = out.map((_, row) =>
      values
        .subarray(matrix.rowStarts[row], matrix.rowStarts[row + 1])
        .reduce((sum, value, k) => sum + value * x[matrix.columns[matrix.rowStarts[row] + k]], 0),
    );
    for (const each of [operator, late]) {
      each.update(values);
      each.apply(out, x);
      expect([...out]).toEqual([...expected]);
    }
  }
});

test('sparse products equal the sum over the entries, for any shape', () => {
  const entry = fc.tuple(fc.nat(), fc.nat(), fc.integer({ min: -3, max: 3 }));
  const size = fc.integer({ min: 1, max: 14 });
  const team = new Team();
  fc.assert(
    fc.property(size, size, fc.array(entry, { maxLength: 60 }), (height, width, entries) => {
      const rows = entries.map(([row]) => row % height);
      const columns = entries.map(([, column]) => column % width);
      const values = entries.map(([, , value]) => value);
      const operator = new SparseOperator(fromTriplets(height, width, { rows, columns, values }), team);
      const x = team.heap.float64(Array.from({ length: width }, (_, i) => i + 1));
      const out = team.heap.float64(height + 1).fill(7);
      const expected = out.slice();
      for (const [k, row] of rows.entries()) expected[row] -= 2 * values[k] * x[columns[k]];
      operator.accumulate(out, out, -2, x);
      expect([...out]).toEqual([...expected]);
    }),
    { seed: 1 },
  );
});

describe.each(['cg', 'minres', 'gmres', 'gcg-mr'] as const)('%s', (method) => {
  const definite = tridiagonal(50, -1, (row) => 2 + row, -1);

  test('ends after as many iterations as there are distinct eigenvalues', () => {
    const matrix = tridiagonal(30, 0, (row) => 1 + (row % 4), 0);
    const { solver, x, b, error } = setUp(matrix, { method });
    expect(solver.solve(x, b).iterations).toBe(4);
    expect(error()).toBeLessThan(1e-12);
    expect(solver.solve(x, b, { guess: true }).iterations).toBe(0);
  });

  test('gains from a preconditioner, and its history is the true residual', () => {
    const apply = (out: Float64Array, r: Float64Array): void => out.set(r.map((value, row) => value / (2 + row)));
    const plain = setUp(definite, { method });
    const { solver, x, b, error } = setUp(definite, { method, preconditioner: { apply } });
    const { iterations, history } = solver.solve(x, b);
    expect(iterations).toBeLessThan(plain.solver.solve(plain.x, plain.b).iterations / 2);
    expect(error()).toBeLessThan(1e-6);
    expect(solver.solve(x, b, { tolerance: 1.01 * history[3] }).residual).toBeCloseTo(history[3], 12);
  });

  test('reports running out of iterations with the history', () => {
    const { solver, x, b } = setUp(definite, { method, iterations: 3 });
    expect(() => solver.solve(x, b)).toThrow(/not converged after 3 iterations.*0: 1, 1: .*, 3: /);
  });

  test('does not accept a singular system without a solution', () => {
    const matrix = tridiagonal(20, -1, (row) => (row % 19 === 0 ? 1 : 2), -1);
    const { solver, x, b } = setUp(matrix, { method });
    b[3] += 1;
    expect(() => solver.solve(x, b)).toThrow(ConvergenceError);
  });

  test('says when rounding keeps the residual above the tolerance', () => {
    const { solver, x, b } = setUp(definite, { method, tolerance: 1e-18 });
    const { residual, limitedByRounding } = solver.solve(x, b);
    expect(limitedByRounding).toBe(true);
    expect(residual).toBeGreaterThan(1e-18);
    expect(residual).toBeLessThan(1e-14);
  });

  test('gives zero for a zero right-hand side', () => {
    const { solver, space, x } = setUp(definite, { method });
    expect(solver.solve(x.fill(1), space.create(), { guess: true }).residual).toBe(0);
    expect(space.norm(x)).toBe(0);
  });
});

test('MINRES solves an indefinite system, on which CG breaks down', () => {
  const matrix = tridiagonal(40, -1, (row) => (row % 2 ? 3 : -4), -1);
  const [good, bad] = [setUp(matrix, { method: 'minres' }), setUp(matrix, { method: 'cg' })];
  good.solver.solve(good.x, good.b);
  expect(good.error()).toBeLessThan(1e-7);
  expect(() => bad.solver.solve(bad.x, bad.b)).toThrow(/broke down.*indefinite/);
});

test.each(['gmres', 'gcg-mr'] as const)('%s restarts, and takes an inner iteration as its preconditioner', (method) => {
  const matrix = tridiagonal(200, -1.5, () => 2.2, -0.5);
  const { space, operator, x, b, error } = setUp(matrix, { method });
  const preconditioner = new KrylovSolver(space, operator, { method, tolerance: 0.1, inner: true });
  const { iterations } = new KrylovSolver(space, operator, { method, preconditioner, restart: 3 }).solve(x, b);
  expect(iterations).toBeLessThanOrEqual(8);
  expect(preconditioner.counts.solves).toBe(iterations);
  expect(error()).toBeLessThan(1e-6);
});

test('restarted GMRES says that it stalls on a cyclic shift', () => {
  const rows = [0, 1, 2, 3, 4, 5];
  const shift = fromTriplets(6, 6, { rows, columns: [1, 2, 3, 4, 5, 0], values: rows.map(() => 1) });
  const { solver, space, x } = setUp(shift, { method: 'gmres', restart: 3 });
  expect(() => solver.solve(x, space.create([1]))).toThrow(/stalled after 3 iterations/);
});
