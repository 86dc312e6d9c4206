import type { Resumable, Snapshot } from '../march/stepper.ts';
import type { GridSystem } from './grid-system.ts';

/**
 * Adds up how far the steps for u'' = f slow the waves down. An exact solution's second difference in time is Numerov's
 * mean of three forces, to fourth order. The share by which it falls short of that is twice the relative loss of frequency.
 */
export class PhaseLag implements Resumable {
  /** Integrals over time: of 1, and of products of the rate, the acceleration and the mean force. */
  private readonly sums = { lagTime: 0, rateSquared: 0, accelerationSquared: 0, accelerationByForce: 0 };
  private readonly acceleration: Float64Array;

  constructor(private readonly system: GridSystem) {
    this.acceleration = system.space.create();
  }

  /** Takes the mean rates of two steps of the length `dt`, and the forces at their three times. */
  observe(dt: number, [before, after]: Float64Array[], forces: Float64Array[]): void {
    const { sums, acceleration } = this;
    const { space, prescribed = [] } = this.system;
    space.combine(acceleration, [1 / dt, after], [-1 / dt, before]);
    for (let i = 0; i < prescribed.length; i++) acceleration[prescribed[i]] = 0;
    const [first, middle, last] = forces.map((force) => space.dot(acceleration, force));
    sums.lagTime += dt;
    sums.rateSquared += dt * space.dot(after, after);
    sums.accelerationSquared += dt * space.dot(acceleration, acceleration);
    sums.accelerationByForce += (dt * (first + 10 * middle + last)) / 12;
  }

  /** The error of phase so far, at the mean frequency. */
  get radians(): number {
    const { lagTime, rateSquared, accelerationSquared, accelerationByForce } = this.sums;
    const loss = Math.abs(1 - Math.sqrt(accelerationSquared / Math.abs(accelerationByForce)));
    return loss * Math.sqrt(accelerationSquared / rateSquared) * lagTime || 0;
  }

  save({ numbers }: Snapshot): void {
    Object.assign(numbers, this.sums);
  }

  restore({ numbers }: Snapshot): void {
    const { lagTime = 0, rateSquared = 0, accelerationSquared = 0, accelerationByForce = 0 } = numbers;
    Object.assign(this.sums, { lagTime, rateSquared, accelerationSquared, accelerationByForce });
  }
}
