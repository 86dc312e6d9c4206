import { boxMesh, difference, disk, meshOutline, polygon, rectangleMesh } from '@partita/mesh';
import { Team } from '@partita/parallel';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { createSolver, fromTriplets, Multigrid, withValues } from '../src/index.ts';
import { galerkinProduct, transposeOn } from '../src/iterative/sparse/products.ts';
import { withMatrixOn } from '../src/iterative/sparse/rows.ts';
import { rigidBodyModes, Solver, solve } from '../src/public.ts';
import { dot, elasticProblem, islands, multiply, onRim, relativeResidual, scalarProblem } from './problems.js';

const square = (n) => rectangleMesh([0, 1], [0, 1], [n, n]);
const outline = {
  shape: difference(
    polygon([
      [0, 0],
      [1, 0],
      [1, 1],
      [0, 1],
    ]),
    disk([0.4, 0.6], 0.1),
  ),
};
const plate = (n) => meshOutline(outline, { size: 1 / n });
const poisson = scalarProblem(square(130), { isFixed: onRim });

function count({ matrix, rhs, hints }, options = {}) {
  const { x, iterations } = solve(matrix, rhs, { ...hints, preconditioner: 'amg', tolerance: 1e-6, ...options });
  expect(relativeResidual(matrix, x, rhs)).toBeLessThan(1e-6);
  return iterations;
}

test('the Galerkin product equals three products with a vector, for any shapes and groups of rows', () => {
  const entries = fc.array(fc.tuple(fc.nat(), fc.nat(), fc.integer({ min: -3, max: 3 })), { maxLength: 70 });
  const size = fc.integer({ min: 1, max: 12 });
  const matrixOf = (height, width, list) =>
    fromTriplets(height, width, {
      rows: list.map(([row]) => row % height),
      columns: list.map(([, column]) => column % width),
      values: list.map(([, , value]) => value),
    });
  const team = new Team();
  fc.assert(
    fc.property(size, size, size, entries, entries, (fine, coarse, group, ofA, ofP) =>
      withMatrixOn(team.heap, matrixOf(fine, fine, ofA), (a) =>
        withMatrixOn(team.heap, matrixOf(fine, coarse, ofP), (p) => {
          const r = transposeOn(team.heap, p);
          const x = Array.from({ length: coarse }, (_, i) => 3 ** i);
          const expected = multiply(r, multiply(a, multiply(p, x)));
          expect(multiply(galerkinProduct(team, r, a, p, group), x)).toEqual(expected);
        }),
      ),
    ),
    { seed: 1 },
  );
});

