import type { Snapshot } from '@partita/integrators';
import { streamVtu, writeAtomically } from '@partita/io';
import type { Location } from '@partita/mesh';
import type { Ranks } from '@partita/parallel';
import { type Field, type Frame, FrameSampler, type Measures, type Part, type Simulation } from '@partita/physics';
import { type Piece, Trimmer } from './pieces.ts';

export type FieldHead = Pick<Field, 'name' | 'location' | 'components'>;

function mapVectors(
  { numbers, vectors }: Snapshot,
  length: number,
  change: (vector: Float64Array, name: string) => Float64Array,
): Snapshot {
  // Vectors of another length, such as one peak for each field, are the same on all ranks.
  const changed = Object.entries(vectors).map(([name, v]) => [name, v.length === length ? change(v, name) : v]);
  return { numbers, vectors: Object.fromEntries(changed) };
}

/** What all ranks do together at the leader's word. Only the leader has arguments, and only its results count. */
export class Duties {
  private readonly trimmer: Trimmer;
  private readonly ranks: Ranks;
  private readonly part: Part;

  constructor(private readonly simulation: Simulation) {
    this.part = simulation.part as Part;
    this.ranks = this.part.distribution.ranks;
    this.trimmer = new Trimmer(this.part);
  }

  /** This rank's piece of the present frame. All ranks must ask at once. */
  ownFrame(): Frame {
    const { time, fields, overlays } = this.piece();
    return { mesh: this.trimmer.mesh, time, fields, overlays };
  }

  measure(): Measures {
    return this.simulation.measure();
  }

  pieces(): Piece[] {
    return this.ranks.gather(this.piece());
  }

  /** Writes each rank's piece to its path. Tells which ranks have one, and of what. */
  write(paths?: readonly string[]): { writers: number[]; fields: FieldHead[] } {
    const { ranks } = this;
    const path = ranks.broadcast(paths)[ranks.index];
    const { mesh, fields, time } = this.ownFrame();
    const hasCells = mesh.cells.length > 0;
    if (hasCells) writeAtomically(path, streamVtu(mesh, fields, { time }));
    return { writers: ranks.gather(hasCells).flatMap((wrote, rank) => (wrote ? [rank] : [])), fields: [...fields] };
  }

  /** The components of each field, by name, at points of the whole mesh. */
  sample(given?: readonly Location[]): [name: string, values: number[]][][] {
    const { ranks, part } = this;
    const locations = ranks.broadcast(given);
    const { mesh, fields } = this.simulation.frame();
    const sampler = new FrameSampler(mesh);
    const own = locations.map((location) => {
      const cell = part.submesh.cells.indexOf(location.cell);
      if (!part.ownCells[cell]) return [];
      return fields.map((field): [string, number[]] => [field.name, sampler.valuesAt({ ...location, cell }, field)]);
    });
    const all = ranks.gather(own);
    return locations.map((_, i) => all.flatMap((values) => values[i]));
  }

  /** The snapshot that a run on threads would give. */
  save(): Snapshot {
    const { distribution } = this.part;
    const { numbers, total } = distribution;
    const owned = numbers.map((_, entry) => entry).filter((entry) => distribution.owns(entry));
    const places = this.ranks.gather(owned.map((entry) => numbers[entry]));
    return mapVectors(this.simulation.save(), numbers.length, (vector) => {
      const parts = this.ranks.gather(new Float64Array(owned.length).map((_, i) => vector[owned[i]]));
      const whole = new Float64Array(parts.length > 0 ? total : 0);
      parts.forEach((values, rank) => {
        for (let i = 0; i < values.length; i++) whole[places[rank][i]] = values[i];
      });
      return whole;
    });
  }

  restore(snapshot?: Snapshot): void {
    const { numbers, total } = this.part.distribution;
    const shareOf = (entries: Int32Array): Snapshot =>
      mapVectors(snapshot as Snapshot, total, (whole) =>
        new Float64Array(entries.length).map((_, i) => whole[entries[i]]),
      );
    const shares = this.ranks.gather(numbers).map(shareOf);
    this.simulation.restore(this.ranks.deliver(new Map(shares.entries())).get(0) as Snapshot);
  }

  private piece(): Piece {
    return this.trimmer.trim(this.simulation.frame());
  }
}
