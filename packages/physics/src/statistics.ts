import type { FieldStatistics } from './simulation.ts';

/**
 * Of the entries `first`, `first + stride`, ... whose measure is not zero. The integral is summed with compensation, so
 * that rounding does not hide how well it is conserved.
 */
export function statisticsOf(values: Float64Array, measures: Float64Array, first = 0, stride = 1): FieldStatistics {
  let [min, max, integral, lost] = [Number.POSITIVE_INFINITY, Number.NEGATIVE_INFINITY, 0, 0];
  for (let entry = first; entry < values.length; entry += stride) {
    if (measures[entry] === 0) continue;
    if (values[entry] < min) min = values[entry];
    if (values[entry] > max) max = values[entry];
    const term = measures[entry] * values[entry] - lost;
    const total = integral + term;
    lost = total - integral - term;
    integral = total;
  }
  return { min, max, integral };
}
