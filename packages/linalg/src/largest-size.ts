/** The maximum norm; NaN if any value is. */
export function largestSize(values: Float64Array): number {
  let size = 0;
  for (let i = 0; i < values.length; i++) {
    const value = Math.abs(values[i]);
    if (value > size) size = value;
    else if (Number.isNaN(value)) return value;
  }
  return size;
}
