import { FormSpace, type FormSpaceOptions } from '@partita/assembly';
import { InputError } from '@partita/diagnostics';
import { DEFAULT_OVERLAP, type SolverSettings } from '@partita/linalg';
import { bisectCells, cellCount, submesh, withNeighbours } from '@partita/mesh';
import type { Ranks } from '@partita/parallel';
import type { Simulation } from '../../simulation.ts';

/** Beyond the overlap, one layer of cells for the constraints on its rim, and one to complete their rows. */
const EXTRA_LAYERS = 2;

/** This rank's part of a space, with room for the subdomains of `solver`. */
export function rankSpace(options: FormSpaceOptions, ranks: Ranks, solver: SolverSettings): FormSpace {
  const { mesh } = options;
  if (cellCount(mesh) < ranks.count) {
    const reason = `${ranks.count} ranks are too many for a mesh of ${cellCount(mesh)} cells`;
    throw new InputError(`${reason}; use fewer ranks, or a finer mesh`, { path: ['domain'] });
  }
  const cellOwners = bisectCells(mesh, ranks.count);
  let marks: Uint8Array = new Uint8Array(cellOwners.length).map((_, cell) => Number(cellOwners[cell] === ranks.index));
  for (let layer = (solver.overlap ?? DEFAULT_OVERLAP) + EXTRA_LAYERS; layer > 0; layer--)
    marks = withNeighbours(mesh, marks);
  const cut = { ranks, cellOwners, whole: new FormSpace(options), submesh: submesh(mesh, marks) };
  return new FormSpace({ ...options, mesh: cut.submesh.mesh }, cut);
}

/** Ends the set-up of a simulation. Under MPI that drops the whole mesh. */
export function withPart(simulation: Simulation, { part }: FormSpace): Simulation {
  if (!part) return simulation;
  part.whole = undefined;
  return Object.assign(simulation, { part });
}
