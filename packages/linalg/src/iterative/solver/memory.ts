/** Numbers and vectors by name, as in the snapshot of a run. */
export interface Entries {
  numbers: Record<string, number>;
  vectors: Record<string, Float64Array>;
}

/** A solver whose choices depend on earlier solves, and which can hand them on to a fresh one. */
export interface Remembering {
  /** Adds its entries to `snapshot`. */
  save(snapshot: Entries): void;
  /** Drops the matrix. After the next `update` it repeats the bits of the solver that was saved. */
  restore(snapshot: Entries): void;
}

export function storeUnder(name: string, own: Entries, { numbers, vectors }: Entries): void {
  for (const [key, value] of Object.entries(own.numbers)) numbers[`${name}.${key}`] = value;
  for (const [key, value] of Object.entries(own.vectors)) vectors[`${name}.${key}`] = value;
}

export function storedUnder(name: string, { numbers, vectors }: Entries): Entries {
  const pick = <Value>(all: Record<string, Value>): Record<string, Value> =>
    Object.fromEntries(
      Object.entries(all).flatMap(([key, value]) =>
        key.startsWith(`${name}.`) ? [[key.slice(name.length + 1), value]] : [],
      ),
    );
  return { numbers: pick(numbers), vectors: pick(vectors) };
}
