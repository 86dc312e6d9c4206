// Indexed access to arrays that are given by their addresses.

export function int(array: usize, index: i32): i32 {
  return load<i32>(array + (usize(index) << 2));
}

export function real(array: usize, index: i32): f64 {
  return load<f64>(array + (usize(index) << 3));
}

export function setInt(array: usize, index: i32, value: i32): void {
  store<i32>(array + (usize(index) << 2), value);
}

export function setReal(array: usize, index: i32, value: f64): void {
  store<f64>(array + (usize(index) << 3), value);
}
