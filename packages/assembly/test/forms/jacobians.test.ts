import {
  ElementMatrices,
  type Form,
  FormSpace,
  type FormSpaceOptions,
  MatrixForm,
  VectorForm,
} from '@partita/assembly';
import { findEntry, indexRange, SparseOperator, submatrix } from '@partita/linalg';
import { ballMesh, intervalMesh, rectangleMesh, sphereMesh } from '@partita/mesh';
import { Team } from '@partita/parallel';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { halvedSquare, square } from './meshes.ts';

const FLOW = { u: { element: 'P2', vector: true, test: 'v' }, p: { element: 'P1', test: 'q' } } as const;
const NAVIER_STOKES = 'dot(dt(u) + grad(u)*u, v) + (2 + p^2)*inner(sym(grad(u)), grad(v)) - p*div(v) - q*div(u)';

const CASES: [string, FormSpaceOptions, Form][] = [
  [
    'Navier-Stokes',
    { mesh: square(2), fields: FLOW },
    { cells: NAVIER_STOKES, boundary: { top: 'dot(u, n)*dot(u, v)' } },
  ],
  [
    'Cahn-Hilliard on a periodic mesh',
    {
      mesh: rectangleMesh([0, 1], [0, 1], [3, 4], { periodic: [true, false] }),
      fields: { c: { element: 'P1', test: 'v' }, mu: { element: 'P1', test: 'w' } },
    },
    'dt(c)*w + (1 - c^2)*dot(grad(mu), grad(w)) + mu*v - test((1 - c^2)^2 + dot(grad(c), grad(c)))',
  ],
  [
    'fields on regions that meet',
    {
      mesh: halvedSquare(2),
      fields: {
        a: { element: 'P2', regions: ['west'] },
        b: { element: 'P1', regions: ['east'] },
        c: { element: 'P0' },
      },
    },
    {
      cells: 'dt(exp(a))*test(a) + b*c*test(b) + c^3*test(c)',
      interfaces: [{ inside: 'east', outside: 'west', integrand: '(a*b - dot(grad(a), n))*(test(a) - test(b))' }],
      facets: 'jump(c^2)*jump(test(c))/h',
    },
  ],
  [
    'a curved surface',
    { mesh: sphereMesh(1, 1), fields: { u: { element: 'P2' } } },
    'test(cosh(u)*inner(grad(u), grad(u)))',
  ],
  [
    'a hyperelastic solid',
    { mesh: ballMesh(1, 1), fields: { u: { element: 'P1', vector: true } } },
    'test(det(I + grad(u)/4)^2)',
  ],
  [
    'an interval',
    { mesh: intervalMesh([0, 1], 3), fields: { u: { element: 'P2' } } },
    { cells: 'test(u^3)', boundary: { all: 'u^4*n[0]*test(u)' } },
  ],
];

test.each(CASES)('the Jacobian of %s agrees with differences', (_, options, form) => {
  const space = new FormSpace(options);
  const { size, team } = space;
  const [residual, jacobian] = [new VectorForm(space, form), new MatrixForm(space, form)];
  const numbers = fc.array(
    fc.integer({ min: -500, max: 500 }).map((k) => k / 1000),
    { minLength: size, maxLength: size },
  );
  const property = fc.property(numbers, numbers, numbers, (x, rate, direction) => {
    const moved = (from: number[], step: number) =>
      team.heap.float64(from.map((value, i) => value + step * direction[i]));
    const at = (step: number) => residual.assemble(team.heap.float64(size), moved(x, 2 * step), moved(rate, 3 * step));
    const image = team.heap.float64(size);
    new SparseOperator(jacobian.assemble(moved(x, 0), moved(rate, 0), 2, 3), team).apply(
      image,
      team.heap.float64(direction),
    );
    const [ahead, behind] = [at(1e-6), at(-1e-6)];
    const error = Math.hypot(...image.map((value, i) => value - (ahead[i] - behind[i]) / 2e-6));
    expect(error).toBeLessThanOrEqual(1e-7 * (1 + Math.hypot(...image)));
  });
  fc.assert(property, { seed: 6, numRuns: 5 });
});

test('a block is that part of the whole Jacobian', () => {
  const space = new FormSpace({ mesh: square(3), fields: FLOW });
  const { offset } = space.field('p');
  const whole = new MatrixForm(space, NAVIER_STOKES).assemble();
  const block = new MatrixForm(space, NAVIER_STOKES, { rows: ['p'], columns: ['u'] }).assemble();
  const part = submatrix(whole, indexRange(offset, space.size), indexRange(0, offset));
  expect([...block.columns]).toEqual([...part.columns]);
  expect([...block.values]).toEqual([...part.values]);
});

