import { type Message, pinned, type Ranks } from './ranks.ts';

/** The entries that travel between this rank and one neighbour, in an order on which both agree. */
interface Route extends Message {
  readonly entries: Int32Array;
}

/** Plain data about one entry of a vector. */
export type Note<Value> = readonly [entry: number, value: Value];

function route(rank: number, entries: Int32Array): Route {
  return { rank, entries, values: pinned(entries.length) };
}

/** Where `value` lies in an ascending list that has it. */
function positionOf(sorted: Int32Array, value: number): number {
  let [low, high] = [0, sorted.length - 1];
  while (low < high) {
    const middle = (low + high) >> 1;
    if (sorted[middle] < value) low = middle + 1;
    else high = middle;
  }
  return low;
}

/** Carries the entries that several ranks hold from the one that computes them to the others. */
export class Halo {
  private readonly outward: Route[];
  private readonly inward: Route[];

  /** For each entry here, `numbers` has its number in the whole vector, and `sources` the rank that computes it, or -1. */
  constructor(
    private readonly ranks: Ranks,
    numbers: Int32Array,
    sources: Int32Array,
  ) {
    const wanted = new Map<number, number[]>();
    const computed: number[] = [];
    sources.forEach((rank, entry) => {
      if (rank === ranks.index) computed.push(entry);
      else if (rank >= 0 && !wanted.get(rank)?.push(entry)) wanted.set(rank, [entry]);
    });
    this.inward = Array.from(wanted, ([rank, entries]) => route(rank, Int32Array.from(entries)));
    const numbersOf = (entries: Int32Array): Int32Array => entries.map((entry) => numbers[entry]);
    const requests = ranks.deliver(new Map(this.inward.map(({ rank, entries }) => [rank, numbersOf(entries)])));
    const own = Int32Array.from(computed.sort((a, b) => numbers[a] - numbers[b]));
    const sorted = numbersOf(own);
    const entryOf = (number: number): number => own[positionOf(sorted, number)];
    this.outward = Array.from(requests, ([rank, asked]) => route(rank, asked.map(entryOf)));
  }

  /** Overwrites each copy with its source's value. */
  refresh(vector: Float64Array): void {
    this.trade(vector, this.outward, this.inward);
    for (const { entries, values } of this.inward) {
      for (let i = 0; i < entries.length; i++) vector[entries[i]] = values[i];
    }
  }

  /** Adds the copies to their sources, and leaves them as they are. */
  collect(vector: Float64Array): void {
    this.trade(vector, this.inward, this.outward);
    for (const { entries, values } of this.outward) {
      for (let i = 0; i < entries.length; i++) vector[entries[i]] += values[i];
    }
  }

  /** Replaces each entry by the sum over all ranks that hold it. */
  accumulate(vector: Float64Array): void {
    this.collect(vector);
    this.refresh(vector);
  }

  /** The notes of all ranks about the entries that this one holds. */
  pool<Value>(notes: readonly Note<Value>[], length: number): Note<Value>[] {
    const isCopy = new Uint8Array(length);
    for (const { entries } of this.inward) for (const entry of entries) isCopy[entry] = 1;
    const own = [...notes.filter(([entry]) => !isCopy[entry]), ...this.forward(notes, this.inward, this.outward)];
    return [...own, ...this.forward(own, this.outward, this.inward)];
  }

  private trade(vector: Float64Array, sent: Route[], received: Route[]): void {
    for (const { entries, values } of sent) for (let i = 0; i < entries.length; i++) values[i] = vector[entries[i]];
    this.ranks.exchange(sent, received);
  }

  private forward<Value>(notes: readonly Note<Value>[], sent: Route[], received: Route[]): Note<Value>[] {
    const parcelFor = ({ entries }: Route): Note<Value>[] => {
      const positions = new Map(Array.from(entries, (entry, i) => [entry, i]));
      return notes
        .filter(([entry]) => positions.has(entry))
        .map(([entry, value]) => [positions.get(entry) as number, value]);
    };
    const parcels = this.ranks.deliver(new Map(sent.map((to) => [to.rank, parcelFor(to)])));
    return received.flatMap(({ rank, entries }) =>
      (parcels.get(rank) ?? []).map(([position, value]): Note<Value> => [entries[position], value]),
    );
  }
}
