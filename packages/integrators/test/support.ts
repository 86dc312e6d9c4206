import { NumericalError } from '@partita/diagnostics';
import { VectorSpace } from '@partita/linalg';
import { marchImplicitSystem, withNewton } from '../src/index.ts';

export const distance = (a, b) => Math.max(...Array.from(a, (value: number, i) => Math.abs(value - b[i])));

/** The order shown by the errors of `steps` and of twice as many. */
export const observedOrder = (errorOf, steps) => Math.log2(errorOf(steps) / errorOf(2 * steps));

function gauss(matrix, b) {
  const rows = matrix.map((row, i) => [...row, b[i]]);
  for (let k = 0; k < rows.length; k++) {
    const pivot = rows.slice(k).reduce((best, row) => (Math.abs(row[k]) > Math.abs(best[k]) ? row : best));
    rows[rows.indexOf(pivot)] = rows[k];
    rows[k] = pivot.map((value) => value / pivot[k]);
    for (const [i, row] of rows.entries()) if (i !== k) rows[i] = row.map((value, j) => value - row[k] * rows[k][j]);
  }
  return rows.map((row) => row.at(-1));
}

/** Marches the small system `residual(t, u, rate) = 0`; `limit` is a step beyond which its solves fail. */
export function marchEquations({ residual, initial, algebraic = [], limit = Number.POSITIVE_INFINITY }, options) {
  const space = new VectorSpace(initial.length);
  const system = withNewton({
    space,
    fields: initial.map((_, offset) => ({ offset, count: 1, algebraic: algebraic.includes(offset) })),
    residual: (t, u, rate, out) => out.set(residual(t, u, rate)),
    linearize(t, u, rate, shift) {
      if (1 / shift > limit) throw new NumericalError('the step is too long');
      const columns = initial.map((_, j) => {
        const moved = (v, by) => v.map((value, i) => (i === j ? value + by : value));
        const slope = (at) => at(1e-6).map((value, i) => (value - at(-1e-6)[i]) / 2e-6);
        const byRate = slope((by) => residual(t, u, moved(rate, by * (1 + Math.abs(rate[j])))));
        const byState = slope((by) => residual(t, moved(u, by), rate));
        return byState.map((value, i) => value + (shift * byRate[i]) / (1 + Math.abs(rate[j])));
      });
      const matrix = initial.map((_, i) => columns.map((column) => column[i]));
      return (x, b) => x.set(gauss(matrix, b));
    },
  });
  return marchImplicitSystem(system, space.create(initial), options);
}
