// The functions that compiled formulas need beyond `Math`.

const bits = new Float64Array(5);
const words = new Uint32Array(bits.buffer);

/** The finaliser of MurmurHash3. */
function avalanche(word: number): number {
  let h = Math.imul(word ^ (word >>> 16), 0x85ebca6b);
  h = Math.imul(h ^ (h >>> 13), 0xc2b2ae35);
  return h ^ (h >>> 16);
}

/** Uniform in [0, 1). A hash of its arguments, so neither the order of evaluation nor the thread count matters. */
function random(stream: number, x: number, y: number, z: number, t: number): number {
  bits[0] = stream;
  bits[1] = x + 0; // Adding zero turns -0 into 0.
  bits[2] = y + 0;
  bits[3] = z + 0;
  bits[4] = t + 0;
  let high = 0x9e3779b9;
  let low = 0x7f4a7c15;
  for (let i = 0; i < words.length; i++) {
    high = avalanche(high ^ words[i]);
    low = avalanche((low + high) | 0);
  }
  return ((low >>> 0) * 2 ** 21 + (high >>> 11)) / 2 ** 53;
}

/** Sums the series of positive terms, Abramowitz and Stegun 7.1.6. Beyond 6 the value is 1 to rounding. */
function erf(x: number): number {
  if (!(Math.abs(x) < 6)) return Math.sign(x);
  let sum = x;
  for (let n = 1, term = x; Math.abs(term) > 1e-17 * Math.abs(sum); n++) {
    term *= (2 * x * x) / (2 * n + 1);
    sum += term;
  }
  return (2 / Math.sqrt(Math.PI)) * Math.exp(-x * x) * sum;
}

/** Has the sign of the divisor, so that it is periodic across zero. */
function mod(a: number, b: number): number {
  return a - b * Math.floor(a / b);
}

export const RUNTIME = { random, erf, mod };
