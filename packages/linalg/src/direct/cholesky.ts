import { InputError } from '@partita/diagnostics';
import type { Heap } from '@partita/kernels';
import { Scratch, withScratch } from '@partita/kernels';
import type { Team } from '@partita/parallel';
import type { Analysis } from './analysis.ts';
import { NotPositiveDefiniteError } from './errors.ts';
import { checkLength, PanelFactor } from './panel-factor.ts';

/**
 * The supernodal Cholesky factorization of a symmetric positive definite matrix. With two lanes it factors two matrices
 * of one pattern side by side, and vectors hold the two entries of each row next to each other.
 */
export class Cholesky {
  private readonly panels: PanelFactor;
  private readonly owned: Scratch;
  private solveInPlace?: (vector: Float64Array) => void;

  constructor(
    private readonly analysis: Analysis,
    /** A team shares the work, with the same bits whatever its size; only its leader may call, outside any job. */
    host: Heap | Team,
    private readonly lanes: 1 | 2 = 1,
  ) {
    this.panels = new PanelFactor(analysis, host, lanes, true);
    this.owned = new Scratch(this.panels.heap);
  }

  /** Takes the values of one matrix for each lane, with both triangles. Throws a `NotPositiveDefiniteError`. */
  factor(...values: Float64Array[]): void {
    const { pattern } = this.analysis;
    if (values.length !== this.lanes)
      throw new InputError(`expected ${this.lanes} matrices, one for each lane, but got ${values.length}`);
    for (const lane of values) checkLength('the matrix', lane, pattern.columns.length);
    const row = withScratch(this.panels.heap, (scratch) =>
      this.panels.factor(values.map((lane) => scratch.addressOf(lane))),
    );
    if (row !== undefined) throw new NotPositiveDefiniteError(row);
  }

  /** `x` may be `rhs`. */
  solve(rhs: Float64Array, x: Float64Array): void {
    checkLength('the right-hand side', rhs, this.panels.x.length);
    checkLength('the solution', x, rhs.length);
    this.solveInPlace ??= this.inPlaceSolver(this.analysis.order.map((_, row) => this.lanes * row));
    if (x !== rhs) x.set(rhs);
    this.solveInPlace(x);
  }

  /**
   * A solver for a part of a longer vector, in any memory. It takes `vector[positions[row] + lane] * scales[row]` as the
   * right-hand side, and puts the solution in the same places. It stays valid when the matrix is factored again.
   */
  inPlaceSolver(positions: Int32Array, scales?: Float64Array): (vector: Float64Array) => void {
    const { lanes, panels } = this;
    const { heap, kernels, x, rowSlots: slots } = panels;
    const size = slots.length;
    checkLength('the list of positions', positions, size);
    if (scales) checkLength('the list of scales', scales, size);
    const places = this.owned.int32(positions);
    const factors = scales ? this.owned.float64(scales) : this.owned.float64(size).fill(1);
    let reach = 0;
    for (let row = 0; row < size; row++) if (places[row] + lanes > reach) reach = places[row] + lanes;
    return (vector) => {
      if (vector.length < reach) checkLength('the vector', vector, reach);
      if (heap.holds(vector)) {
        kernels.gather(
          lanes,
          size,
          x.byteOffset,
          slots.byteOffset,
          vector.byteOffset,
          places.byteOffset,
          factors.byteOffset,
        );
        panels.substitute();
        kernels.scatter(lanes, size, x.byteOffset, slots.byteOffset, vector.byteOffset, places.byteOffset);
        return;
      }
      for (let row = 0; row < size; row++) {
        x[lanes * slots[row]] = vector[places[row]] * factors[row];
        if (lanes === 2) x[2 * slots[row] + 1] = vector[places[row] + 1] * factors[row];
      }
      panels.substitute();
      for (let row = 0; row < size; row++) {
        vector[places[row]] = x[lanes * slots[row]];
        if (lanes === 2) vector[places[row] + 1] = x[2 * slots[row] + 1];
      }
    };
  }

  /** Gives the memory back to the heap. */
  release(): void {
    this.panels.release();
    this.owned.release();
  }
}
