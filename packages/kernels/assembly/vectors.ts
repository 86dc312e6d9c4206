// Dense vector operations. The output may be one of the inputs.

/** out = a x + b y */
export function combine2(count: i32, out: usize, a: f64, x: usize, b: f64, y: usize): void {
  const bytes = usize(count) << 3;
  const aa = f64x2.splat(a);
  const bb = f64x2.splat(b);
  let at: usize = 0;
  for (; at + 16 <= bytes; at += 16) {
    v128.store(out + at, f64x2.add(f64x2.mul(aa, v128.load(x + at)), f64x2.mul(bb, v128.load(y + at))));
  }
  if (at < bytes) store<f64>(out + at, a * load<f64>(x + at) + b * load<f64>(y + at));
}

/** out = a x + b y + c z */
export function combine3(count: i32, out: usize, a: f64, x: usize, b: f64, y: usize, c: f64, z: usize): void {
  const bytes = usize(count) << 3;
  const aa = f64x2.splat(a);
  const bb = f64x2.splat(b);
  const cc = f64x2.splat(c);
  let at: usize = 0;
  for (; at + 16 <= bytes; at += 16) {
    const pair = f64x2.add(f64x2.mul(aa, v128.load(x + at)), f64x2.mul(bb, v128.load(y + at)));
    v128.store(out + at, f64x2.add(pair, f64x2.mul(cc, v128.load(z + at))));
  }
  if (at < bytes) store<f64>(out + at, a * load<f64>(x + at) + b * load<f64>(y + at) + c * load<f64>(z + at));
}

/** out = a x */
export function scale(count: i32, out: usize, a: f64, x: usize): void {
  const bytes = usize(count) << 3;
  const aa = f64x2.splat(a);
  let at: usize = 0;
  for (; at + 16 <= bytes; at += 16) v128.store(out + at, f64x2.mul(aa, v128.load(x + at)));
  if (at < bytes) store<f64>(out + at, a * load<f64>(x + at));
}

/** out = x y, entry by entry */
export function multiply(count: i32, out: usize, x: usize, y: usize): void {
  const bytes = usize(count) << 3;
  let at: usize = 0;
  for (; at + 16 <= bytes; at += 16) v128.store(out + at, f64x2.mul(v128.load(x + at), v128.load(y + at)));
  if (at < bytes) store<f64>(out + at, load<f64>(x + at) * load<f64>(y + at));
}

export function dot(count: i32, x: usize, y: usize): f64 {
  const bytes = usize(count) << 3;
  let even = f64x2.splat(0);
  let odd = f64x2.splat(0);
  let at: usize = 0;
  for (; at + 32 <= bytes; at += 32) {
    even = f64x2.add(even, f64x2.mul(v128.load(x + at), v128.load(y + at)));
    odd = f64x2.add(odd, f64x2.mul(v128.load(x + at, 16), v128.load(y + at, 16)));
  }
  const lanes = f64x2.add(even, odd);
  let total = f64x2.extract_lane(lanes, 0) + f64x2.extract_lane(lanes, 1);
  for (; at < bytes; at += 8) total += load<f64>(x + at) * load<f64>(y + at);
  return total;
}

/** JavaScript fills shared memory one element at a time. */
export function fill(count: i32, out: usize, value: f64): void {
  const end = out + ((count as usize) << 3);
  const both = f64x2.splat(value);
  for (; out + 16 <= end; out += 16) v128.store(out, both);
  if (out < end) store<f64>(out, value);
}
