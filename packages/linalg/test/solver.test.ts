import { boxMesh, rectangleMesh } from '@partita/mesh';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { createSolver, Newton, sumOf, VectorSpace, withValues } from '../src/index.ts';
import { rowsOf } from '../src/iterative/sparse/algebra.ts';
import { ConvergenceError, fromTriplets, InputError, NumericalError, Solver, solve } from '../src/public.ts';
import { dot, multiply, onRim, relativeResidual, scalarProblem } from './problems.js';

const square = (n) => rectangleMesh([0, 1], [0, 1], [n, n]);
const solid = scalarProblem(boxMesh([0, 1], [0, 1], [0, 1], [16, 16, 16]), { mass: 1 });
const small = scalarProblem(square(12), { isFixed: onRim });

function solved({ matrix, rhs, hints }, options = {}) {
  const solution = solve(matrix, rhs, { ...hints, ...options });
  expect(relativeResidual(matrix, solution.x, rhs)).toBeLessThan(1e-8);
  return solution;
}

describe('the default method', () => {
  test('suits the size, the symmetry and the definiteness', () => {
    expect(solved(small).method).toBe('cholesky');
    expect(solved(solid).method).toBe('cg with amg');
    expect(solved(solid, { solves: 1000 }).method).toBe('cholesky');
    expect(solved(scalarProblem(square(12), { velocity: () => [5, 0], mass: 1 })).method).toBe('lu');
    expect(solved(scalarProblem(square(12), { mass: -50 })).method).toBe('lu');
  });

  test('factors a matrix once it has been reused enough', () => {
    const solver = Solver.create(solid.matrix);
    const methods = Array.from({ length: 12 }, () => solver.solve(solid.rhs).method);
    expect([methods[0], methods[11]]).toEqual(['cg with amg', 'cholesky']);
  });

  test('turns to LU when its iteration fails, which a chosen method reports with the history', () => {
    const waves = scalarProblem(boxMesh([0, 1], [0, 1], [0, 1], [16, 16, 16]), { mass: -300 });
    const { method, warnings } = solved(waves);
    expect(method).toBe('lu');
    expect(warnings).toEqual([expect.stringMatching(/cg.*factoring the matrix instead/)]);
    expect(() => solved(waves, { method: 'cg' })).toThrow(ConvergenceError);
    expect(() => solved(solid, { method: 'cg', iterations: 2 })).toThrow(
      /not converged.*residual by iteration: 0: 1, 1: /,
    );
  });

  test('solves any small system, or says that it is singular', () => {
    const rows = (size) =>
      fc.array(fc.array(fc.integer({ min: -2, max: 2 }), { minLength: size, maxLength: size }), {
        minLength: size,
        maxLength: size,
      });
    const determinant = (dense) =>
      dense.length === 0
        ? 1
        : dense[0].reduce(
            (sum, value, j) => sum + (-1) ** j * value * determinant(dense.slice(1).map((row) => row.toSpliced(j, 1))),
            0,
          );
    fc.assert(
      fc.property(fc.integer({ min: 1, max: 4 }).chain(rows), (dense) => {
        const rhs = dense.map((_, i) => Math.sqrt(2 + i));
        let x: Float64Array;
        try {
          ({ x } = solve(dense, rhs));
        } catch (error) {
          expect(error).toBeInstanceOf(NumericalError);
          return Math.abs(determinant(dense)) === 0;
        }
        return dense.every((row, i) => Math.abs(dot(row, x) - rhs[i]) < 1e-7);
      }),
      { seed: 1, numRuns: 100 },
    );
  });
});

test.each(['cg', 'minres', 'gmres', 'gcg-mr'])('%s works with every preconditioner', (method) => {
  for (const preconditioner of ['amg', 'schwarz', 'jacobi', 'none']) {
    expect(solved(small, { method, preconditioner }).method).toMatch(method);
  }
});

test.each(['auto', 'gcg-mr'])('%s takes a function as its preconditioner, which may vary', (method) => {
  const inner = Solver.create(small.matrix, { preconditioner: 'none', tolerance: 0.02 });
  const preconditioner = (out, residual) => out.set(inner.solve(residual).x);
  expect(solved(small, { method, preconditioner }).iterations).toBeLessThanOrEqual(5);
});

