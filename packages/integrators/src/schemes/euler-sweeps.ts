import { type BoundaryValues, eulerChain, partIndices } from '../boundary-values.ts';
import type { SplitSystem } from '../split-system.ts';

/** Euler steps of size h with one implicit part after another, all at time t, on `u` in place. */
export class EulerSweeps {
  /** The parts' indices, from 1 up and from s down. */
  readonly up: readonly number[];
  readonly down: readonly number[];
  private readonly work: Float64Array;

  constructor(private readonly system: SplitSystem) {
    this.up = partIndices(system.implicit.length);
    this.down = this.up.toReversed();
    this.work = system.space.create();
  }

  /** Forward steps. Boundary corrections follow from the values at the sweep's `start`, if those are given. */
  forward(parts: readonly number[], t: number, h: number, u: Float64Array, start?: BoundaryValues): void {
    const { system, work } = this;
    const boundaries = start && eulerChain(start, parts, t, h);
    for (const [i, part] of parts.entries()) {
      system.implicit[part - 1].evaluate(t, u, work, boundaries?.[i]);
      system.space.combine(u, [1, u], [h, work]);
    }
  }

  /** Backward steps, each starting its solve from the stage before. Corrections follow from the sweep's `end`. */
  backward(parts: readonly number[], t: number, h: number, u: Float64Array, end?: BoundaryValues): void {
    const { system, work } = this;
    const boundaries = end && eulerChain(end, parts.toReversed(), t, -h).reverse();
    for (const [i, part] of parts.entries()) {
      system.space.copy(work, u);
      system.implicit[part - 1].solve(t, h, work, u, boundaries?.[i]);
    }
  }

  /** A forward step with the explicit part. */
  explicit(t: number, h: number, u: Float64Array): void {
    const { system, work } = this;
    if (!system.explicit) return;
    system.explicit.evaluate(t, u, work);
    system.space.combine(u, [1, u], [h, work]);
  }
}
