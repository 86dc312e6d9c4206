import { describe, expect, it } from 'vitest';
import { IncompleteLU, SparseOperator, VectorSpace } from '../src/index.ts';

const SIDE = 12;

/** Mass and some convection on a periodic grid, for interleaved components with the given factors. */
function transport(factors) {
  const rows = Array.from({ length: SIDE * SIDE }).flatMap((_, node) => {
    const [i, j] = [node % SIDE, Math.floor(node / SIDE)];
    const at = (a, b) => ((a + SIDE) % SIDE) + SIDE * ((b + SIDE) % SIDE);
    const entries = [
      [node, 1],
      [at(i - 1, j), 0.1],
      [at(i + 1, j), 0.22],
      [at(i, j - 1), 0.14],
      [at(i, j + 1), 0.18],
    ].sort(([a], [b]) => a - b);
    return factors.map((factor, k) => entries.map(([column, value]) => [factors.length * column + k, factor * value]));
  });
  return {
    rowCount: rows.length,
    columnCount: rows.length,
    rowStarts: Int32Array.from({ length: rows.length + 1 }, (_, row) => 5 * row),
    columns: Int32Array.from(rows.flat(), ([column]) => column),
    values: Float64Array.from(rows.flat(), ([, value]) => value),
  };
}

function relativeError(matrix, threshold, entry) {
  const space = new VectorSpace(matrix.rowCount);
  const exact = space.create(Array.from({ length: matrix.rowCount }, (_, i) => entry(i)));
  const x = space.create();
  new SparseOperator(matrix, space.team).apply(x, exact);
  IncompleteLU.of(matrix, space.team.heap, { threshold, fill: 10 }).apply(x, x);
  space.combine(x, [1, x], [-1, exact]);
  return space.norm(x) / space.norm(exact);
}

describe.each([
  ['one component', [1]],
  ['two equal components', [1, 1]],
  ['two different components', [1, 2]],
])('incomplete LU of %s', (_, factors) => {
  const matrix = transport(factors);
  const noise = (i) => Math.sin(i * i);

  it('errs in proportion to the threshold', () => {
    expect(relativeError(matrix, 0, noise)).toBeLessThan(1e-14);
    for (const threshold of [1e-2, 1e-4]) expect(relativeError(matrix, threshold, noise)).toBeLessThan(10 * threshold);
  });

  it('is exact for constants', () => {
    expect(relativeError(matrix, 0.05, () => 3)).toBeLessThan(1e-14);
  });

  it('gives up when the factors outgrow their room or a pivot is zero', () => {
    const { heap } = new VectorSpace(1).team;
    expect(IncompleteLU.of(matrix, heap, { threshold: 0, fill: 1 })).toBeUndefined();
    const singular = { ...matrix, values: matrix.values.map(() => 0) };
    expect(IncompleteLU.of(singular, heap, { threshold: 0.01, fill: 10 })).toBeUndefined();
  });
});
