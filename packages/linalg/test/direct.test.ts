import { Heap } from '@partita/kernels';
import { Team } from '@partita/parallel';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { cutTree } from '../src/direct/segments.ts';
import { analyse, Cholesky, NotPositiveDefiniteError, SingularMatrixError, SparseLU } from '../src/index.ts';

const heap = new Heap();
const RUNS = { seed: 7, numRuns: 120 };

function randomNumbers(seed) {
  let state = seed >>> 0;
  return () => {
    state = (Math.imul(state, 1664525) + 1013904223) >>> 0;
    return state / 2 ** 32;
  };
}

/** `build` gets a function that adds to an entry. */
function matrixOf(size, build) {
  const rows = Array.from({ length: size }, () => new Map());
  build((i, j, value) => rows[i].set(j, (rows[i].get(j) ?? 0) + value));
  const sorted = rows.map((row) => [...row].sort((a, b) => a[0] - b[0]));
  const rowStarts = new Int32Array(size + 1);
  for (let i = 0; i < size; i++) rowStarts[i + 1] = rowStarts[i] + sorted[i].length;
  const entries = sorted.flat();
  const [columns, values] = [Int32Array.from(entries, ([j]) => j), Float64Array.from(entries, ([, value]) => value)];
  return { rowCount: size, columnCount: size, rowStarts, columns, values };
}

function link(add, i, j, weight) {
  add(i, i, weight);
  add(j, j, weight);
  add(i, j, -weight);
  add(j, i, -weight);
}

/** The graph Laplacian of a grid, plus `shift` times the identity. */
function grid(sides, shift, more = (_add) => {}, extra = 0) {
  const size = sides.reduce((a, b) => a * b);
  return matrixOf(size + extra, (add) => {
    for (let i = 0; i < size; i++) {
      add(i, i, shift);
      sides.reduce((stride, side) => {
        if (Math.floor(i / stride) % side > 0) link(add, i, i - stride, 1);
        return stride * side;
      }, 1);
    }
    more(add);
  });
}

function randomDefinite(size, degree, random) {
  return matrixOf(size, (add) => {
    for (let i = 0; i < size; i++) add(i, i, 0.1 + random());
    for (let k = 0; k < size * degree; k++)
      link(add, Math.floor(random() * size), Math.floor(random() * size), random());
  });
}

function times({ rowStarts, columns, values }, x) {
  return x.map((_, i) => {
    let sum = 0;
    for (let k = rowStarts[i]; k < rowStarts[i + 1]; k++) sum += values[k] * x[columns[k]];
    return sum;
  });
}

/** Gauss-Jordan elimination with partial pivoting. */
function solveDense({ rowCount: size, rowStarts, columns, values }, rhs) {
  const rows = Array.from(rhs, (value, i) => {
    const row = new Float64Array(size + 1).fill(value, size);
    for (let k = rowStarts[i]; k < rowStarts[i + 1]; k++) row[columns[k]] = values[k];
    return row;
  });
  for (let k = 0; k < size; k++) {
    for (let i = k + 1; i < size; i++)
      if (Math.abs(rows[i][k]) > Math.abs(rows[k][k])) [rows[i], rows[k]] = [rows[k], rows[i]];
    for (const row of rows) {
      const factor = row === rows[k] ? 0 : row[k] / rows[k][k];
      for (let j = k; factor !== 0 && j <= size; j++) row[j] -= factor * rows[k][j];
    }
  }
  return Float64Array.from(rows, (row, i) => row[size] / row[i]);
}

const largest = (x) => x.reduce((size, value) => Math.max(size, Math.abs(value)), 0);
const distance = (x, exact) => largest(x.map((value, i) => value - exact[i])) / Math.max(largest(exact), 1e-200);
const vectorOf = (size, random = randomNumbers(1)) => Float64Array.from({ length: size }, () => random() - 0.5);

