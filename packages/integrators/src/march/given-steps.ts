import { NumericalError } from '@partita/diagnostics';
import type { VectorSpace } from '@partita/linalg';
import { noStepSucceeds, type Plan, planWithin, type StepControl, slack } from './step-control.ts';
import type { Snapshot, Stepper } from './stepper.ts';

const MOST_HALVINGS = 12;

/** Step n of a grid in time, and how long after the start it begins. */
type Grid = (n: number) => { offset: number; size: number };

function geometricGrid(first: number, growth: number): Grid {
  if (growth === 1) return (n) => ({ offset: n * first, size: first });
  const rate = Math.log(growth);
  return (n) => ({ offset: (first * Math.expm1(n * rate)) / (growth - 1), size: first * growth ** n });
}

function listedGrid(sizes: readonly number[]): Grid {
  const offsets = [0];
  for (const [i, size] of sizes.entries()) offsets.push(offsets[i] + size);
  return (n) => {
    const i = Math.min(n, sizes.length - 1);
    return { offset: offsets[i] + (n - i) * sizes[i], size: sizes[i] };
  };
}

/** Steps that are known beforehand. A limit between two grid times cuts that step in two, and moves no later one. */
export class GivenSteps implements StepControl {
  private readonly grid: Grid;
  private index = 0;
  /** How much of the current step of the grid has been taken already. */
  private taken = 0;
  /** How often that step has been halved after a failure. */
  private halvings = 0;
  private readonly before?: Float64Array;

  /** With `retryIn`, the space of the state, a step that fails is taken in halves instead. */
  constructor(
    private readonly start: number,
    step: number | readonly number[],
    growth = 1,
    private readonly retryIn?: VectorSpace,
  ) {
    this.before = retryIn?.create();
    this.grid = typeof step === 'number' ? geometricGrid(step, growth) : listedGrid(step);
  }

  plan(limit: number): Plan {
    const { offset, size } = this.grid(this.index);
    const t = this.start + offset + this.taken;
    const piece = size / 2 ** this.halvings;
    return planWithin(t, piece < size - this.taken - slack(t, piece) ? piece : size - this.taken, limit);
  }

  attempt({ t, dt }: Plan, stepper: Stepper, u: Float64Array): boolean {
    const { retryIn, before } = this;
    const { size } = this.grid(this.index);
    if (before) retryIn?.copy(before, u);
    try {
      stepper.step(t, dt, u);
    } catch (failure) {
      if (!(failure instanceof NumericalError && before)) throw failure;
      retryIn?.copy(u, before);
      this.halvings = Math.floor(Math.log2(size / dt) + 1e-9) + 1;
      if (this.halvings > MOST_HALVINGS) throw noStepSucceeds(t, dt, failure.message);
      return false;
    }
    if (dt < size - this.taken) {
      this.taken += dt;
      // One hard moment should not keep the rest of the step in tiny pieces.
      if (this.halvings > 1 && Math.round(this.taken / dt) % 2 === 0) this.halvings--;
    } else {
      this.index++;
      this.taken = this.halvings = 0;
    }
    return true;
  }

  save({ numbers }: Snapshot): void {
    Object.assign(numbers, { gridIndex: this.index, gridTaken: this.taken, gridHalvings: this.halvings });
  }

  restore({ numbers }: Snapshot): void {
    this.index = numbers.gridIndex;
    this.taken = numbers.gridTaken;
    this.halvings = numbers.gridHalvings;
  }
}
