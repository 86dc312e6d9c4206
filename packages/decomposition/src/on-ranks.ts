// Subdomains on ranks. After each colour's turn, its subdomains send what they have changed to the ranks that overlap
// them. So every entry sees the same operations in the same order as on threads.
import type { Patch } from '@partita/assembly';
import type { Halo, Ranks } from '@partita/parallel';
import { assignLoads } from './assignment.ts';
import type { Sites } from './layouts/partition.ts';
import type { SubdomainCrew } from './subdomain-job.ts';

/** The rank of each subdomain, by colour. Each rank gets neighbours, and an even share of every colour. */
export function assignSubdomains(
  subdomains: readonly (readonly Patch[])[],
  { centres, dimension }: Sites,
  rankCount: number,
): number[][] {
  const centreOf = (cells: Int32Array): number[] =>
    Array.from({ length: dimension }, (_, axis) => {
      let sum = 0;
      for (let i = 0; i < cells.length; i++) sum += centres[cells[i] * dimension + axis];
      return sum / cells.length;
    });
  const loads = subdomains.flatMap((patches, colour) =>
    patches.map(({ cells, nodes }) => ({ centre: centreOf(cells), work: nodes.length, colour })),
  );
  const ranks = assignLoads(loads, rankCount);
  return subdomains.map((patches) => ranks.splice(0, patches.length));
}

/** Makes the crew of one rank's subdomains act as that of all. There is one halo for each colour. */
export function crewOnRanks(crew: SubdomainCrew, ranks: Ranks, halos: readonly Halo[]): SubdomainCrew {
  const turn = (colour: number, changed: Float64Array, work: () => void): void => {
    ranks.attempt(work);
    halos[colour].refresh(changed);
  };
  const addRate: SubdomainCrew['addRate'] = (colour, t, factor, u, out) =>
    turn(colour, out, () => crew.addRate(colour, t, factor, u, out));
  return {
    ...crew,
    addRate,
    addAllRates(t, u, out) {
      for (const colour of halos.keys()) addRate(colour, t, 1, u, out);
    },
    addDecayRatesOf: (colour, t, u, out) => turn(colour, out, () => crew.addDecayRatesOf(colour, t, u, out)),
    correct: (colour, t, gamma, earlier, u, increment) =>
      turn(colour, increment, () => crew.correct(colour, t, gamma, earlier, u, increment)),
  };
}