function solveWith(Solver, matrix, rhs, host: Heap | Team = heap) {
  const solver = new Solver(analyse(matrix), host);
  try {
    const x = new Float64Array(rhs.length);
    solver.factor(matrix.values);
    solver.solve(rhs, x);
    return x;
  } finally {
    solver.release();
  }
}

function errorOf(Solver, matrix) {
  const exact = vectorOf(matrix.rowCount);
  return distance(solveWith(Solver, matrix, times(matrix, exact)), exact);
}

const cases = [fc.integer({ min: 0, max: 130 }), fc.constantFrom(0, 0.4, 1, 3, 20), fc.integer()] as const;

describe('Cholesky', () => {
  it('agrees with a dense solve, from empty and disconnected patterns to full ones', () => {
    const agrees = (size, degree, seed) => {
      const matrix = randomDefinite(size, degree, randomNumbers(seed));
      const rhs = vectorOf(size);
      expect(distance(solveWith(Cholesky, matrix, rhs), solveDense(matrix, rhs))).toBeLessThan(1e-12);
    };
    fc.assert(fc.property(...cases, agrees), {
      ...RUNS,
      examples: [
        [0, 0, 0],
        [1, 0, 0],
      ],
    });
  });

  it('solves two lanes in place, with the same bits in any memory', () => {
    const solves = (size, degree, seed) => {
      const first = randomDefinite(size, degree, randomNumbers(seed));
      const second = { ...first, values: first.values.map((value) => (value > 0 ? 3 * value : value)) };
      const positions = Int32Array.from({ length: size }, (_, row) => 3 * (size - 1 - row) + 1);
      const scales = vectorOf(size, randomNumbers(2));
      const cholesky = new Cholesky(analyse(first), heap, 2);
      const solve = cholesky.inPlaceSolver(positions, scales);
      cholesky.factor(second.values, first.values);
      cholesky.factor(first.values, second.values);
      const before = vectorOf(3 * size);
      const [outside, inside] = [before.slice(), heap.float64(before)];
      solve(outside);
      solve(inside);
      expect(outside).toEqual(inside.slice());
      expect(outside.filter((_, i) => i % 3 === 0)).toEqual(before.filter((_, i) => i % 3 === 0));
      [first, second].forEach((matrix, lane) => {
        const rhs = scales.map((scale, row) => scale * before[positions[row] + lane]);
        const x = rhs.map((_, row) => outside[positions[row] + lane]);
        expect(distance(times(matrix, x), rhs)).toBeLessThan(1e-11);
      });
      cholesky.release();
    };
    fc.assert(fc.property(...cases, solves), RUNS);
  });

  it.each([[[3000]], [[90, 70]], [[16, 15, 14]]])('solves a grid of %j', (sides) => {
    expect(errorOf(Cholesky, grid(sides, 0.01))).toBeLessThan(1e-11);
  });

  it.each([-0.5, 0, Number.NaN])('refuses a Laplacian shifted by %d', (shift) => {
    expect(() => errorOf(Cholesky, grid([30, 30], shift))).toThrow(NotPositiveDefiniteError);
  });

  it('names the row that fails in either lane, and then refuses to solve', () => {
    const good = grid([9, 9], 1);
    const bad = grid([9, 9], 1, (add) => add(40, 40, -9));
    const cholesky = new Cholesky(analyse(good), heap, 2);
    expect(() => cholesky.factor(good.values, bad.values)).toThrow(expect.objectContaining({ row: 40 }));
    expect(() => cholesky.solve(vectorOf(162), vectorOf(162))).toThrow('no factorization');
  });
});

