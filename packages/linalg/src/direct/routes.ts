import { frontalKernels, type Scratch, withScratch } from '@partita/kernels';

/** The ways of a symmetric matrix's rows between their places in a user's vector and their slots in that of substitution. */
export class Routes {
  /** Of the four arrays, as kernels take them. */
  readonly addresses: readonly [slots: number, places: number, scales: number, targets: number];
  /** -1 if there are no rows. */
  readonly highestPlace: number;
  /** The way in, listed segment by segment, so that each thread moves the rows that it solves for. */
  private readonly slots: Int32Array;
  private readonly places: Int32Array;
  private readonly scales: Float64Array;
  /** The way out: the place of each slot. */
  private readonly targets: Int32Array;

  /** `order` has the row of each slot, and `edges` the first slot of each segment and the end of the last. */
  constructor(
    home: Scratch,
    order: Int32Array,
    edges: readonly number[],
    positions: Int32Array,
    scales?: Float64Array,
  ) {
    const size = order.length;
    [this.slots, this.places, this.targets] = [home.int32(size), home.int32(size), home.int32(size)];
    this.scales = home.float64(size);
    this.addresses = [this.slots.byteOffset, this.places.byteOffset, this.scales.byteOffset, this.targets.byteOffset];
    this.highestPlace = withScratch(home.heap, (scratch) =>
      home.heap
        .load(frontalKernels)
        .listRoutes(
          size,
          scratch.addressOf(order),
          scratch.int32(edges).byteOffset,
          scratch.addressOf(positions),
          scales ? scratch.addressOf(scales) : 0,
          ...this.addresses,
          scratch.int32(size).byteOffset,
          scratch.int32(edges.length).byteOffset,
        ),
    );
  }

  /** The kernel `gather`, for a vector in another memory. */
  gather(x: Float64Array, vector: Float64Array, lanes: number): void {
    const { slots, places, scales } = this;
    const last = lanes - 1;
    for (let i = 0; i < slots.length; i++) {
      const slot = slots[i] << last;
      const place = places[i];
      const scale = scales[i];
      x[slot] = vector[place] * scale;
      x[slot + last] = vector[place + last] * scale;
    }
  }

  /** The kernel `scatter`, for a vector in another memory. */
  scatter(x: Float64Array, vector: Float64Array, lanes: number): void {
    const { targets } = this;
    const last = lanes - 1;
    for (let i = 0; i < targets.length; i++) {
      const place = targets[i];
      vector[place] = x[i << last];
      vector[place + last] = x[(i << last) + last];
    }
  }
}
