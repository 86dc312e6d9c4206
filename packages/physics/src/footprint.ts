// How much memory a problem needs. The figures are fitted to the peaks of runs with 50,000 to 1,000,000 unknowns.
import type { ElementName } from '@partita/assembly';

/** The bytes for each cell of the mesh, at the peak of a run. */
export interface Footprint {
  readonly bytes: number;
  /** The part that must lie in the team's one WebAssembly memory. */
  readonly heapBytes: number;
}

/** The shape of a field's unknowns. */
export interface FieldShape {
  readonly element?: ElementName;
  readonly vector?: boolean;
}

/** By the dimension of the cells, from 1: the nodes for each cell, and the entries of a scalar matrix. */
const ELEMENTS: Record<ElementName, { nodes: number[]; entries: number[] }> = {
  P0: { nodes: [1, 1, 1], entries: [1, 1, 1] },
  P1: { nodes: [1, 1 / 2, 1 / 6], entries: [3, 3.5, 2.5] },
  P2: { nodes: [2, 2, 4 / 3], entries: [8, 23, 38] },
};
const MESH_BYTES = 40;

export function verticesPerCell(dimension: number): number {
  return ELEMENTS.P1.nodes[dimension - 1];
}

/** Of a mesh and so many unknowns for each of its vertices, each with the given bytes. */
export function nodalFootprint(dimension: number, fields: number, bytes: number, heapBytes: number): Footprint {
  const unknowns = fields * verticesPerCell(dimension);
  return { bytes: MESH_BYTES + unknowns * bytes, heapBytes: unknowns * heapBytes };
}

/** Of fields that are solved for together, with one matrix and multigrid. `weight` scales all but the mesh. */
export function matrixFootprint(dimension: number, fields: readonly FieldShape[], weight = 1): Footprint {
  let [unknowns, root] = [0, 0];
  for (const { element = 'P1', vector } of fields) {
    const { nodes, entries } = ELEMENTS[element];
    const components = vector ? dimension : 1;
    unknowns += components * nodes[dimension - 1];
    // The block of two elements has about the geometric mean of their own entries.
    root += components * Math.sqrt(entries[dimension - 1]);
  }
  return {
    bytes: MESH_BYTES + weight * (52 * root ** 2 + 80 * unknowns),
    heapBytes: weight * (32 * root ** 2 + 75 * unknowns),
  };
}

/** Of parts that are all in memory at once. */
export function totalFootprint(parts: readonly Footprint[]): Footprint {
  const total = (key: keyof Footprint): number => parts.reduce((sum, part) => sum + part[key], 0);
  return { bytes: total('bytes'), heapBytes: total('heapBytes') };
}