/** Stokes flow on a staggered grid with an open side: the pressures come last, and have no diagonal. */
function stokes(side, viscosity) {
  const cells = side * side;
  const velocities = grid([side, side], 0.01);
  return matrixOf(3 * cells, (add) => {
    for (let i = 0; i < cells; i++) {
      [1, side].forEach((stride, axis) => {
        const row = axis * cells + i;
        for (let k = velocities.rowStarts[i]; k < velocities.rowStarts[i + 1]; k++) {
          add(row, axis * cells + velocities.columns[k], viscosity * velocities.values[k]);
        }
        for (const [cell, sign] of Math.floor(i / stride) % side > 0
          ? [
              [i, 1],
              [i - stride, -1],
            ]
          : [[i, 1]]) {
          add(row, 2 * cells + cell, sign);
          add(2 * cells + cell, row, sign);
        }
      });
    }
  });
}

describe('SparseLU', () => {
  it('agrees with a dense solve when the pattern is not symmetric and the large entries lie anywhere', () => {
    const agrees = (size, degree, seed) => {
      const random = randomNumbers(seed);
      const keys = vectorOf(size, random);
      const shuffled = Array.from(keys.keys()).sort((a, b) => keys[a] - keys[b]);
      const matrix = matrixOf(size, (add) => {
        for (let i = 0; i < size; i++) add(i, shuffled[i], 2 + degree);
        for (let k = 0; k < size * degree; k++)
          add(Math.floor(random() * size), Math.floor(random() * size), random() - 0.5);
      });
      const rhs = vectorOf(size);
      expect(distance(solveWith(SparseLU, matrix, rhs), solveDense(matrix, rhs))).toBeLessThan(1e-12);
    };
    fc.assert(fc.property(...cases, agrees), {
      ...RUNS,
      examples: [
        [0, 0, 0],
        [1, 0, 0],
      ],
    });
  });

  it.each([1, 1e-6, 1e6])('solves a saddle point with viscosity %d', (viscosity) => {
    const matrix = stokes(30, viscosity);
    const units = (i) => (i < 1800 ? 1 : viscosity);
    const exact = vectorOf(2700);
    const x = solveWith(
      SparseLU,
      matrix,
      times(
        matrix,
        exact.map((value, i) => value * units(i)),
      ),
    );
    expect(
      distance(
        x.map((value, i) => value / units(i)),
        exact,
      ),
    ).toBeLessThan(1e-10);
  });

  it('is not misled by rows whose scales span 200 decades', () => {
    const matrix = stokes(12, 1);
    vectorOf(matrix.rowCount).forEach((exponent, row) => {
      for (let k = matrix.rowStarts[row]; k < matrix.rowStarts[row + 1]; k++)
        matrix.values[k] *= 10 ** (200 * exponent);
    });
    expect(errorOf(SparseLU, matrix)).toBeLessThan(1e-11);
  });

  it.each([
    [[60, 50], -3.9],
    [[13, 12, 11], -5.9],
  ])('solves an indefinite grid of %j', (sides, shift) => {
    expect(errorOf(SparseLU, grid(sides, shift))).toBeLessThan(1e-10);
  });

  it('solves a pure-flux problem whose mean is fixed by a full row', () => {
    const constrain = (add) => {
      for (let i = 0; i < 1600; i++) {
        add(i, 1600, 1);
        add(1600, i, 1);
      }
    };
    const matrix = grid([40, 40], 0, constrain, 1);
    expect(errorOf(SparseLU, matrix)).toBeLessThan(1e-11);
    expect(analyse(matrix).factorEntries).toBeLessThan(1.1 * analyse(grid([40, 40], 0)).factorEntries + 1601);
  });

  it('repairs the growth of entries in a small Wilkinson matrix, and reports it in a large one', () => {
    const wilkinson = (size) =>
      matrixOf(size, (add) => {
        for (let i = 0; i < size; i++)
          for (let j = 0; j < size; j++) add(i, j, i === j || j === size - 1 ? 1 : j < i ? -0.9 : 0);
      });
    expect(errorOf(SparseLU, wilkinson(45))).toBeLessThan(1e-12);
    expect(() => errorOf(SparseLU, wilkinson(250))).toThrow('unstable');
  });

  it('gives the same bits whatever it factored before', () => {
    const [easy, hard] = [grid([30, 30], 1), grid([30, 30], -4.001)];
    const lu = new SparseLU(analyse(easy), heap);
    const x = vectorOf(900);
    lu.factor(hard.values);
    lu.factor(easy.values);
    lu.solve(x, x);
    expect(x).toEqual(solveWith(SparseLU, easy, vectorOf(900)));
  });

  it('finds singular matrices, and names an empty or broken row', () => {
    expect(() => errorOf(SparseLU, grid([50, 50], 0))).toThrow(SingularMatrixError);
    for (const value of [0, Number.NaN, Infinity]) {
      const matrix = grid([9, 9], 1);
      matrix.values.fill(value, matrix.rowStarts[17], matrix.rowStarts[18]);
      expect(() => errorOf(SparseLU, matrix)).toThrow(expect.objectContaining({ row: 17 }));
    }
  });
});

