import type { Patch } from '@partita/assembly';
import { assignSubdomains, type Connectivity, crewOnRanks, type Sites } from '@partita/decomposition';
import { InputError } from '@partita/diagnostics';
import { shared } from '@partita/kernels';
import { cellCount, type Mesh, pickRows, submesh, withNeighbours } from '@partita/mesh';
import { Distribution, Halo, type Ranks } from '@partita/parallel';
import type { Environment } from '../simulation.ts';
import type { SplitChoice } from './discretization.ts';
import { cellSites, type RankShare } from './finite-element.ts';
import { type Decomposition, decompose } from './subdomain-transport.ts';
import { VertexNodes } from './vertex-nodes.ts';

/** The nodes of a mesh, and how its cells join them. */
interface NodalMesh extends Connectivity {
  readonly points: Float64Array;
}

function nodalMesh(mesh: Mesh): NodalMesh {
  const vertices = new VertexNodes(mesh);
  const { count, points } = vertices.nodes;
  return { nodeCount: count, nodesPerCell: mesh.cellDimension + 1, cellNodes: vertices.of(mesh.cells), points };
}

/**
 * The marked cells and one more ring, which completes the masses and the boundary conditions of their nodes. `nodes` has
 * the numbers of the part's nodes in the whole.
 */
function cutOut(mesh: Mesh, whole: NodalMesh, marks: Uint8Array) {
  const part = submesh(mesh, withNeighbours(mesh, marks));
  const { nodeCount, nodesPerCell, cellNodes } = nodalMesh(part.mesh);
  const wholeCorners = pickRows(whole.cellNodes, nodesPerCell, part.cells);
  const [nodes, isRim] = [new Int32Array(nodeCount), new Uint8Array(nodeCount).fill(1)];
  for (let i = 0; i < cellNodes.length; i++) {
    nodes[cellNodes[i]] = wholeCorners[i];
    if (marks[part.cells[Math.floor(i / nodesPerCell)]]) isRim[cellNodes[i]] = 0;
  }
  const points = shared(Float64Array, pickRows(whole.points, mesh.spaceDimension, nodes));
  return { part, nodes, isRim, points };
}

/** A mesh with all its subdomains, as every rank finds them. */
export interface Division extends Decomposition {
  readonly mesh: Mesh;
  readonly whole: NodalMesh;
  readonly sites: Sites;
}

const ADVICE = "raise decomposition.blocks, or take 'layout: squares'";

/** Gives the function that divides a mesh into subdomains, at least one for each rank. */
export function divider(mesh: Mesh, { count }: Ranks): (choice: SplitChoice) => Division {
  const [whole, sites] = [nodalMesh(mesh), cellSites(mesh)];
  return (choice) => {
    const decomposition = decompose(sites, whole, choice);
    const total = decomposition.subdomains.flat().length;
    if (total >= count) return { ...decomposition, mesh, whole, sites };
    const reason = `${count} ranks are too many for ${total} subdomain${total > 1 ? 's' : ''}`;
    throw new InputError(`${reason}; use fewer ranks, ${ADVICE}`, { path: ['decomposition'] });
  };
}

export function warnOfIdleRanks({ subdomains }: Division, { count }: Ranks, warn: Environment['warn']): void {
  const atOnce = Math.max(...subdomains.map((patches) => patches.length));
  if (atOnce < count)
    warn(`only ${atOnce} of the ${count} ranks can solve at a time, as colours take turns; ${ADVICE}`);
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

/** Gives this rank its subdomains. */
export function shareSubdomains(
  { mesh, whole, sites, subdomains, summary }: Division,
  ranks: Ranks,
  fieldCount: number,
): RankShare {
  const assigned = assignSubdomains(subdomains, sites, ranks.count);
  const holdersOf = (kind: 'cells' | 'nodes', count: number): Int32Array[] =>
    subdomains.map((patches, colour) => holders(kind, count, patches, assigned[colour]));
  const cellHolders = holdersOf('cells', cellCount(mesh));
  const isSolved = new Uint8Array(cellCount(mesh));
  for (const holder of cellHolders) for (let i = 0; i < holder.length; i++) isSolved[i] |= +(holder[i] === ranks.index);
  const { part, nodes, isRim, points } = cutOut(mesh, whole, isSolved);

  const nodeHolders = holdersOf('nodes', whole.nodeCount).map((holder) => pickRows(holder, 1, nodes));
  const owners = new Int32Array(nodes.length);
  for (const holder of nodeHolders.toReversed()) {
    for (let node = 0; node < nodes.length; node++) if (holder[node] >= 0) owners[node] = holder[node];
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
    points,
    decomposition: { subdomains: own, summary, spread: spreading(ranks, halos) },
  };
}
