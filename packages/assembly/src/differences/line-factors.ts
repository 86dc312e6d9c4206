import type { LineStencil } from './line-stencil.ts';
import { FREE } from './problem.ts';

/** The LU factors of I - gamma J for the Jacobian of a stencil, without pivoting. What is no unknown has a unit row. */
export interface LineFactors {
  factor(gamma: number): void;
  solve(rhs: Float64Array, x: Float64Array): void;
}

export function lineFactors(stencil: LineStencil): LineFactors {
  const { size, axis } = stencil.state;
  return size === 1 && !axis.periodic ? new Thomas(stencil) : new Band(stencil);
}

/** One field on a line with ends. */
class Thomas implements LineFactors {
  /** For each row: the lower and the upper entry over the pivot, and between them the pivot's inverse. */
  private readonly factors: Float64Array;

  constructor(private readonly stencil: LineStencil) {
    this.factors = stencil.jacobian.slice();
  }

  factor(gamma: number): void {
    const { factors } = this;
    const { jacobian, state } = this.stencil;
    const { roles } = state;
    let upper = 0;
    for (let i = 0; i < roles.length; i++) {
      const isFree = roles[i] === FREE;
      const lower = isFree && i > 0 && roles[i - 1] === FREE ? -gamma * jacobian[3 * i] : 0;
      const inverse = isFree ? 1 / (1 - gamma * jacobian[3 * i + 1] - lower * upper) : 1;
      upper = isFree && i + 1 < roles.length && roles[i + 1] === FREE ? -gamma * jacobian[3 * i + 2] * inverse : 0;
      factors[3 * i] = lower * inverse;
      factors[3 * i + 1] = inverse;
      factors[3 * i + 2] = upper;
    }
  }

  solve(rhs: Float64Array, x: Float64Array): void {
    const { factors } = this;
    let last = 0;
    for (let i = 0; i < x.length; i++) x[i] = last = rhs[i] * factors[3 * i + 1] - factors[3 * i] * last;
    for (let i = x.length - 1; i >= 0; i--) x[i] = last = x[i] - factors[3 * i + 2] * last;
  }
}

/** Any other line. A periodic one is taken from both ends in turn, which keeps its matrix banded. */
class Band implements LineFactors {
  /** The entries on each side of the diagonal. */
  private readonly reach: number;
  /** Row i and column j lie at `2 reach i + j + reach`. */
  private readonly entries: Float64Array;
  private readonly rowOfSlot: Int32Array;
  private readonly work: Float64Array;

  constructor(private readonly stencil: LineStencil) {
    const { size, values, axis } = stencil.state;
    const place = (i: number): number => (axis.periodic ? Math.min(2 * i, 2 * (axis.count - i) - 1) : i);
    this.reach = (axis.periodic ? 3 : 2) * size - 1;
    this.entries = new Float64Array(values.length * (2 * this.reach + 1));
    this.rowOfSlot = new Int32Array(values.length).map(
      (_, slot) => place(Math.floor(slot / size)) * size + (slot % size),
    );
    this.work = new Float64Array(values.length);
  }

  factor(gamma: number): void {
    this.assemble(gamma);
    const { entries, reach } = this;
    const { length } = this.work;
    for (let pivot = 0; pivot < length; pivot++) {
      const pivotRow = 2 * reach * pivot + reach;
      const inverse = 1 / entries[pivotRow + pivot];
      const last = Math.min(pivot + reach, length - 1);
      entries[pivotRow + pivot] = inverse;
      for (let i = pivot + 1; i <= last; i++) {
        const row = 2 * reach * i + reach;
        const multiplier = entries[row + pivot] * inverse;
        entries[row + pivot] = multiplier;
        for (let j = pivot + 1; j <= last; j++) entries[row + j] -= multiplier * entries[pivotRow + j];
      }
    }
  }

  solve(rhs: Float64Array, x: Float64Array): void {
    const { entries, reach, rowOfSlot, work } = this;
    const { length } = work;
    for (let slot = 0; slot < length; slot++) work[rowOfSlot[slot]] = rhs[slot];
    for (let i = 1; i < length; i++) {
      const row = 2 * reach * i + reach;
      for (let j = Math.max(0, i - reach); j < i; j++) work[i] -= entries[row + j] * work[j];
    }
    for (let i = length - 1; i >= 0; i--) {
      const row = 2 * reach * i + reach;
      let rest = work[i];
      for (let j = Math.min(i + reach, length - 1); j > i; j--) rest -= entries[row + j] * work[j];
      work[i] = rest * entries[row + i];
    }
    for (let slot = 0; slot < length; slot++) x[slot] = work[rowOfSlot[slot]];
  }

  private assemble(gamma: number): void {
    const { entries, reach, rowOfSlot } = this;
    const { jacobian, state } = this.stencil;
    const { size, roles, axis } = state;
    const { length } = roles;
    entries.fill(0);
    for (let first = 0; first < length; first += size) {
      for (let slot = first; slot < first + size; slot++) {
        const row = 2 * reach * rowOfSlot[slot] + reach;
        entries[row + rowOfSlot[slot]] = 1;
        if (roles[slot] !== FREE) continue;
        for (let k = 0; k < 3 * size; k++) {
          let other = first - size + k;
          if (other < 0 || other >= length) {
            if (!axis.periodic) continue;
            other += other < 0 ? length : -length;
          }
          if (roles[other] === FREE) entries[row + rowOfSlot[other]] -= gamma * jacobian[3 * slot * size + k];
        }
      }
    }
  }
}
