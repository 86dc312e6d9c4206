/** A difference whose new part is below this share of its length would only amplify rounding. */
const INDEPENDENCE = 1e-6;
/** The first step overshoots if the change turns round and keeps this share of its length. */
const OVERSHOOT = 1 / 2;
const LEAST_SHARE = 1 / 16;

function dot(a: Float64Array, b: Float64Array): number {
  let sum = 0;
  for (let i = 0; i < a.length; i++) sum += a[i] * b[i];
  return sum;
}

/** Adds `factor` times `vector` to `out`. */
function add(out: Float64Array, factor: number, vector: Float64Array): Float64Array {
  for (let i = 0; i < out.length; i++) out[i] += factor * vector[i];
  return out;
}

function weighed(vector: Float64Array, weights: Float64Array): Float64Array {
  const out = vector.slice();
  for (let i = 0; i < out.length; i++) out[i] *= weights[i];
  return out;
}

/**
 * Accelerates the iteration x = G(x) by the combination of its latest iterates that changes least (Anderson, 1965). Of
 * that change it takes a share, which is halved until the first step does not overshoot: under strong feedback, whole
 * steps leave the range in which earlier iterates say anything about later ones.
 */
export class Anderson {
  /** Newest first. */
  private past: { readonly x: Float64Array; readonly change: Float64Array }[] = [];
  private share = 1;

  constructor(private readonly depth: number) {}

  /**
   * The next iterate, from `x` and the `change` G(x) - x, which it keeps. `weights` scale the entries. Those of weight
   * zero are only results, on which G hardly depends, and take their whole change.
   */
  next(x: Float64Array, change: Float64Array, weights: Float64Array): Float64Array {
    const defect = weighed(change, weights);
    if (this.past.length === 1 && this.share > LEAST_SHARE) {
      const [first] = this.past;
      const before = weighed(first.change, weights);
      if (dot(defect, before) < 0 && dot(defect, defect) > OVERSHOOT ** 2 * dot(before, before)) {
        this.share /= 2;
        return add(first.x.slice(), this.share, first.change);
      }
    }
    const shares = weights.map((weight) => (weight > 0 ? this.share : 1));
    const iterate = add(weighed(change, shares), 1, x);
    // Gram-Schmidt on the differences of the changes, with the same operations on those of the iterates.
    const basis: { direction: Float64Array; image: Float64Array; square: number }[] = [];
    for (const earlier of this.past) {
      const difference = add(change.slice(), -1, earlier.change);
      const direction = weighed(difference, weights);
      const image = add(add(weighed(difference, shares), 1, x), -1, earlier.x);
      const whole = dot(direction, direction);
      for (const other of basis) {
        const overlap = dot(direction, other.direction) / other.square;
        add(direction, -overlap, other.direction);
        add(image, -overlap, other.image);
      }
      const square = dot(direction, direction);
      if (!(square > INDEPENDENCE ** 2 * whole)) continue;
      basis.push({ direction, image, square });
      const amount = dot(defect, direction) / square;
      add(defect, -amount, direction);
      add(iterate, -amount, image);
    }
    this.past = [{ x, change }, ...this.past].slice(0, this.depth);
    return iterate;
  }
}
