import { int, setInt } from '../sparse/arrays';

export const NONE = -1;

/** Adds to an entry, and returns its value from before. */
export function advance(array: usize, index: i32, amount: i32): i32 {
  const before = int(array, index);
  setInt(array, index, before + amount);
  return before;
}

export function fill(array: usize, count: i32, value: i32): void {
  for (let i = 0; i < count; i++) setInt(array, i, value);
}

/** Replaces each entry by the sum of those up to it. */
export function accumulate(array: usize, count: i32): void {
  for (let i = 1; i < count; i++) advance(array, i, int(array, i - 1));
}

/** One of several arrays of `count` integers that lie one after the other. */
export function part(arrays: usize, count: i32, index: i32): usize {
  return arrays + 4 * usize(count) * usize(index);
}
