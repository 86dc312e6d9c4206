import { type Plan, planWithin, type StepControl } from './step-control.ts';
import type { Snapshot, Stepper } from './stepper.ts';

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

  constructor(
    private readonly start: number,
    step: number | readonly number[],
    growth = 1,
  ) {
    this.grid = typeof step === 'number' ? geometricGrid(step, growth) : listedGrid(step);
  }

  plan(limit: number): Plan {
    const { offset, size } = this.grid(this.index);
    return planWithin(this.start + offset + this.taken, size - this.taken, limit);
  }

  attempt({ t, dt }: Plan, stepper: Stepper, u: Float64Array): boolean {
    stepper.step(t, dt, u);
    if (dt < this.grid(this.index).size - this.taken) {
      this.taken += dt;
    } else {
      this.index++;
      this.taken = 0;
    }
    return true;
  }

  save({ numbers }: Snapshot): void {
    Object.assign(numbers, { gridIndex: this.index, gridTaken: this.taken });
  }

  restore({ numbers }: Snapshot): void {
    this.index = numbers.gridIndex;
    this.taken = numbers.gridTaken;
  }
}
