// Arrays whose entries have 8 bytes for each of one or two lanes. A single value is read into both lanes of a vector.

export function read(entry: usize, array: usize, index: usize): v128 {
  return entry === 16 ? v128.load(array + 16 * index) : v128.load64_splat(array + 8 * index);
}

export function write(entry: usize, array: usize, index: usize, value: v128): void {
  if (entry === 16) v128.store(array + 16 * index, value);
  else v128.store64_lane(array + 8 * index, value, 0);
}
