// Nested dissection (George 1973) across ranks. Ranks are numbered by recursive bisection of the mesh, so halving their
// range again and again halves the domain. Each rank eliminates its interior, and each halving its cut.
import type { Message, Ranks, Team } from '@partita/parallel';
import type { SparseMatrix } from '../../sparse-matrix.ts';
import type { LinearOperator } from '../operator.ts';
import { fromTriplets, rowsOf } from '../sparse/algebra.ts';
import { addUp, Front, type Summand } from './front.ts';

/** The ranks from `first` up to `end`, as a node of the tree. */
interface Branch {
  readonly first: number;
  readonly end: number;
  readonly parent?: Branch;
}

/** Where a branch has its front: on the first rank of its upper half. So no rank has more than one cut. */
function hostOf({ first, end }: Branch): number {
  return first + ((end - first) >> 1);
}

function halvesOf(parent: Branch): Branch[] {
  const { first, end } = parent;
  const middle = hostOf(parent);
  if (middle === first) return [];
  return [
    { first, end: middle, parent },
    { first: middle, end, parent },
  ];
}

/** Those whose fronts lie on `rank`: its own leaf, and then at most one more. */
function branchesOn(rank: number, branch: Branch): Branch[] {
  const half = halvesOf(branch).find(({ end }) => rank < end);
  return [...(half ? branchesOn(rank, half) : []), ...(hostOf(branch) === rank ? [branch] : [])];
}

/** The rank of an unknown. Numbers take turns among the ranks, so that each can give out its own without asking. */
export function ownerOf(number: number, ranks: Ranks): number {
  return number % ranks.count;
}

function append(lists: Map<number, number[]>, rank: number, ...items: number[]): void {
  if (!lists.get(rank)?.push(...items)) lists.set(rank, items);
}

/**
 * Sends each entry of this rank's `share` to the higher of the ranks that own its row and its column, and gives the sum
 * of those that come here. A cut then consists of the unknowns on its lower side alone. The `own` ones come first.
 */
function leafSummand(share: SparseMatrix, numbers: Int32Array, own: Int32Array, ranks: Ranks): Summand {
  const parcels = new Map<number, number[]>();
  rowsOf(share).forEach((i, k) => {
    if (share.values[k] === 0) return;
    const [row, column] = [numbers[i], numbers[share.columns[k]]];
    append(parcels, Math.max(ownerOf(row, ranks), ownerOf(column, ranks)), row, column, share.values[k]);
  });
  const triplets = [...ranks.deliver(parcels).values()].flat();
  const [rows, columns, values] = [0, 1, 2].map((place) => triplets.filter((_, k) => k % 3 === place));
  const touched = Int32Array.from(new Set([...own, ...rows, ...columns]));
  const places = new Map(Array.from(touched, (number, place) => [number, place]));
  const placeOf = (number: number): number => places.get(number) as number;

  const borrowed = new Map<number, number[]>();
  for (const number of touched.subarray(own.length)) append(borrowed, ownerOf(number, ranks), number);
  const lastRanks = new Float64Array(touched.length).fill(Infinity).fill(ranks.index, 0, own.length);
  for (const [rank, lent] of ranks.deliver(borrowed)) for (const number of lent) lastRanks[placeOf(number)] = rank;

  const entries = { rows: rows.map(placeOf), columns: columns.map(placeOf), values };
  return { numbers: touched, lastRanks, matrix: fromTriplets(touched.length, touched.length, entries) };
}

/** A front, and the messages that join it to the fronts above and below it on other ranks. */
interface Station {
  readonly front: Front;
  readonly above: Message[];
  readonly below: Message[];
  /** If the front below is this rank's leaf: its vector, and the part here that stands for it. */
  readonly link?: { readonly outer: Float64Array; readonly part: Float64Array };
}

/**
 * Solves exactly with a matrix that is the sum of the shares of all ranks. No rank holds more of it than its interior
 * and one cut, and a solve passes one message up and one down each edge of the tree.
 */
export class Dissection implements LinearOperator {
  private readonly stations: Station[] = [];
  private readonly ownCount: number;

  /** `numbers` has those of the share's unknowns in the whole, this rank's own first. Only they count in vectors. */
  constructor(
    share: SparseMatrix,
    numbers: Int32Array,
    symmetric: boolean,
    private readonly ranks: Ranks,
    team: Team,
  ) {
    const { index } = ranks;
    const own = numbers.filter((number) => ownerOf(number, ranks) === index);
    this.ownCount = own.length;
    let kept = leafSummand(share, numbers, own, ranks);
    for (const branch of branchesOn(index, { first: 0, end: ranks.count })) {
      const children = halvesOf(branch).map(hostOf);
      const summands = children.map((rank) => (rank === index ? kept : ranks.receive<Summand>(rank)));
      const sum = addUp(children.length > 0 ? summands : [kept], branch.end);
      const front = new Front(sum, symmetric, ranks, team);
      kept = front.remainderOf(sum);
      const parent = branch.parent ? hostOf(branch.parent) : index;
      if (parent !== index) ranks.send(kept, parent);
      const messages = children.map((rank, i) => ({ rank, values: front.parts[i] }));
      const part = messages.find(({ rank }) => rank === index)?.values;
      this.stations.push({
        front,
        above: parent === index ? [] : [{ rank: parent, values: front.outer }],
        below: messages.filter(({ rank }) => rank !== index),
        link: part && { outer: this.stations[0].front.outer, part },
      });
    }
  }

  apply(out: Float64Array, b: Float64Array): void {
    const { stations, ownCount } = this;
    const [leaf] = stations[0].front.parts;
    leaf.fill(0).set(b.subarray(0, ownCount));
    for (const { front, above, below, link } of stations) {
      this.trade([], below);
      link?.part.set(link.outer);
      front.condense();
      this.trade(above, []);
    }
    for (const { front, above, below, link } of stations.toReversed()) {
      this.trade([], above);
      front.expand();
      link?.outer.set(link.part);
      this.trade(below, []);
    }
    out.set(leaf.subarray(0, ownCount));
  }

  release(): void {
    for (const { front } of this.stations) front.release();
  }

  private trade(sent: Message[], received: Message[]): void {
    if (sent.length + received.length > 0) this.ranks.exchange(sent, received);
  }
}
