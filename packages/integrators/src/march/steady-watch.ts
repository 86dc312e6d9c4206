import type { VectorSpace } from '@partita/linalg';
import { type FieldEntries, type FieldLayout, fieldsOf, largestIn, ROUNDING, raisePeaks } from './field-scales.ts';
import type { Resumable, Snapshot } from './stepper.ts';

/** A run that has barely begun has changed little too, so the rate must also have fallen to this share of its peak. */
const SLOWED = 1e-2;
/** One quiet step may be the turning point of an oscillation. */
const QUIET_STEPS = 3;

/** Tells when a run has stopped changing, whatever its units of time and of the fields. */
export class SteadyWatch implements Resumable {
  private readonly space: VectorSpace;
  private readonly fields: readonly FieldEntries[];
  private readonly previous: Float64Array;
  private readonly peaks: Float64Array;
  private fastest = 0;
  private quietSteps = 0;

  constructor(
    layout: FieldLayout,
    private readonly u: Float64Array,
    private readonly tolerance = 1e-7,
  ) {
    this.space = layout.space;
    this.fields = fieldsOf(layout);
    this.previous = this.space.create(u);
    this.peaks = Float64Array.from(this.fields, (field) => largestIn(field, u));
  }

  get steady(): boolean {
    return this.quietSteps >= QUIET_STEPS;
  }

  /** Looks at the step of size dt that has just ended, `elapsed` after the start. */
  observe(dt: number, elapsed: number): void {
    const { space, fields, previous, peaks, u } = this;
    raisePeaks(peaks, fields, u);
    space.combine(previous, [1, u], [-1, previous]);
    const noise = ROUNDING * peaks.reduce((a, b) => Math.max(a, b), 0);
    let rate = 0;
    for (const [i, field] of fields.entries()) {
      const change = field.algebraic ? 0 : largestIn(field, previous);
      if (!(change <= noise)) rate = Math.max(rate, change / peaks[i] / dt);
    }
    space.copy(previous, u);
    this.fastest = Math.max(this.fastest, rate);
    this.quietSteps = rate * elapsed <= this.tolerance && rate <= SLOWED * this.fastest ? this.quietSteps + 1 : 0;
  }

  save({ numbers, vectors }: Snapshot): void {
    Object.assign(numbers, { fastestRate: this.fastest, quietSteps: this.quietSteps });
    vectors.steadyPeaks = this.peaks.slice();
  }

  restore({ numbers, vectors }: Snapshot): void {
    this.space.copy(this.previous, this.u);
    this.fastest = numbers.fastestRate ?? 0;
    this.quietSteps = numbers.quietSteps ?? 0;
    // A run that was saved on its way to a fixed end kept no watch.
    if (vectors.steadyPeaks) this.peaks.set(vectors.steadyPeaks);
  }
}
