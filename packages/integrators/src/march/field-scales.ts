import type { VectorSpace } from '@partita/linalg';
import type { Distribution } from '@partita/parallel';

/** The entries `offset + i * stride`, for i below `count`, which hold one field. */
export interface FieldEntries {
  readonly offset: number;
  readonly count: number;
  /** 1 by default. */
  readonly stride?: number;
  /** Whether the field has no time derivative, like a pressure. Its error then has no say in the step size. */
  readonly algebraic?: boolean;
  /** @internal If these are one rank's entries: how the vectors lie on the ranks, and the `count` of the whole field. */
  readonly whole?: { readonly distribution: Distribution; readonly count: number };
  /** The faintest ripple on a uniform state, as a share of that state, which automatic steps follow; 0.02 by default. */
  readonly faintest?: number;
}

/** The vectors of a system, and the fields within them. */
export interface FieldLayout {
  readonly space: VectorSpace;
  readonly fields?: readonly FieldEntries[];
}

/** Differences below this share of the largest field are rounding, in whatever field they appear. */
export const ROUNDING = 1e-14;

export function fieldsOf({ space, fields }: FieldLayout): readonly FieldEntries[] {
  return fields ?? [{ offset: 0, count: space.length }];
}

/** Runs a loop over a field, to which entries that belong to other ranks look `neutral`. */
function overOwn<Value>({ whole }: FieldEntries, vectors: Float64Array[], neutral: number, loop: () => Value): Value {
  return whole ? whole.distribution.withoutCopies(vectors, loop, neutral) : loop();
}

/** Completes a reduction over this rank's entries of a field. */
function overRanks({ whole }: FieldEntries, reduction: 'sum' | 'min' | 'max', own: number): number {
  return whole ? whole.distribution.ranks[reduction](own) : own;
}

/** The largest magnitude in one field of `u`; NaN if any entry is. */
export function largestIn(field: FieldEntries, u: Float64Array): number {
  const { offset, count, stride = 1 } = field;
  const own = overOwn(field, [u], 0, () => {
    let largest = 0;
    for (let i = offset, end = offset + count * stride; i < end; i += stride)
      largest = Math.max(largest, Math.abs(u[i]));
    return largest;
  });
  return overRanks(field, 'max', own);
}

/** The distance between the least and the greatest value of one field. */
export function spreadOf(field: FieldEntries, u: Float64Array): number {
  const { offset, count, stride = 1, whole = field } = field;
  const [least, greatest] = overOwn(field, [u], Number.NaN, () => {
    let [low, high] = [Number.POSITIVE_INFINITY, Number.NEGATIVE_INFINITY];
    for (let i = offset, end = offset + count * stride; i < end; i += stride) {
      if (u[i] < low) low = u[i];
      if (u[i] > high) high = u[i];
    }
    return [low, high];
  });
  return whole.count > 1
    ? overRanks(field, 'max', greatest) - overRanks(field, 'min', least)
    : Number.POSITIVE_INFINITY;
}

/**
 * The root mean square over one field of error / (floor + relative |u|), with that divisor kept below `ceiling`. It also
 * exceeds 1 if the relative error of any one entry is above sqrt(relative) / 2, or one spot could go astray unnoticed.
 */
export function weightedSize(
  field: FieldEntries,
  error: Float64Array,
  u: Float64Array,
  relative: number,
  floor: number,
  ceiling: number,
): number {
  const [least, most] = [floor, ceiling].map((bound) => Math.max(bound, Number.MIN_VALUE));
  const { offset, count, stride = 1, whole = field } = field;
  const own = overOwn(field, [error, u], 0, () => {
    let [sum, worst] = [0, 0];
    for (let i = offset, end = offset + count * stride; i < end; i += stride) {
      const ratio = error[i] / Math.min(most, least + relative * Math.abs(u[i]));
      sum += ratio * ratio;
      if (ratio * ratio > worst) worst = ratio * ratio;
    }
    return { sum, worst };
  });
  const [sum, worst] = [overRanks(field, 'sum', own.sum), overRanks(field, 'max', own.worst)];
  return Math.sqrt(Math.max(sum / Math.max(whole.count, 1), worst * Math.min(1, 4 * relative)));
}

/** Raises each field's entry in `peaks` to the largest magnitude that it has in `u`. */
export function raisePeaks(peaks: Float64Array, fields: readonly FieldEntries[], u: Float64Array): void {
  for (const [i, field] of fields.entries()) peaks[i] = Math.max(peaks[i], largestIn(field, u));
}

/** The largest `change` in a field that is not algebraic, as a multiple of `tolerance` times that field's size in `u`. */
export function relativeChange(layout: FieldLayout, change: Float64Array, u: Float64Array, tolerance: number): number {
  const fields = fieldsOf(layout);
  const sizes = fields.map((field) => largestIn(field, u));
  const noise = Math.max(ROUNDING * Math.max(...sizes), Number.MIN_VALUE);
  const ratios = fields.map((field, i) =>
    field.algebraic ? 0 : largestIn(field, change) / (noise + tolerance * sizes[i]),
  );
  return Math.max(...ratios);
}
