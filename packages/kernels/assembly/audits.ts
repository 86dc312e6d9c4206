// The passes by which a step is judged. They run too seldom for JavaScript's optimiser to come to their help.
import { real, setReal } from './sparse/arrays';

/** Writes for each of the fields, which take turns, the sum of a b / inverseMass over the nonzero inverse masses. */
export function massProducts(length: i32, fields: i32, inverseMass: usize, a: usize, b: usize, out: usize): void {
  for (let field = 0; field < fields; field++) {
    let total: f64 = 0;
    for (let i = field; i < length; i += fields) {
      if (real(inverseMass, i) !== 0) total += (real(a, i) * real(b, i)) / real(inverseMass, i);
    }
    setReal(out, field, total);
  }
}

/** Takes from each entry of `x` the number between dt a and dt b that is nearest to it. */
export function shrinkBy(length: i32, x: usize, dt: f64, a: usize, b: usize): void {
  for (let i = 0; i < length; i++) {
    const low = dt * min(real(a, i), real(b, i));
    const high = dt * max(real(a, i), real(b, i));
    setReal(x, i, real(x, i) - max(low, min(high, real(x, i))));
  }
}

/** Sets `out` to x / divisor where the divisor exceeds `least`, and elsewhere to zero. */
export function quotients(length: i32, out: usize, x: usize, divisor: usize, least: f64): void {
  for (let i = 0; i < length; i++) setReal(out, i, real(divisor, i) > least ? real(x, i) / real(divisor, i) : 0);
}

/** Writes for each of the fields the largest of sign x. */
export function highest(length: i32, fields: i32, sign: f64, x: usize, out: usize): void {
  for (let field = 0; field < fields; field++) {
    let top = -Infinity;
    for (let i = field; i < length; i += fields) top = max(top, sign * real(x, i));
    setReal(out, field, top);
  }
}
