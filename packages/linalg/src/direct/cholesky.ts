import { InputError } from '@partita/diagnostics';
import type { Heap } from '@partita/kernels';
import type { Analysis } from './analysis.ts';
import { NotPositiveDefiniteError } from './errors.ts';
import { graphOf } from './graph.ts';
import { checkLength, PanelFactor } from './panel-factor.ts';
import { Scratch, withScratch } from './scratch.ts';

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
    private readonly heap: Heap,
    private readonly lanes: 1 | 2 = 1,
  ) {
    this.panels = new PanelFactor(analysis, heap, lanes, true);
    this.owned = new Scratch(heap);
  }

  /** The bytes of the factor that one solve reads. */
  get streamedBytes(): number {
    return this.panels.streamedBytes;
  }

  /** Takes the values of one matrix for each lane, with both triangles. Throws a `NotPositiveDefiniteError`. */
  factor(...values: Float64Array[]): void {
    const { pattern } = this.analysis;
    if (values.length !== this.lanes)
      throw new InputError(`expected ${this.lanes} matrices, one for each lane, but got ${values.length}`);
    for (const lane of values) checkLength('the matrix', lane, pattern.columns.length);
    const row = withScratch(this.heap, (scratch) => {
      const { starts, neighbours } = graphOf(pattern, scratch);
      const [first, second = 0] = values.map((lane) => scratch.addressOf(lane));
      this.panels.kernels.useRows(starts, neighbours, first, second);
      return this.panels.factor();
    });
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
    const { heap, lanes, panels } = this;
    const { kernels, x } = panels;
    const { order } = this.analysis;
    const size = order.length;
    checkLength('the list of positions', positions, size);
    const places = this.owned.int32(size);
    const factors = this.owned.float64(size);
    let reach = 0;
    for (let i = 0; i < size; i++) {
      places[i] = positions[order[i]];
      factors[i] = scales ? scales[order[i]] : 1;
      if (places[i] + lanes > reach) reach = places[i] + lanes;
    }
    return (vector) => {
      if (vector.length < reach) checkLength('the vector', vector, reach);
      if (heap.holds(vector)) {
        kernels.gather(lanes, size, x.byteOffset, vector.byteOffset, places.byteOffset, factors.byteOffset);
        panels.substitute();
        kernels.scatter(lanes, size, x.byteOffset, vector.byteOffset, places.byteOffset);
        return;
      }
      for (let i = 0; i < size; i++) {
        x[lanes * i] = vector[places[i]] * factors[i];
        if (lanes === 2) x[2 * i + 1] = vector[places[i] + 1] * factors[i];
      }
      panels.substitute();
      for (let i = 0; i < size; i++) {
        vector[places[i]] = x[lanes * i];
        if (lanes === 2) vector[places[i] + 1] = x[2 * i + 1];
      }
    };
  }

  /** Gives the memory back to the heap. */
  release(): void {
    this.panels.release();
    this.owned.release();
  }
}
