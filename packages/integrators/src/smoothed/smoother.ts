import { type FieldEntries, fieldsOf } from '../march/field-scales.ts';
import type { GridSystem } from './grid-system.ts';

/** The highest degree of smoothing whose stencil fits into the grid. */
export function mostSmoothing({ shape, periodic }: GridSystem): number {
  const cells = shape.map((points, axis) => (periodic?.[axis] ? points : points - 1));
  return Math.max(0, Math.floor(Math.log2(Math.min(...cells))));
}

/**
 * The smoothing matrix S = F_1 ... F_q of van der Houwen and Sommeijer 1988, equation 6, along each axis in turn. F_i
 * is the stencil (1, 2, 1) / 4 at the distance 2^(i - 1). Values are continued oddly about a prescribed end and evenly
 * about a free one, so that S shares its eigenvectors with the second difference. Prescribed entries stay as they are.
 */
export class Smoother {
  private readonly isPrescribed: Uint8Array;
  private readonly work: Float64Array;

  constructor(private readonly system: GridSystem) {
    this.isPrescribed = new Uint8Array(system.space.length);
    for (const entry of Array.from(system.prescribed ?? [])) this.isPrescribed[entry] = 1;
    this.work = system.space.create();
  }

  /** Replaces `v` by S v. */
  apply(degree: number, v: Float64Array): void {
    const { system } = this;
    const { prescribed = [] } = system;
    let [from, to] = [v, this.work];
    for (const axis of system.shape.keys()) {
      for (let distance = 1; distance < 2 ** degree; distance *= 2) {
        for (const field of fieldsOf(system)) this.applyFactor(field, axis, distance, from, to);
        for (let i = 0; i < prescribed.length; i++) to[prescribed[i]] = from[prescribed[i]];
        [from, to] = [to, from];
      }
    }
    if (from !== v) system.space.copy(v, from);
  }

  /** Walks each slab across the axis in the order of memory. The distance is at most half the axis. */
  private applyFactor(field: FieldEntries, axis: number, distance: number, from: Float64Array, to: Float64Array): void {
    const { shape, periodic } = this.system;
    const { offset, count, stride = 1 } = field;
    const { isPrescribed } = this;
    const wraps = periodic?.[axis] ?? false;
    const layer = shape.slice(0, axis).reduce((size, points) => size * points, stride);
    const slab = layer * shape[axis];
    const [reach, length] = [layer * distance, slab - layer];
    const beyond = (end: number, mirror: number): number =>
      isPrescribed[end] ? 2 * from[end] - from[mirror] : from[mirror];
    for (let start = offset; start < offset + count * stride; start += slab) {
      for (let i = start + reach, stop = start + slab - reach; i < stop; i += stride) {
        to[i] = 0.25 * (from[i - reach] + from[i + reach]) + 0.5 * from[i];
      }
      for (let first = start; first < start + layer; first += stride) {
        const last = first + length;
        for (let depth = 0; depth < reach; depth += layer) {
          const low = first + depth;
          const high = last - depth;
          const below = wraps ? from[low - reach + slab] : beyond(first, first + reach - depth);
          const above = wraps ? from[high + reach - slab] : beyond(last, last - reach + depth);
          to[low] = 0.25 * (below + from[low + reach]) + 0.5 * from[low];
          to[high] = 0.25 * (above + from[high - reach]) + 0.5 * from[high];
        }
      }
    }
  }
}
