import type { Patch } from '@partita/assembly';
import { shared } from '@partita/kernels';
import { numberSets, rootOf, unite } from '@partita/linalg';
import type { Partition } from './layouts/partition.ts';

/** Which unknowns each cell couples. */
export interface Connectivity {
  readonly nodeCount: number;
  readonly nodesPerCell: number;
  readonly cellNodes: Int32Array;
}

/** Union-find over the nodes of the cells with weight. Nodes of no such cell keep the parent -1. */
function joinNodes({ nodeCount, nodesPerCell, cellNodes }: Connectivity, weights: Float64Array): Int32Array {
  const parents = new Int32Array(nodeCount).fill(-1);
  for (let cell = 0; cell < weights.length; cell++) {
    if (weights[cell] === 0) continue;
    let root = -1;
    for (let corner = cell * nodesPerCell; corner < (cell + 1) * nodesPerCell; corner++) {
      const node = cellNodes[corner];
      if (parents[node] < 0) parents[node] = node;
      const other = rootOf(parents, node);
      root = root < 0 ? other : unite(parents, root, other);
    }
  }
  return parents;
}

/** The indices that have each label, ascending; negative labels are left out. */
function groupByLabel(labels: Int32Array, labelCount: number): Int32Array[] {
  const starts = new Int32Array(labelCount + 1);
  for (let i = 0; i < labels.length; i++) if (labels[i] >= 0) starts[labels[i] + 1]++;
  for (let label = 0; label < labelCount; label++) starts[label + 1] += starts[label];
  const members = shared(Int32Array, starts[labelCount]);
  const next = starts.slice();
  for (let i = 0; i < labels.length; i++) if (labels[i] >= 0) members[next[labels[i]]++] = i;
  return Array.from({ length: labelCount }, (_, label) => members.subarray(starts[label], starts[label + 1]));
}

/** The connected components of each colour that has any cells. They share no node, so they can be solved at once. */
export function findSubdomains(connectivity: Connectivity, partition: Partition): Patch[][] {
  const { cellNodes, nodesPerCell } = connectivity;
  const cellCount = cellNodes.length / nodesPerCell;
  const componentOfCell = new Int32Array(cellCount);
  return Array.from({ length: partition.colours }, (_, colour) => {
    const weights = shared(Float64Array, cellCount);
    partition.weigh(colour, weights);
    const componentOfNode = joinNodes(connectivity, weights);
    const count = numberSets(componentOfNode);
    for (let cell = 0; cell < cellCount; cell++) {
      componentOfCell[cell] = weights[cell] === 0 ? -1 : componentOfNode[cellNodes[cell * nodesPerCell]];
    }
    const nodes = groupByLabel(componentOfNode, count);
    return groupByLabel(componentOfCell, count).map((cells, i) => ({ cells, nodes: nodes[i], weights }));
  }).filter((subdomains) => subdomains.length > 0);
}
