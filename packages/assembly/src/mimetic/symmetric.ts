import type { GeneralOperator, SymmetricOperator } from '../operators.ts';

/** Gives the function for a linear operator's rate at the zero state. A step asks for two times in turn. */
function loadOf(operator: GeneralOperator, isSteady: boolean): (t: number) => Float64Array {
  const zero = new Float64Array(operator.positions.length);
  const kept = [0, 1].map(() => ({ time: Number.NaN, load: zero.slice() }));
  return (t) => {
    const time = isSteady ? 0 : t;
    if (kept[0].time !== time) kept.reverse();
    const [latest] = kept;
    if (latest.time !== time) operator.rate(time, zero, latest.load);
    latest.time = time;
    return latest.load;
  };
}

/**
 * Assembles the linear, self-adjoint operators of one field, or of two neighbouring ones, for Cholesky's factorization.
 * `mass` has the area of each row's cell. `isSteady` tells that the boundary data do not change.
 */
export function assembleSymmetric(
  operators: readonly GeneralOperator[],
  mass: Float64Array,
  isSteady: boolean,
): SymmetricOperator {
  const [{ pattern, positions, geometry }] = operators;
  const { rowCount, rowStarts, columns } = pattern;
  const entries = columns.map((column) => positions[column]);
  const loads = operators.map((operator) => loadOf(operator, isSteady));
  const stiffness = operators.map((operator) => {
    const values = new Float64Array(columns.length);
    operator.jacobian(0, new Float64Array(rowCount), values);
    for (let row = 0; row < rowCount; row++) {
      for (let k = rowStarts[row]; k < rowStarts[row + 1]; k++) values[k] *= -mass[row];
    }
    return values;
  });
  return {
    pattern,
    positions,
    geometry,
    mass,
    stiffness,
    addRate(t, factor, u, out) {
      stiffness.forEach((values, lane) => {
        const load = loads[lane](t);
        for (let row = 0; row < rowCount; row++) {
          let outflow = 0;
          for (let k = rowStarts[row]; k < rowStarts[row + 1]; k++) outflow += values[k] * u[entries[k] + lane];
          out[positions[row] + lane] += factor * (load[row] - outflow / mass[row]);
        }
      });
    },
    addLoadChange(t, earlier, factor, out) {
      if (isSteady) return;
      loads.forEach((loadAt, lane) => {
        const [before, after] = [loadAt(earlier), loadAt(t)];
        for (let row = 0; row < rowCount; row++) out[positions[row] + lane] += factor * (after[row] - before[row]);
      });
    },
  };
}
