import {
  type FieldEntries,
  type FieldLayout,
  fieldsOf,
  largestIn,
  ROUNDING,
  spreadOf,
  weightedSize,
} from './field-scales.ts';
import type { Resumable, Snapshot } from './stepper.ts';

/** Errors are relative to the local value, down to this share of the largest value that the field has had. */
const FLOOR = 0.05;
/**
 * Nor do they exceed the tolerance of the field's spread, down to this share of its size: a pattern grows from a faint
 * ripple on a uniform state, and errors in the ripple grow with it.
 */
const FAINTEST = 0.02;

/** Measures a step's error against the tolerance, each field on its own scale. */
export class ErrorGauge implements Resumable {
  private readonly fields: readonly FieldEntries[];
  private readonly peaks: Float64Array;
  /**
   * A field that leaves zero has the same relative error however short the step is. So its scale for that one step is
   * the size that it reached at the first try.
   */
  private readonly firstTries: Float64Array;
  private sizes: number[] = [];

  constructor(
    layout: FieldLayout,
    u: Float64Array,
    private readonly relative: number,
    private readonly absolute: number,
  ) {
    this.fields = fieldsOf(layout);
    this.peaks = Float64Array.from(this.fields, (field) => largestIn(field, u));
    this.firstTries = new Float64Array(this.fields.length);
  }

  /** The error of the trial state `u` as a multiple of the error allowed; not finite if `u` is not. */
  measure(error: Float64Array, u: Float64Array): number {
    const { fields, peaks, firstTries, relative } = this;
    this.sizes = fields.map((field, i) => Math.max(peaks[i], largestIn(field, u)));
    const noise = this.absolute + ROUNDING * this.sizes.reduce((a, b) => Math.max(a, b), 0);
    if (!Number.isFinite(noise)) return Number.NaN;
    let worst = 0;
    for (const [i, field] of fields.entries()) {
      if (field.algebraic) continue;
      // The cap keeps a try that blew up from excusing every error.
      if (peaks[i] === 0) firstTries[i] ||= Math.min(this.sizes[i], 1);
      const scale = Math.max(this.sizes[i], firstTries[i]);
      const ceiling = noise + relative * (spreadOf(field, u) + (field.faintest ?? FAINTEST) * scale);
      worst = Math.max(worst, weightedSize(field, error, u, relative, noise + relative * FLOOR * scale, ceiling));
    }
    return worst;
  }

  /** Tells that the state measured last was accepted. */
  accept(): void {
    this.peaks.set(this.sizes);
    this.firstTries.fill(0);
  }

  save({ vectors }: Snapshot): void {
    Object.assign(vectors, { errorPeaks: this.peaks.slice(), errorFirstTries: this.firstTries.slice() });
  }

  restore({ vectors }: Snapshot): void {
    this.peaks.set(vectors.errorPeaks);
    this.firstTries.set(vectors.errorFirstTries);
  }
}
