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
  private readonly spacings: Float64Array;

  constructor(field: Field, pattern: SparsePattern) {
    this.wind = new Float64Array(field.size);
    this.spacings = spacings(field, pattern);
  }

  /** Keeps what it has if that serves for the present values, and otherwise takes those. Tells whether it took them. */
  renew(wind: Float64Array, shift: number): boolean {
    const { spacings, wind: kept } = this;
    const allowed = (MOST_DRIFT * shift) / 2;
    let serves = Math.abs(shift - this.shift) <= MOST_SHIFT_CHANGE * shift;
    for (let i = 0; serves && i < wind.length; i++) serves = Math.abs(wind[i] - kept[i]) <= allowed * spacings[i];
    if (serves) return false;
    kept.set(wind);
    this.shift = shift;
    return true;
  }

  save({ numbers, vectors }: Snapshot): void {
    Object.assign(numbers, { keptShift: this.shift, keptIsStiff: Number(this.isStiff) });
    vectors.keptWind = this.wind.slice();
  }

  restore({ numbers, vectors }: Snapshot): void {
    this.shift = numbers.keptShift ?? 0;
    this.isStiff = numbers.keptIsStiff === 1;
    if (vectors.keptWind) this.wind.set(vectors.keptWind);
  }
}