describe('multigrid', () => {
  test.each([
    ['a grid', square, undefined],
    ['an unstructured mesh', plate, undefined],
    ['an unstructured mesh with jumps of a million', plate, islands],
  ])('needs at most half as many iterations more on ten times the unknowns of %s', (_, mesh, diffusion) => {
    const [few, many] = [36, 114].map((n) => count(scalarProblem(mesh(n), { diffusion, isFixed: onRim })));
    expect(many).toBeLessThanOrEqual(Math.min(1.5 * few, 10));
  });

  test.each([
    ['a solid', () => scalarProblem(boxMesh([0, 1], [0, 1], [0, 1], [13, 13, 13]), { isFixed: onRim })],
    ['stretched cells', () => scalarProblem(rectangleMesh([0, 1], [0, 0.01], [60, 60]), { mass: 100 })],
    ['mostly mass', () => scalarProblem(square(50), { mass: 1e6 })],
    ['convection', () => scalarProblem(square(60), { velocity: () => [40, 20], isFixed: onRim })],
  ])('converges quickly for %s', (_, problem) => {
    expect(count(problem())).toBeLessThanOrEqual(12);
  });

  test('gains from the rigid rotation in elasticity', () => {
    const beam = elasticProblem(rectangleMesh([0, 8], [0, 1], [160, 20]));
    const informed = count(beam, { nearNullSpace: rigidBodyModes(beam.hints) });
    expect(informed).toBeLessThanOrEqual(16);
    expect(count(beam)).toBeGreaterThan(1.3 * informed);
  });

  test('takes a negative definite matrix whose prescribed rows are positive', () => {
    const { matrix, rhs } = poisson;
    const negative = withValues(
      matrix,
      matrix.values.map((value) => (value === 1 ? 1 : -value)),
    );
    expect(count({ ...poisson, matrix: negative })).toBe(count(poisson));
    const { method, x } = solve(negative, rhs, { method: 'direct' });
    expect(method).toBe('cholesky');
    expect(relativeResidual(negative, x, rhs)).toBeLessThan(1e-10);
  });

  test.each([1, 2, 3])('is symmetric with %i sweeps', (sweeps) => {
    const team = new Team();
    const cycle = new Multigrid(poisson.matrix, team, { sweeps });
    const [u, v, out] = [1, 2, 3].map((seed) => team.heap.float64(poisson.rhs.map((_, i) => Math.sin(seed * i * i))));
    cycle.apply(out, u);
    const product = dot(v, out);
    cycle.apply(out, v);
    expect(dot(u, out) / product).toBeCloseTo(1, 10);
    expect(cycle.sizes.length).toBeGreaterThan(2);
  });

  test('follows new values, and starts afresh when its aggregates no longer fit them', () => {
    const mesh = square(70);
    const [smooth, shifted, jumping] = [{}, { mass: 100 }, { diffusion: islands }].map((options) =>
      scalarProblem(mesh, { isFixed: onRim, ...options }),
    );
    const solver = Solver.create(smooth.matrix, { preconditioner: 'amg', tolerance: 1e-6 });
    const counts = [smooth, shifted, jumping, jumping].map(({ matrix, rhs }) => {
      solver.update(matrix.values);
      const { x, iterations } = solver.solve(rhs);
      expect(relativeResidual(matrix, x, rhs)).toBeLessThan(1e-6);
      return iterations;
    });
    expect(counts[1]).toBeLessThanOrEqual(counts[0]);
    expect(counts[2]).toBeGreaterThan(counts[3]);
    expect(counts[3]).toBe(count(jumping));
  });
});

describe('two-level Schwarz', () => {
  test.each([
    ['by coordinates', poisson.hints],
    ['by the graph', {}],
  ])('keeps its counts from 4 to 256 subdomains, cut %s', (_, hints) => {
    const counts = [4, 256].map((subdomains) =>
      count({ ...poisson, hints }, { preconditioner: 'schwarz', subdomains }),
    );
    expect(Math.max(...counts)).toBeLessThanOrEqual(Math.min(1.5 * counts[0], 32));
  });

  test('solves convection and elasticity, also with more subdomains than unknowns', () => {
    const options = { preconditioner: 'schwarz', subdomains: 16 };
    expect(count(scalarProblem(square(40), { velocity: () => [60, 30], isFixed: onRim }), options)).toBeLessThan(20);
    const beam = elasticProblem(square(30));
    expect(count(beam, { ...options, nearNullSpace: rigidBodyModes(beam.hints) })).toBeLessThan(30);
    expect(count(scalarProblem(square(2), { mass: 1 }), options)).toBeLessThan(10);
  });
});

test('both give the same bits on any number of threads, and return all their memory', async () => {
  const beam = elasticProblem(square(45));
  const cases = [
    [poisson, 'amg'],
    [{ ...beam, hints: { ...beam.hints, nearNullSpace: rigidBodyModes(beam.hints) } }, 'amg'],
    [beam, 'schwarz'],
  ];
  const results = [];
  for (const team of [new Team(), await Team.start(3)]) {
    results.push(
      cases.map(([{ matrix, rhs, hints }, preconditioner]) => {
        const [x, b] = [team.heap.float64(rhs.length), team.heap.float64(rhs)];
        const blocks = team.heap.blockEnds.size;
        const solver = createSolver(matrix, { preconditioner }, { ...hints, team });
        solver.update(matrix.values);
        solver.solve(x, b);
        solver.release();
        expect(team.heap.blockEnds.size).toBe(blocks);
        return x.join();
      }),
    );
    await team.close();
  }
  expect(results[1]).toEqual(results[0]);
});
