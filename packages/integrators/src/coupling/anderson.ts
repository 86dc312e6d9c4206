/** A difference whose new part is below this share of its length would only amplify rounding. */
const INDEPENDENCE = 1e-6;

function dot(a: Float64Array, b: Float64Array): number {
  let sum = 0;
  for (let i = 0; i < a.length; i++) sum += a[i] * b[i];
  return sum;
}

function subtract(out: Float64Array, factor: number, vector: Float64Array): void {
  for (let i = 0; i < out.length; i++) out[i] -= factor * vector[i];
}

function weigh(out: Float64Array, weights: Float64Array): Float64Array {
  for (let i = 0; i < out.length; i++) out[i] *= weights[i];
  return out;
}

/** Accelerates the iteration x = G(x) by the combination of its latest results that changes least (Anderson, 1965). */
export class Anderson {
  /** Newest first. */
  private past: { readonly result: Float64Array; readonly change: Float64Array }[] = [];

  constructor(private readonly depth: number) {}

  /** The next iterate, from the `result` G(x) and the `change` G(x) - x, which it keeps. `weights` scale the entries. */
  next(result: Float64Array, change: Float64Array, weights: Float64Array): Float64Array {
    const [iterate, defect] = [result.slice(), weigh(change.slice(), weights)];
    // Gram-Schmidt on the differences of the changes, with the same operations on those of the results.
    const basis: { direction: Float64Array; image: Float64Array; square: number }[] = [];
    for (const earlier of this.past) {
      const [direction, image] = [change.slice(), result.slice()];
      subtract(direction, 1, earlier.change);
      subtract(image, 1, earlier.result);
      const whole = dot(weigh(direction, weights), direction);
      for (const other of basis) {
        const overlap = dot(direction, other.direction) / other.square;
        subtract(direction, overlap, other.direction);
        subtract(image, overlap, other.image);
      }
      const square = dot(direction, direction);
      if (!(square > INDEPENDENCE ** 2 * whole)) continue;
      basis.push({ direction, image, square });
      const share = dot(defect, direction) / square;
      subtract(defect, share, direction);
      subtract(iterate, share, image);
    }
    this.past = [{ result, change }, ...this.past].slice(0, this.depth);
    return iterate;
  }
}
