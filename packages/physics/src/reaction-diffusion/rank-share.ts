import type { Patch } from '@partita/assembly';
import { assignSubdomains, type Connectivity, crewOnRanks } from '@partita/decomposition';
import { InputError } from '@partita/diagnostics';
import { cellCount, type Mesh, pickRows, submesh, withNeighbours } from '@partita/mesh';
import { Distribution, Halo, type Ranks, shared } from '@partita/parallel';
import type { Part } from '../on-ranks.ts';
import type { Environment } from '../simulation.ts';
import type { SplitChoice } from './discretization.ts';
import { cellSites, type RankShare } from './finite-element.ts';
import { type Decomposition, decompose } from './subdomain-transport.ts';
import { VertexNodes } from './vertex-nodes.ts';

type Subdomains = Decomposition['subdomains'];

function connectivityOf(mesh: Mesh): Connectivity {
  const vertices = new VertexNodes(mesh);
  return { nodeCount: vertices.nodes.count, nodesPerCell: mesh.cellDimension + 1, cellNodes: vertices.of(mesh.cells) };
}

function checkEnough(subdomains: Subdomains, { count }: Ranks, warn: Environment['warn']): void {
  const total = subdomains.flat().length;
  const atOnce = Math.max(...subdomains.map((patches) => patches.length));
  const advice = "raise decomposition.blocks, or take 'layout: squares'";
  if (total < count) {
    const reason = `${count} ranks are too many for ${total} subdomain${total > 1 ? 's' : ''}`;
    throw new InputError(`${reason}; use fewer ranks, ${advice}`, { path: ['decomposition'] });
  }
  if (atOnce < count)
    warn(`only ${atOnce} of the ${count} ranks can solve at a time, as colours take turns; ${advice}`);
}

/** For each of `count` cells or nodes, the rank whose subdomain among `patches` has it, or -1. */
function holders(kind: 'cells' | 'nodes', count: number, patches: readonly Patch[], ranks: number[]): Int32Array {
  const holder = new Int32Array(count).fill(-1);
  patches.forEach(({ [kind]: items }, i) => {
    for (let k = 0; k < items.length; k++) holder[items[k]] = ranks[i];
  });
  return holder;
}

/** Gives the function that turns numbers in the whole into numbers among those `kept`. */
function renumbering(kept: Int32Array, total: number): (items: Int32Array) => Int32Array {
  const numbers = new Int32Array(total);
  for (let i = 0; i < kept.length; i++) numbers[kept[i]] = i;
  return (items) => shared(Int32Array, pickRows(numbers, 1, items));
}

/** The values of the nodes, once for each field. */
function byEntry(nodal: Int32Array, fieldCount: number): Int32Array {
  return new Int32Array(nodal.length * fieldCount).map((_, entry) => nodal[Math.floor(entry / fieldCount)]);
}

/** Apart from `shareSubdomains`, so that the function keeps nothing of the whole mesh alive. */
function spreading(ranks: Ranks, halos: Halo[]): Decomposition['spread'] {
  return (crew) => crewOnRanks(crew, ranks, halos);
}

/**
 * Gives this rank its subdomains. Its submesh has one more ring of cells, which completes the masses and the boundary
 * conditions of their nodes.
 */
export function shareSubdomains(
  { mesh, warn }: Environment,
  ranks: Ranks,
  choice: SplitChoice,
  fieldCount: number,
): Part & RankShare {
  const [whole, sites] = [connectivityOf(mesh), cellSites(mesh)];
  const { subdomains, summary } = decompose(sites, whole, choice);
  checkEnough(subdomains, ranks, warn);
  const assigned = assignSubdomains(subdomains, sites, ranks.count);
  const holdersOf = (kind: 'cells' | 'nodes', count: number): Int32Array[] =>
    subdomains.map((patches, colour) => holders(kind, count, patches, assigned[colour]));
  const cellHolders = holdersOf('cells', cellCount(mesh));
  const isSolved = new Uint8Array(cellCount(mesh));
  for (const holder of cellHolders) for (let i = 0; i < holder.length; i++) isSolved[i] |= +(holder[i] === ranks.index);
  const part = submesh(mesh, withNeighbours(mesh, isSolved));

  const local = connectivityOf(part.mesh);
  const nodes = new Int32Array(local.nodeCount);
  const wholeCorners = pickRows(whole.cellNodes, whole.nodesPerCell, part.cells);
  for (let i = 0; i < wholeCorners.length; i++) nodes[local.cellNodes[i]] = wholeCorners[i];
  const nodeHolders = holdersOf('nodes', whole.nodeCount).map((holder) => pickRows(holder, 1, nodes));
  const isRim = new Uint8Array(nodes.length).fill(1);
  const owners = new Int32Array(nodes.length);
  for (const holder of nodeHolders.toReversed()) {
    for (let node = 0; node < nodes.length; node++) {
      if (holder[node] >= 0) owners[node] = holder[node];
      if (holder[node] === ranks.index) isRim[node] = 0;
    }
  }
  const numbers = byEntry(nodes, fieldCount).map((node, entry) => node * fieldCount + (entry % fieldCount));
  const halos = nodeHolders.map((holder) => {
    const sources = holder.map((rank, node) => (isRim[node] ? -1 : rank));
    return new Halo(ranks, numbers, byEntry(sources, fieldCount));
  });

  const [localCells, localNodes] = [renumbering(part.cells, isSolved.length), renumbering(nodes, whole.nodeCount)];
  const weights = subdomains.map(([first]) => shared(Float64Array, pickRows(first.weights, 1, part.cells)));
  const own = subdomains.map((patches, colour) =>
    patches
      .filter((_, i) => assigned[colour][i] === ranks.index)
      .map((patch) => ({ cells: localCells(patch.cells), nodes: localNodes(patch.nodes), weights: weights[colour] })),
  );
  // A cell belongs to the subdomain in which it weighs most.
  const ownCells = new Uint8Array(part.cells.length).map((_, cell) => {
    let heaviest = 0;
    for (let colour = 1; colour < weights.length; colour++)
      if (weights[colour][cell] > weights[heaviest][cell]) heaviest = colour;
    return Number(cellHolders[heaviest][part.cells[cell]] === ranks.index);
  });
  return {
    submesh: part,
    ownCells,
    distribution: new Distribution(ranks, numbers, byEntry(owners, fieldCount), whole.nodeCount * fieldCount),
    isRim,
    decomposition: { subdomains: own, summary, spread: spreading(ranks, halos) },
  };
}
