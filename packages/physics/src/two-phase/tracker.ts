import { type FormSpace, Functional } from '@partita/assembly';
import { formatNumber } from '@partita/diagnostics';
import type { Resumable, Snapshot } from '@partita/integrators';
import type { Environment } from '../simulation.ts';
import { PHASE } from './equations.ts';
import type { Fluids } from './fluids.ts';
import type { Layer } from './layer.ts';
import { type Extent, Region } from './region.ts';

/** In widths: the largest cell that resolves the interface. */
const LARGEST_CELL = 2.5;
/** The share of a fluid that may dissolve in the other before the user hears of it. */
const MOST_DISSOLVED = 0.1;

/** The area of the ball with a volume. */
const ballArea = (volume: number, dimension: number): number =>
  dimension === 2 ? 2 * Math.sqrt(Math.PI * volume) : Math.cbrt(36 * Math.PI * volume ** 2);

/** Follows the inner fluid from step to step. Its `values` are those of the last step. */
export class Tracker implements Resumable {
  readonly values: Record<string, number>;
  private readonly centroids: string[];
  /** Against gravity, or along the last axis. */
  private readonly up: number[];
  private region?: Region;
  /** The volume of the inner fluid by the integral of the phase, which is conserved. */
  private amount?: Functional;
  /** By how much that exceeds the enclosed volume at the start. */
  private excess = Number.NaN;

  constructor(
    { gravity }: Fluids,
    private readonly layer: Layer,
    private readonly environment: Environment,
  ) {
    const strength = Math.hypot(...gravity);
    this.up = gravity.map((component, axis) =>
      strength ? -component / strength : Number(axis === gravity.length - 1),
    );
    this.centroids = gravity.map((_, axis) => `centroid${'XYZ'[axis]}`);
    const names = ['volume', 'interfaceArea', ...this.centroids, 'riseVelocity', 'circularity'];
    this.values = {
      ...Object.fromEntries(names.map((name) => [name, Number.NaN])),
      maxRiseVelocity: Number.NEGATIVE_INFINITY,
      minCircularity: Number.POSITIVE_INFINITY,
    };
  }

  observe(forms: FormSpace, phase: Float64Array, velocity: Float64Array): void {
    const { values, up } = this;
    this.region ??= new Region(forms);
    const extent = this.region.find(phase);
    const { volume, area, centroid } = extent;
    const riseVelocity = this.region.mean(velocity).reduce((sum, speed, axis) => sum + speed * up[axis], 0);
    const circularity = ballArea(volume, up.length) / area;
    Object.assign(values, { volume, interfaceArea: area, riseVelocity, circularity });
    for (const [axis, name] of this.centroids.entries()) values[name] = centroid[axis];
    // An interface that has left or dissolved has no such numbers, and they leave the extremes alone.
    if (riseVelocity > values.maxRiseVelocity) values.maxRiseVelocity = riseVelocity;
    if (circularity < values.minCircularity) values.minCircularity = circularity;
    this.check(extent, forms);
  }

  save({ numbers }: Snapshot): void {
    numbers.trackedExcess = this.excess;
    for (const [name, value] of Object.entries(this.values)) numbers[`tracked.${name}`] = value;
  }

  restore({ numbers }: Snapshot): void {
    this.excess = numbers.trackedExcess;
    for (const name of Object.keys(this.values)) this.values[name] = numbers[`tracked.${name}`];
  }

  private check({ cellSize, volume }: Extent, forms: FormSpace): void {
    const { layer, environment } = this;
    const when = `at t = ${formatNumber(forms.time)}`;
    this.amount ??= new Functional(forms, [{ formula: `(1 + ${PHASE})/2`, where: {}, path: [] }]);
    const excess = this.amount.value() - volume;
    if (Number.isNaN(this.excess)) this.excess = excess;
    if (Math.abs(excess - this.excess) > MOST_DISSOLVED * layer.volume) {
      const finding = `${when}, over ${100 * MOST_DISSOLVED}% of one fluid has dissolved in the other`;
      environment.warn(`${finding}; use a finer mesh and a thinner interface, or a lower mobility`, 'dissolved');
    }
    if (cellSize.largest > LARGEST_CELL * layer.width) {
      const [size, width, most] = [cellSize.largest, layer.width, 2 * layer.width].map((x) => formatNumber(x, 3));
      const finding = `${when}, the interface is not resolved: its width is ${width}, but it crosses cells of size ${size}`;
      environment.warn(`${finding}; keep them below ${most} along its path, or raise 'interface.width'`, 'unresolved');
    }
  }
}
