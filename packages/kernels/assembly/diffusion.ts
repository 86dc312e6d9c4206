// Diffusion as exchange along edges. Each edge is stored once, and what leaves one end enters the other, so the product
// streams half a matrix and conserves the integral to rounding.
//
// Row i has the edges from starts[i] up to starts[i + 1]. `own` and `other` hold byte offsets into the three vectors.

/** One field: out += factor M^-1 (sum over edges of weight (u_other - u_own)). */
export function exchange(
  rows: i32,
  starts: usize,
  own: usize,
  other: usize,
  weights: usize,
  inverseMass: usize,
  factor: f64,
  u: usize,
  out: usize,
): void {
  let edge = usize(load<i32>(starts));
  for (let row: usize = 0; row < usize(rows); row++) {
    const here = usize(load<i32>(own + (row << 2)));
    const value = load<f64>(u + here);
    let gain: f64 = 0;
    for (const end = usize(load<i32>(starts + (row << 2), 4)); edge < end; edge++) {
      const there = usize(load<i32>(other + (edge << 2)));
      const flow = factor * load<f64>(weights + (edge << 3)) * (load<f64>(u + there) - value);
      gain += flow;
      store<f64>(out + there, load<f64>(out + there) - flow * load<f64>(inverseMass + there));
    }
    store<f64>(out + here, load<f64>(out + here) + gain * load<f64>(inverseMass + here));
  }
}

/** The same for two neighbouring fields, one in each lane. */
export function exchangePair(
  rows: i32,
  starts: usize,
  own: usize,
  other: usize,
  weights: usize,
  inverseMass: usize,
  factor: f64,
  u: usize,
  out: usize,
): void {
  const factors = f64x2.splat(factor);
  let edge = usize(load<i32>(starts));
  for (let row: usize = 0; row < usize(rows); row++) {
    const here = usize(load<i32>(own + (row << 2)));
    const value = v128.load(u + here);
    let gain = f64x2.splat(0);
    for (const end = usize(load<i32>(starts + (row << 2), 4)); edge < end; edge++) {
      const there = usize(load<i32>(other + (edge << 2)));
      const weight = f64x2.mul(factors, v128.load(weights + (edge << 4)));
      const flow = f64x2.mul(weight, f64x2.sub(v128.load(u + there), value));
      gain = f64x2.add(gain, flow);
      v128.store(out + there, f64x2.sub(v128.load(out + there), f64x2.mul(flow, v128.load(inverseMass + there))));
    }
    v128.store(out + here, f64x2.add(v128.load(out + here), f64x2.mul(gain, v128.load(inverseMass + here))));
  }
}