describe('on a team', () => {
  const withZeroRow = grid([130, 130], 1);
  withZeroRow.values.fill(0, withZeroRow.rowStarts[77], withZeroRow.rowStarts[78]);
  const problems = [
    [Cholesky, grid([150, 140], 0.01)],
    [Cholesky, grid([19, 18, 17], 0.01)],
    [SparseLU, grid([130, 130], -3.97)],
    [SparseLU, stokes(70, 1)],
  ] as const;

  it('gives the same bits on 1, 2 and 3 threads, and survives a singular matrix', async () => {
    const solutions = [];
    for (const size of [1, 2, 3]) {
      const team = await Team.start(size);
      try {
        expect(() => solveWith(SparseLU, withZeroRow, vectorOf(16900), team)).toThrow(
          expect.objectContaining({ row: 77 }),
        );
        solutions.push(
          problems.map(([Solver, matrix]) => solveWith(Solver, matrix, times(matrix, vectorOf(matrix.rowCount)), team)),
        );
      } finally {
        await team.close();
      }
    }
    solutions[0].forEach((x, i) => {
      expect(cutTree(analyse(problems[i][1])).length).toBeGreaterThan(4);
      expect(distance(x, vectorOf(x.length))).toBeLessThan(1e-9);
      expect([distance(solutions[1][i], x), distance(solutions[2][i], x)]).toEqual([0, 0]);
    });
  }, 60_000);
});

describe('analyse', () => {
  const side = 127;
  const square = grid([side, side], 1);
  const coordinates = Float64Array.from({ length: 2 * side * side }, (_, k) =>
    k % 2 ? Math.floor(k / 2 / side) : (k / 2) % side,
  );

  it.each([
    ['coordinates', { coordinates, dimension: 2 }],
    ['no coordinates', {}],
  ])('fills a grid a fifth as much as its band, given %s', (_, geometry) => {
    expect(analyse(square, geometry).factorEntries).toBeLessThan(24 * side * side);
  });

  it.each([0, Number.NaN, Infinity])('is still right when all coordinates are %d', (value) => {
    const cholesky = new Cholesky(analyse(square, { coordinates: coordinates.map(() => value), dimension: 2 }), heap);
    const x = times(square, vectorOf(side * side));
    cholesky.factor(square.values);
    cholesky.solve(x, x);
    expect(distance(x, vectorOf(side * side))).toBeLessThan(1e-13);
  });

  it('dissects large graphs with many components and no shape', () => {
    for (const degree of [0.3, 0.6, 1])
      expect(errorOf(Cholesky, randomDefinite(4000, degree, randomNumbers(3)))).toBeLessThan(1e-13);
  });

  it('refuses a pattern that is not square or not sorted', () => {
    expect(() => analyse({ ...grid([3], 1), columnCount: 4 })).toThrow('3 rows and 4 columns');
    expect(() => analyse({ ...grid([2], 1), columns: Int32Array.of(0, 1, 1, 0) })).toThrow('row 1');
    expect(() => analyse({ ...grid([2], 1), columns: Int32Array.of(0, 2, 0, 1) })).toThrow('row 0');
  });
});
