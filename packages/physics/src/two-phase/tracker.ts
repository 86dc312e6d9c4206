import type { FormSpace } from '@partita/assembly';
import { formatNumber } from '@partita/diagnostics';
import type { Resumable, Snapshot } from '@partita/integrators';
import type { Environment } from '../simulation.ts';
import type { Fluids } from './fluids.ts';
import type { Layer } from './layer.ts';
import { type Extent, Region } from './region.ts';

/** In widths: the largest cell that resolves the interface. */
const LARGEST_CELL = 2.5;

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
    this.check(extent, forms.time);
  }

  save({ numbers }: Snapshot): void {
    for (const [name, value] of Object.entries(this.values)) numbers[`tracked.${name}`] = value;
  }

  restore({ numbers }: Snapshot): void {
    for (const name of Object.keys(this.values)) this.values[name] = numbers[`tracked.${name}`];
  }

  private check({ cellSize, area }: Extent, time: number): void {
    const { layer, environment } = this;
    const when = `at t = ${formatNumber(time)}`;
    if (area === 0) environment.warn(`${when}, no interface is left`, 'vanished');
    if (cellSize.largest > LARGEST_CELL * layer.width) {
      const [size, width, most] = [cellSize.largest, layer.width, 2 * layer.width].map((x) => formatNumber(x, 3));
      const finding = `${when}, the interface is not resolved: its width is ${width}, but it crosses cells of size ${size}`;
      environment.warn(`${finding}; keep them below ${most} along its path, or raise 'interface.width'`, 'unresolved');
    }
  }
}