describe('a constant that the matrix leaves free', () => {
  const balanced = (problem) => {
    const exact = problem.rhs.map((_, i) => Math.sin(i / 300));
    return { ...problem, rhs: multiply(problem.matrix, exact) };
  };
  const mean = (x) => x.reduce((sum, value) => sum + value, 0) / x.length;
  const flux = balanced(scalarProblem(square(50)));

  test.each([{}, { preconditioner: 'amg' }, { preconditioner: 'schwarz' }, { preconditioner: 'jacobi' }])(
    'is fixed by a mean of zero with %j',
    (options) => expect(mean(solved(flux, options).x)).toBeCloseTo(0, 12),
  );

  test('follows the weights', () => {
    const weights = flux.rhs.map((_, i) => i);
    expect(dot(weights, solved(flux, { weights }).x)).toBeCloseTo(0, 6);
  });

  test('needs data that balance: it corrects a small miss and says so, and refuses a large one', () => {
    const solver = Solver.create(flux.matrix);
    const { x } = solver.solve(flux.rhs);
    const corrected = solver.solve(flux.rhs.map((value) => value + 1e-6));
    expect(corrected.warnings).toEqual([expect.stringMatching(/do not balance.*uniform source/)]);
    expect(corrected.x[7]).toBeCloseTo(x[7], 9);
    expect(() => solver.solve(flux.rhs.map(() => 1e-12))).toThrow(/do not balance.*100%/);
  });

  test('is found with convection, where the plain sum of the data need not vanish', () => {
    const problem = balanced(scalarProblem(square(30), { velocity: (x) => [3 * x, 1] }));
    expect(Math.abs(mean(problem.rhs))).toBeGreaterThan(1e-5);
    expect(solved(problem).warnings).toEqual([]);
  });

  test('is found where only the equations add up, and lets Newton converge on data that nearly balance', () => {
    // K (u + u^3) = b, whose Jacobian K diag(1 + 3 u^2) does not annihilate the constant.
    const { matrix, rhs } = balanced(scalarProblem(square(20)));
    const space = new VectorSpace(matrix.rowCount);
    const solver = createSolver(matrix, {}, { team: space.team });
    const image = (u) =>
      multiply(
        matrix,
        u.map((value) => value + value ** 3),
      );
    const u = space.create();
    const { iterations } = new Newton(space, {
      residual: (out, at) => out.set(image(at).map((value, i) => value - rhs[i] - 1e-6)),
      linearize: (at) => {
        solver.update(matrix.values.map((value, k) => value * (1 + 3 * at[matrix.columns[k]] ** 2)));
        return solver;
      },
    }).solve(u, { updateTolerance: 0 });
    expect(iterations).toBeLessThanOrEqual(5);
    expect(Math.max(...image(u).map((value, i) => Math.abs(value - rhs[i])))).toBeLessThan(1e-9);
    expect(mean(u)).toBeCloseTo(0, 12);
  });

  test('is found on each piece of a domain', () => {
    const chains = [
      [1, -1, 0, 0, 0],
      [-1, 1, 0, 0, 0],
      [0, 0, 2, -2, 0],
      [0, 0, -2, 2, 0],
      [0, 0, 0, 0, 4],
    ];
    const { x } = solve(chains, [2, -2, 8, -8, 4]);
    for (const [i, value] of [1, -1, 2, -2, 1].entries()) expect(x[i]).toBeCloseTo(value, 12);
    expect(() => solve(chains, [1, 0, -1, 0, 0])).toThrow(/do not balance/);
  });

  test.each([{}, { method: 'minres' }, { preconditioner: 'schwarz' }])(
    'is found in an enclosed pressure with %j',
    (options) => {
      // Darcy flow along the edges of a mesh, with a pressure on each vertex.
      const { matrix: graph } = scalarProblem(square(14));
      const ends = Array.from(rowsOf(graph), (row, k) => [row, graph.columns[k]]).filter(([a, b]) => a < b);
      const entries = ends.flatMap(([a, b], i) => {
        const edge = graph.rowCount + i;
        return [
          [edge, edge, 1],
          [edge, a, 1],
          [edge, b, -1],
          [a, edge, 1],
          [b, edge, -1],
        ];
      });
      const [rows, columns, values] = [0, 1, 2].map((part) => entries.map((entry) => entry[part]));
      const size = graph.rowCount + ends.length;
      const matrix = fromTriplets(size, size, { rows, columns, values });
      const { x } = solved(balanced({ matrix, rhs: new Float64Array(size) }), options);
      expect(mean(x.subarray(0, graph.rowCount))).toBeCloseTo(0, 12);
    },
  );

  test('is not mistaken for a small mass', () => {
    const problem = scalarProblem(square(10), { mass: 1e-4 });
    expect(mean(solve(problem.matrix, problem.rhs).x)).toBeGreaterThan(1e5);
  });
});

