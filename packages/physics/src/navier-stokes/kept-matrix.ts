import type { Field } from '@partita/assembly';
import type { Resumable, Snapshot } from '@partita/integrators';
import type { SparsePattern } from '@partita/linalg';

/** A matrix serves on while it differs from the true one by this share of the inertia. Extrapolation amplifies that by 7. */
const MOST_DRIFT = 0.08;
const MOST_SHIFT_CHANGE = 1e-3;

/** The distance from each entry's node to the nearest other node. */
function spacings(
  { nodes: { points }, components }: Field,
  { rowCount, rowStarts, columns }: SparsePattern,
): Float64Array {
  return Float64Array.from({ length: rowCount }, (_, row) => {
    const own = row - (row % components);
    let least = Number.POSITIVE_INFINITY;
    for (let k = rowStarts[row]; k < rowStarts[row + 1]; k++) {
      const other = columns[k] - (columns[k] % components);
      let square = 0;
      for (let axis = 0; axis < components; axis++) square += (points[own + axis] - points[other + axis]) ** 2;
      if (other !== own) least = Math.min(least, square);
    }
    return Math.sqrt(least);
  });
}

function isNear(a: Float64Array, b: Float64Array, allowed: number, spacings: Float64Array): boolean {
  for (let i = 0, count = a.length; i < count; i++) if (!(Math.abs(a[i] - b[i]) <= allowed * spacings[i])) return false;
  return true;
}

/**
 * The velocity and the shift that a momentum matrix was assembled with. A step takes its residual from the true
 * equations and solves only for the small error of its guess, so a matrix that is a little out of date will do.
 */
export class KeptMatrix implements Resumable {
  readonly wind: Float64Array;
  /** Zero before the first matrix. */
  shift = 0;
  /** Whether the diagonal has proved too weak a preconditioner for it. */
  isStiff = false;
  /** The solves that it has served after its first, and those of the matrix before it. */
  private age = 0;
  private lastAge = 0;
  private readonly spacings: Float64Array;

  constructor(field: Field, pattern: SparsePattern) {
    this.wind = new Float64Array(field.size);
    this.spacings = spacings(field, pattern);
  }

  /** How many solves it may be expected to serve. */
  get life(): number {
    return Math.max(this.age, this.lastAge);
  }

  /** Keeps what it has if that serves for the present values, and otherwise takes those. Tells whether it took them. */
  renew(wind: Float64Array, shift: number): boolean {
    const { spacings, wind: kept } = this;
    const allowed = (MOST_DRIFT * shift) / 2;
    const serves = Math.abs(shift - this.shift) <= MOST_SHIFT_CHANGE * shift && isNear(wind, kept, allowed, spacings);
    if (serves) {
      this.age++;
      return false;
    }
    [this.lastAge, this.age] = [this.age, 0];
    kept.set(wind);
    this.shift = shift;
    return true;
  }

  save({ numbers, vectors }: Snapshot): void {
    Object.assign(numbers, {
      keptShift: this.shift,
      keptAge: this.age,
      keptLastAge: this.lastAge,
      keptIsStiff: Number(this.isStiff),
    });
    vectors.keptWind = this.wind.slice();
  }

  restore({ numbers, vectors }: Snapshot): void {
    this.shift = numbers.keptShift ?? 0;
    this.age = numbers.keptAge ?? 0;
    this.lastAge = numbers.keptLastAge ?? 0;
    this.isStiff = numbers.keptIsStiff === 1;
    if (vectors.keptWind) this.wind.set(vectors.keptWind);
  }
}
