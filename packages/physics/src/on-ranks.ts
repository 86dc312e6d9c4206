// What the physics that run on ranks have in common. Each finds the names in its model on the whole mesh, so that all
// ranks see the same faults in it, and agree on the numbers of the unknowns. It assembles on its own part alone.
import { InputError, type KeyPath } from '@partita/diagnostics';
import type { Submesh } from '@partita/mesh';
import type { Distribution } from '@partita/parallel';

/** One rank's share of a problem. */
export interface Part {
  /** The rank's own cells, and those around them that it needs. */
  readonly submesh: Submesh;
  /** Marks the cells of the submesh that belong to this rank and no other. */
  readonly ownCells: Uint8Array;
  /** Of the vector of unknowns. */
  readonly distribution: Distribution;
}

export function refuseOnRanks(what: string, advice: string, path: KeyPath): never {
  throw new InputError(`${what} cannot run under MPI; ${advice}`, { path });
}