describe('complex systems', () => {
  const stiffness = scalarProblem(square(16)).matrix;
  const mass = scalarProblem(square(16), { diffusion: () => 0, mass: 1 }).matrix;
  const rhs = {
    real: mass.values.slice(0, mass.rowCount),
    imaginary: new Float64Array(mass.rowCount).map((_, i) => Math.sin(i)),
  };
  const check = (a, b) => {
    const solution = solve({ ...a, imaginary: b.values }, rhs);
    const [ax, ay, bx, by] = [a, b].flatMap((part) => [solution.x, solution.imaginary].map((x) => multiply(part, x)));
    const errors = ax.map((_, i) => Math.hypot(ax[i] - by[i] - rhs.real[i], bx[i] + ay[i] - rhs.imaginary[i]));
    expect(Math.max(...errors)).toBeLessThan(1e-7);
    return solution;
  };

  test.each([
    [1, 1],
    [1, -300],
    [-1, 1e4],
    [-1, -1e7],
  ])('%d K + %d i M takes at most 11 iterations', (a, b) => {
    const { method, iterations } = check(sumOf([a, stiffness]), sumOf([b, mass]));
    expect(method).toBe('gcg-mr with two-by-two (cholesky)');
    // The bound for eigenvalues in [1/2, 1]: 2 ((sqrt 2 - 1) / (sqrt 2 + 1))^11 < 1e-8.
    expect(iterations).toBeLessThanOrEqual(11);
  });

  test('an indefinite one is solved too', () => {
    check(sumOf([1, stiffness], [-900, mass]), withValues(mass, mass.values));
  });

  test('a real matrix takes a complex right-hand side', () => {
    const { x, imaginary } = solve([[4]], { real: [4], imaginary: [-8] });
    expect([...x, ...imaginary]).toEqual([1, -2]);
  });
});

describe('plain arrays', () => {
  const unordered = { rowCount: 2, columnCount: 2, rowStarts: [0, 3, 4], columns: [1, 0, 1, 1], values: [1, 2, 1, 4] };

  test('may list the entries of a row in any order, also in an update', () => {
    const solver = Solver.create(unordered);
    expect([...solver.solve([6, 8]).x]).toEqual([1, 2]);
    solver.update([0, 1, 0, 2]);
    expect(solver.solve([6, 8]).x[1]).toBeCloseTo(4, 14);
  });

  test.each([1e-200, 1e200])('may be of size %d', (unit) => {
    expect(solve(unordered, [6 * unit, 8 * unit]).x[1] / unit).toBeCloseTo(2, 14);
  });

  test.each([
    [[[1, 2]], [1], {}, /must be square/],
    [[[1, 0], [1]], [1, 1], {}, /row 1 of the matrix must have 2 entries/],
    [[[Number.NaN]], [1], {}, /not a finite number/],
    [unordered, [1], {}, /right-hand side must have 2 entries, but has 1/],
    [{ ...unordered, columns: [1, 0, 2, 1] }, [1, 1], {}, /entry 2 of columns .* from 0 to 1/],
    [{ ...unordered, rowStarts: [1, 3, 4] }, [1, 1], {}, /rowStarts must rise from 0/],
    [unordered, [1, 1], { tolerence: 1e-3 }, /did you mean 'tolerance'/],
    [unordered, [1, 1], { method: 'gmre' }, /did you mean 'gmres'/],
    [unordered, [1, 1], { tolerance: 0 }, /tolerance: must be a number between 0 and 1/],
    [unordered, [1, 1], { method: 'lu', preconditioner: 'amg' }, /takes no preconditioner/],
    [unordered, [1, 1], { coordinates: [0, 1, 2] }, /coordinates/],
  ])('are checked: %#', (matrix, rhs, options, message) => {
    expect(() => solve(matrix, rhs, options)).toThrow(message);
    expect(() => solve(matrix, rhs, options)).toThrow(InputError);
  });
});