test('element matrices add up to the Jacobian', () => {
  const space = new FormSpace({ mesh: halvedSquare(2), fields: FLOW });
  const x = space.team.heap.float64(space.size).fill(0.3);
  const elements = new ElementMatrices(space, NAVIER_STOKES);
  const local = elements.assemble(x, x, 1, 2);
  const { values, ...pattern } = new MatrixForm(space, NAVIER_STOKES).assemble(x, x, 1, 2);
  for (let cell = 0, at = 0; at < local.length; cell++) {
    const entries = elements.entriesOf(cell);
    for (const row of entries) for (const column of entries) values[findEntry(pattern, row, column)] -= local[at++];
  }
  expect(Math.hypot(...values)).toBeLessThan(1e-12);
});

test('symmetry, linearity and constancy are read from the integrand', () => {
  const space = new FormSpace({ mesh: square(2), fields: FLOW });
  const stokes = new MatrixForm(space, '(1 + t)*inner(sym(grad(u)), grad(v)) - p*div(v) - div(u)*q');
  expect(stokes).toMatchObject({ isSymmetric: true, isLinear: true });
  stokes.assemble();
  expect(stokes.isCurrent()).toBe(true);
  space.time = 1;
  expect(stokes.isCurrent()).toBe(false);
  expect(new MatrixForm(space, NAVIER_STOKES)).toMatchObject({ isSymmetric: false, isLinear: false });
  expect(new MatrixForm(space, 'if(p > 0, 1, 2)*q').isLinear).toBe(false);
});

test('lumping gives what the vertex rule does', () => {
  const space = new FormSpace({ mesh: square(3), fields: { u: { element: 'P1', test: 'v' } } });
  const mass = new MatrixForm(space, 'u*v').assemble();
  const lumped = Array.from({ length: mass.rowCount }, (_, row) =>
    mass.values.subarray(mass.rowStarts[row], mass.rowStarts[row + 1]).reduce((sum, value) => sum + value),
  );
  const { values } = new MatrixForm(space, { cells: 'u*v', quadrature: 'vertex' }).assemble();
  expect([...values.filter((value) => value !== 0)]).toEqual(lumped.map((value) => expect.closeTo(value, 15)));
});

test('any number of threads gives the same bits', async () => {
  const results = [];
  for (const threads of [1, 3]) {
    const team = await Team.start(threads);
    const space = new FormSpace({
      mesh: { ...halvedSquare(32), grid: undefined },
      fields: { u: { element: 'P1', test: 'v' } },
      team,
    });
    const form = { cells: 'exp(u)*dot(grad(u), grad(v))', facets: 'dot(jump(grad(u)), jump(grad(v)))' };
    const x = team.heap.float64(space.size);
    x.set(x.map((_, i) => Math.sin(i)));
    const residual = new VectorForm(space, form).assemble(team.heap.float64(space.size), x);
    results.push([...residual, ...new MatrixForm(space, form).assemble(x).values].join());
    await team.close();
  }
  expect(results[1]).toBe(results[0]);
});

test('threads that share a large pattern find the same one, even where its rows are far longer at one end', async () => {
  // A grid, and on its last vertices further triangles that share hardly any edge.
  const strip = rectangleMesh([0, 1], [0, 1], [300, 150]);
  const vertices = strip.points.length / 2;
  const tangle = Array.from(
    { length: 270_000 },
    (_, i) => vertices - 1 - ((7919 * i + 13 * Math.floor(i / 3) ** 2) % 9973),
  );
  const mesh = { ...strip, grid: undefined, cells: Int32Array.from([...strip.cells, ...tangle]) };
  const matrices = [];
  for (const threads of [1, 3]) {
    const team = await Team.start(threads);
    const space = new FormSpace({ mesh, fields: { u: { element: 'P1', test: 'v' } }, team });
    const { rowStarts, columns, values } = new MatrixForm(space, 'u*v').assemble();
    matrices.push(Buffer.concat([rowStarts, columns, values].map((array) => new Uint8Array(array.slice().buffer))));
    await team.close();
  }
  expect(matrices[1].equals(matrices[0])).toBe(true);
});

test.each([
  ['dot(u, v) + p', /cells: every term of a residual needs a test function/],
  ['p', /cells: every term of a residual needs a test function/],
  ['q*div(v)', /linear in the test functions, but here two of them are multiplied/],
  ['sin(q)', /one is inside 'sin'/],
  ['p*v', /a scalar is needed here, not a vector of 2/],
  ['(u + p)*q', /cannot add a vector of 2 and a scalar/],
  ['u*v', /write dot\(a, b\)/],
  ['grda(p)*q', /did you mean 'grad'/],
  ['dot(n, v)', /the normal 'n' exists only/],
  ['u[2]*q', /from 0 to 1/],
])('the mistake in %s is explained', (cells, message) => {
  const space = new FormSpace({ mesh: square(1), fields: FLOW });
  expect(() => new VectorForm(space, { cells })).toThrow(message);
});
