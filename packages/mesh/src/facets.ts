import { type Grid, type Mesh, vertexCount } from './mesh.ts';
import { identifiedCells, vertexCells } from './topology.ts';

/**
 * Facet k of a cell lies opposite its corner k, and has the slot `(cellDimension + 1) cell + k`. These are its corners,
 * by cell dimension, ordered so that its normal points out of the cell.
 */
export const LOCAL_FACETS: readonly (readonly (readonly number[])[])[] = [
  [],
  [[1], [0]],
  [
    [1, 2],
    [2, 0],
    [0, 1],
  ],
  [
    [1, 2, 3],
    [0, 3, 2],
    [0, 1, 3],
    [0, 2, 1],
  ],
];

/**
 * For each facet's slot, the slot of the same facet in the cell across it, or -1 on the boundary. Cells are neighbours
 * across a periodic seam. Where more than two sheets of a surface meet, each points to one of the others.
 */
export function facetTwins(mesh: Mesh): Int32Array {
  const cells = identifiedCells(mesh);
  const corners = mesh.cellDimension + 1;
  const local = LOCAL_FACETS[mesh.cellDimension];
  const twins = new Int32Array(cells.length).fill(-1);
  // The facets seen so far are chained from their lowest vertex, and told apart by their highest and their middle one.
  const first = new Int32Array(vertexCount(mesh)).fill(-1);
  const next = new Int32Array(cells.length);
  const highest = new Int32Array(cells.length);
  const middle = new Int32Array(corners === 4 ? cells.length : 0);
  const pair = (at: number, k: number): void => {
    const facet = local[k];
    const a = cells[at + facet[0]];
    const b = cells[at + facet[corners > 2 ? 1 : 0]];
    const c = cells[at + facet[corners - 2]];
    const low = Math.min(a, b, c);
    const high = Math.max(a, b, c);
    const between = a + b + c - low - high;
    for (let other = first[low]; other >= 0; other = next[other]) {
      if (highest[other] !== high || (corners === 4 && middle[other] !== between)) continue;
      twins[at + k] = other;
      twins[other] = at + k;
      return;
    }
    highest[at + k] = high;
    if (corners === 4) middle[at + k] = between;
    next[at + k] = first[low];
    first[low] = at + k;
  };
  for (let at = 0; at < cells.length; at += corners) for (let k = 0; k < corners; k++) pair(at, k);
  return twins;
}

/** Facets, each with the cell that it belongs to. */
export interface CellFacets {
  /** `cellDimension` vertices for each facet, ordered so that its normal points out of its cell. */
  readonly facets: Int32Array;
  /** The cell of each facet. */
  readonly cells: Int32Array;
  /** The corner of that cell which lies opposite the facet. */
  readonly opposite: Int32Array;
}

/** The facets in the given slots. */
export function facetsAt(mesh: Mesh, slots: ArrayLike<number>): CellFacets {
  const { cellDimension } = mesh;
  const cells = Int32Array.from(slots, (slot) => slot / (cellDimension + 1));
  const opposite = Int32Array.from(slots, (slot) => slot % (cellDimension + 1));
  const facets = new Int32Array(cellDimension * slots.length);
  for (let i = 0; i < slots.length; i++) {
    const local = LOCAL_FACETS[cellDimension][opposite[i]];
    for (let k = 0; k < cellDimension; k++)
      facets[cellDimension * i + k] = mesh.cells[slots[i] - opposite[i] + local[k]];
  }
  return { facets, cells, opposite };
}

function slotsWithoutTwins(mesh: Mesh): number[] {
  const twins = facetTwins(mesh);
  const slots: number[] = [];
  for (let slot = twins.indexOf(-1); slot >= 0; slot = twins.indexOf(-1, slot + 1)) slots.push(slot);
  return slots;
}

/** The same slots on a grid, in a tenth of the time and memory: their facets have all vertices on one of its sides. */
function slotsOnSides(mesh: Mesh, { divisions, periodic }: Grid): number[] {
  const { cells } = mesh;
  const sides = new Uint8Array(vertexCount(mesh));
  for (let axis = 0, stride = 1; axis < divisions.length; stride *= divisions[axis++] + 1) {
    const across = stride * divisions[axis];
    for (let layer = 0; layer < sides.length && !periodic[axis]; layer += across + stride) {
      for (let vertex = layer; vertex < layer + stride; vertex++) {
        sides[vertex] |= 1 << (2 * axis);
        sides[vertex + across] |= 2 << (2 * axis);
      }
    }
  }
  const local = LOCAL_FACETS[mesh.cellDimension];
  const slots: number[] = [];
  for (let at = 0; at < cells.length; at += local.length) {
    if ((sides[cells[at]] | sides[cells[at + 1]]) === 0) continue;
    for (let k = 0; k < local.length; k++) {
      let common = -1;
      for (const corner of local[k]) common &= sides[cells[at + corner]];
      if (common !== 0) slots.push(at + k);
    }
  }
  return slots;
}

const knownBoundaries = new WeakMap<Mesh, CellFacets>();

/** The facets that have a cell on one side only. Periodic seams are not among them. */
export function boundaryFacets(mesh: Mesh): CellFacets {
  let boundary = knownBoundaries.get(mesh);
  if (!boundary) {
    boundary = facetsAt(mesh, mesh.grid ? slotsOnSides(mesh, mesh.grid) : slotsWithoutTwins(mesh));
    knownBoundaries.set(mesh, boundary);
  }
  return boundary;
}

/** Two slots for each of `given`, one in the cell on either side, also across a periodic seam; -1 where there is no cell. */
export function facetSlots(mesh: Mesh, given: Int32Array): Int32Array {
  const { cellDimension, representatives } = mesh;
  const cells = identifiedCells(mesh);
  const facets = representatives ? given.map((vertex) => representatives[vertex]) : given;
  const { rowStart, columns } = vertexCells({ ...mesh, cells });
  const slots = new Int32Array((2 * facets.length) / cellDimension).fill(-1);
  for (let f = 0; 2 * f < slots.length; f++) {
    const facet = facets.subarray(cellDimension * f, cellDimension * (f + 1));
    for (let i = rowStart[facet[0]]; i < rowStart[facet[0] + 1]; i++) {
      const at = (cellDimension + 1) * columns[i];
      let strangers = 0;
      let slot = -1;
      for (let k = at; k <= at + cellDimension; k++) {
        if (facet.includes(cells[k])) continue;
        strangers++;
        slot = k;
      }
      if (strangers === 1) slots[slots[2 * f] < 0 ? 2 * f : 2 * f + 1] = slot;
    }
  }
  return slots;
}
