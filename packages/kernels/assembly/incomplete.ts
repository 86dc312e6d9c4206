// Substitution with a sparse triangular factor, stored as one stream in the order of its use.
//
// A row is its own offset in bytes, the bytes of its entries, and the reciprocal of its pivot. Its entries follow two
// at a time: their values, then the offsets of their columns.

const HEAD: usize = 16;
const TWO_ENTRIES: usize = 24;

/** Each row sets out = (b - its entries times out) / pivot. `out` may be `b`. */
export function substitute(row: usize, end: usize, out: usize, b: usize): void {
  while (row < end) {
    const stop = row + HEAD + load<usize>(row, 4);
    let even = load<f64>(b + load<usize>(row));
    let odd: f64 = 0;
    for (let at = row + HEAD; at < stop; at += TWO_ENTRIES) {
      even -= load<f64>(at) * load<f64>(out + load<usize>(at, 16));
      odd -= load<f64>(at, 8) * load<f64>(out + load<usize>(at, 20));
    }
    store<f64>(out + load<usize>(row), (even + odd) * load<f64>(row, 8));
    row = stop;
  }
}

/** The same for two interleaved vectors, one in each SIMD lane. */
export function substitutePairs(row: usize, end: usize, out: usize, b: usize): void {
  while (row < end) {
    const stop = row + HEAD + load<usize>(row, 4);
    let even = v128.load(b + load<usize>(row));
    let odd = f64x2.splat(0);
    for (let at = row + HEAD; at < stop; at += TWO_ENTRIES) {
      even = f64x2.sub(even, f64x2.mul(v128.load64_splat(at), v128.load(out + load<usize>(at, 16))));
      odd = f64x2.sub(odd, f64x2.mul(v128.load64_splat(at, 8), v128.load(out + load<usize>(at, 20))));
    }
    v128.store(out + load<usize>(row), f64x2.mul(f64x2.add(even, odd), v128.load64_splat(row, 8)));
    row = stop;
  }
}
