import { constant, FormulaContext, ZERO } from '@partita/formula';
import { rectangleMesh } from '@partita/mesh';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { blocksOf, interpolationWeights, quadGrid, unsplitMimeticOperator } from '../src/index.ts';

const [NX, NY] = [5, 4];
const CELLS = NX * NY;
const SEEDED = { seed: 2009, numRuns: 10 };
const numbers = (length, size = 1) =>
  fc
    .array(fc.integer({ min: -1000, max: 1000 }), { minLength: length, maxLength: length })
    .map((values) => Float64Array.from(values, (value) => (size * value) / 1000));
const shifts = numbers(2 * (NX + 1) * (NY + 1), 0.2);
const formula = (text) => new FormulaContext().formula(text, [], { space: 2, variables: ['u'] });

function gridWith(shift) {
  const map = (x, y) => [x, y].map((level, axis) => level + shift[2 * (x + (NX + 1) * y) + axis]);
  const mesh = rectangleMesh([0, NX], [0, NY], [NX, NY], { map });
  return { mesh, grid: quadGrid(mesh, mesh.grid) };
}

/** The value is zero on the rim, but for the edges before `fluxEdges`, which radiate. */
function operatorOn(grid, form, diffusion, fluxEdges = 0) {
  const rim = new Int32Array(2 * (NX + NY)).map((_, edge) => edge);
  const values = [{ nodes: rim.subarray(fluxEdges), expression: ZERO }];
  const inflows = [{ nodes: rim.subarray(0, fluxEdges), expression: formula('1 - u^4') }];
  const fields = [{ name: 'u', diffusion, velocity: [], values, inflows, source: ZERO }];
  const blocks = blocksOf(grid, form === 'paper' ? 3 : 2);
  return unsplitMimeticOperator({ form, grid, blocks, fields, interpolation: interpolationWeights(grid) });
}

function rateOf(operator, u) {
  const out = new Float64Array(CELLS);
  operator.rate(0, u, out);
  return out;
}

const inner = ({ areas }, u, v) => areas.reduce((sum, area, cell) => sum + area * u[cell] * v[cell], 0);
const TENSOR = [2, -1, -1, 3];

/** Minus the adjoint of Gauss's divergence, formed as a transpose, and the weights of the vertices. */
function adjointGradient({ points }, { areas }, u) {
  const weights = new Float64Array(points.length / 2);
  const sums = new Float64Array(points.length);
  for (let cell = 0; cell < CELLS; cell++) {
    const ring = [0, 1, NX + 2, NX + 1].map((offset) => offset + cell + Math.floor(cell / NX));
    ring.forEach((vertex, k) => {
      const [next, last] = [ring[(k + 1) % 4], ring[(k + 3) % 4]];
      sums[2 * vertex] -= (u[cell] * (points[2 * next + 1] - points[2 * last + 1])) / 2;
      sums[2 * vertex + 1] -= (u[cell] * (points[2 * last] - points[2 * next])) / 2;
      weights[vertex] += areas[cell] / 4;
    });
  }
  return { weights, gradient: sums.map((sum, k) => sum / weights[k >> 1]) };
}

test("the paper's gradient is the adjoint of the divergence: [div K grad u, v] = -[K grad u, grad v]", () => {
  fc.assert(
    fc.property(shifts, numbers(CELLS), numbers(CELLS), (shift, u, v) => {
      const { mesh, grid } = gridWith(shift);
      const [{ weights, gradient: a }, { gradient: b }] = [u, v].map((which) => adjointGradient(mesh, grid, which));
      const energyAt = (k) =>
        TENSOR.reduce((sum, entry, e) => sum + entry * a[2 * k + (e % 2)] * b[2 * k + (e >> 1)], 0);
      const energy = weights.reduce((sum, weight, k) => sum + weight * energyAt(k), 0);
      expect(inner(grid, rateOf(operatorOn(grid, 'paper', TENSOR.map(constant)), u), v)).toBeCloseTo(-energy, 11);
    }),
    SEEDED,
  );
});

test('the default operator is self-adjoint and negative on any grid', () => {
  fc.assert(
    fc.property(shifts, numbers(CELLS), numbers(CELLS), (shift, u, v) => {
      const { grid } = gridWith(shift);
      const operator = operatorOn(grid, 'symmetric', TENSOR.map(constant));
      expect(inner(grid, rateOf(operator, u), v)).toBeCloseTo(inner(grid, u, rateOf(operator, v)), 11);
      expect(inner(grid, rateOf(operator, u), u)).toBeLessThanOrEqual(-0.5 * inner(grid, u, u));
    }),
    SEEDED,
  );
});

test('interpolation to the vertices is exact for quadratics', () => {
  const quadratic = (points, k) => (1 + points[2 * k] - 2 * points[2 * k + 1]) ** 2 + points[2 * k] ** 2;
  fc.assert(
    fc.property(shifts, (shift) => {
      const { grid } = gridWith(shift);
      const [weights, { cells }, cell] = [interpolationWeights(grid), blocksOf(grid, 3), NX + 2];
      for (let corner = 4 * cell; corner < 4 * cell + 4; corner++) {
        const value = cells
          .subarray(9 * cell, 9 * cell + 9)
          .reduce((sum, other, k) => sum + weights[9 * corner + k] * quadratic(grid.centres, other), 0);
        expect(value).toBeCloseTo(quadratic(grid.corners, corner), 11);
      }
    }),
    SEEDED,
  );
});

test.each(['symmetric', 'consistent', 'paper'])('%s: the Jacobian is the derivative of the rate', (form) => {
  const diffusion = ['2 + u^2', 'u/2', 'u/2', 'exp(u) + x'].map(formula);
  fc.assert(
    fc.property(shifts, numbers(CELLS, 0.5), numbers(CELLS), (shift, u, direction) => {
      const operator = operatorOn(gridWith(shift).grid, form, diffusion, 2 * NY + 2);
      const { rowStarts, columns } = operator.pattern;
      const jacobian = new Float64Array(columns.length);
      operator.jacobian(0, u, jacobian);
      const rateAt = (step) =>
        rateOf(
          operator,
          u.map((value, k) => value + step * direction[k]),
        );
      const [before, after] = [rateAt(-1e-6), rateAt(1e-6)];
      for (let row = 0; row < CELLS; row++) {
        let slope = 0;
        for (let k = rowStarts[row]; k < rowStarts[row + 1]; k++) slope += jacobian[k] * direction[columns[k]];
        expect(slope).toBeCloseTo((after[row] - before[row]) / 2e-6, 5);
      }
    }),
    { ...SEEDED, numRuns: 2 },
  );
});
