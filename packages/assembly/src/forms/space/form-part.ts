import { pickRows, type Submesh } from '@partita/mesh';
import { Distribution, type Ranks } from '@partita/parallel';
import type { Field, FormSpace } from './form-space.ts';

/** Where a rank's space is cut from. */
export interface Cut {
  readonly ranks: Ranks;
  /** The same fields on the whole mesh. */
  readonly whole: FormSpace;
  /** The rank of each cell of the whole mesh. */
  readonly cellOwners: Int32Array;
  /** This rank's cells, and at least two layers around them, so that the equations of its own nodes are complete. */
  readonly submesh: Submesh;
}

/** For each of a field's nodes here, its number among the `total` of the whole mesh, and its rank. */
interface NodeNumbers {
  readonly numbers: Int32Array;
  readonly owners: Int32Array;
  readonly total: number;
}

/** A node belongs to the rank of the first cell that has it. */
function numberNodes({ name, nodes }: Field, { whole, cellOwners, submesh }: Cut): NodeNumbers {
  const { ofCells, width, count, zones } = whole.field(name).nodes;
  const { zoneOf } = whole.geometry;
  const isInside = whole.geometry.zones.map((_, zone) => zones.includes(zone));
  const owners = new Int32Array(count);
  for (let cell = zoneOf.length - 1; cell >= 0; cell--) {
    for (let k = 0; k < width && isInside[zoneOf[cell]]; k++) owners[ofCells[cell * width + k]] = cellOwners[cell];
  }
  const numbers = new Int32Array(nodes.count);
  submesh.cells.forEach((cell, i) => {
    for (let k = 0; k < width && isInside[zoneOf[cell]]; k++)
      numbers[nodes.ofCells[i * width + k]] = ofCells[cell * width + k];
  });
  return { numbers, owners: pickRows(owners, 1, numbers), total: count };
}

/** What a space on one rank knows of the whole. */
export class FormPart {
  readonly ranks: Ranks;
  readonly submesh: Submesh;
  readonly ownCells: Uint8Array;
  /** Of the vector of all unknowns. */
  readonly distribution: Distribution;
  /** For finding names and points while a problem is set up. Dropping it then frees the whole mesh. */
  whole?: FormSpace;
  private readonly nodes: Map<Field, NodeNumbers>;
  private readonly distributions = new Map<string, Distribution>();

  constructor(unknowns: readonly Field[], cut: Cut) {
    [this.ranks, this.submesh, this.whole] = [cut.ranks, cut.submesh, cut.whole];
    this.ownCells = Uint8Array.from(cut.submesh.cells, (cell) => Number(cut.cellOwners[cell] === cut.ranks.index));
    this.nodes = new Map(unknowns.map((field) => [field, numberNodes(field, cut)]));
    this.distribution = this.distributionOf(unknowns);
  }

  /** Of the vector that holds these unknowns one after the other. */
  distributionOf(fields: readonly Field[]): Distribution {
    const key = JSON.stringify(fields.map(({ name }) => name));
    const distribution = this.distributions.get(key) ?? this.distribute(fields);
    this.distributions.set(key, distribution);
    return distribution;
  }

  /** Those of a field's nodes in the whole mesh that this rank has, by their numbers here. */
  nodesAmong(field: Field, wanted: Int32Array): Int32Array {
    const isWanted = new Set(wanted);
    const { numbers } = this.nodes.get(field) as NodeNumbers;
    return numbers.map((_, node) => node).filter((node) => isWanted.has(numbers[node]));
  }

  private distribute(fields: readonly Field[]): Distribution {
    const length = fields.reduce((sum, { size }) => sum + size, 0);
    const [numbers, owners] = [new Int32Array(length), new Int32Array(length)];
    let [entry, first] = [0, 0];
    for (const field of fields) {
      const { components } = field;
      const nodes = this.nodes.get(field) as NodeNumbers;
      for (let node = 0; node < nodes.numbers.length; node++) {
        for (let k = 0; k < components; k++, entry++) {
          numbers[entry] = first + components * nodes.numbers[node] + k;
          owners[entry] = nodes.owners[node];
        }
      }
      first += components * nodes.total;
    }
    return new Distribution(this.ranks, numbers, owners, first);
  }
}
