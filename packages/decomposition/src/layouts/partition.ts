/** The cells that a layout divides. */
export interface Sites {
  readonly dimension: number;
  /** The centre of each cell. */
  readonly centres: Float64Array;
  /** The box around the domain. */
  readonly lower: readonly number[];
  readonly upper: readonly number[];
  /** Whether the domain wraps around along each axis. */
  readonly periodic: readonly boolean[];
}

export interface LayoutOptions {
  /** For all directions, or for each. */
  readonly blocks?: number | number[];
  /** The full width of the zone in which one colour fades into the next. */
  readonly overlap?: number;
  /** How far diffusion carries in one step. A narrower overlap makes the splitting error large. */
  readonly diffusionLength?: number;
}

/** A partition of unity: at every cell, the weights of all colours add up to one. */
export interface Partition {
  readonly colours: number;
  readonly blocks: number | number[];
  readonly overlap: number;
  /** Writes the weight of `colour` at each cell to `out`. */
  weigh(colour: number, out: Float64Array): void;
}

export function blocksAlong({ blocks }: LayoutOptions, axis: number): number | undefined {
  return Array.isArray(blocks) ? (blocks[axis] ?? 1) : blocks;
}

export function siteCount(sites: Sites): number {
  return sites.centres.length / sites.dimension;
}

export function extentsOf({ lower, upper }: Sites): number[] {
  return upper.map((top, axis) => top - lower[axis]);
}

/** The cubic smoothstep, from 0 at z = -1/2 to 1 at z = 1/2. */
export function fade(z: number): number {
  return z <= -0.5 ? 0 : z >= 0.5 ? 1 : 0.5 + z * (1.5 - 2 * z * z);
}
