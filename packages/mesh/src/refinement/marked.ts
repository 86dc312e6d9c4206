import { InputError } from '@partita/diagnostics';
import { checkCellCount } from '../limits.ts';
import { cellCount, type Mesh } from '../mesh.ts';
import { LOCAL_EDGES } from '../topology.ts';
import { type Refinement, SplitEdges } from './split-edges.ts';

/** The corners of a simplex's longest edge. Ties are broken alike in all cells, also across a periodic seam. */
function longestEdge(edges: SplitEdges, simplex: readonly number[]): readonly [number, number] {
  const local = LOCAL_EDGES[simplex.length - 1];
  let [best, longest, oldest] = [local[0], -Infinity, Infinity];
  for (const edge of local) {
    const [a, b] = [simplex[edge[0]], simplex[edge[1]]];
    // A coarse scale of lengths, on which edges that differ by rounding alone are equal.
    const length = Math.round(1e4 * Math.log(edges.squaredLength(a, b)));
    const [p, q] = [edges.representative(a), edges.representative(b)];
    const rank = Math.min(p, q) * 2 ** 26 + Math.max(p, q);
    if (length > longest || (length === longest && rank < oldest)) [best, longest, oldest] = [edge, length, rank];
  }
  return best;
}

function hasSplitEdge(edges: SplitEdges, simplices: ArrayLike<number>, at: number, dimension: number): boolean {
  const local = LOCAL_EDGES[dimension];
  for (let k = 0; k < local.length; k++)
    if (edges.has(simplices[at + local[k][0]], simplices[at + local[k][1]])) return true;
  return false;
}

/** Appends the parts of a simplex, bisected across longest edges until none has a midpoint hanging on it. */
function bisect(edges: SplitEdges, simplex: number[], parts: number[]): void {
  if (!hasSplitEdge(edges, simplex, 0, simplex.length - 1)) {
    parts.push(...simplex);
    return;
  }
  const [i, j] = longestEdge(edges, simplex);
  const middle = edges.midpoint(simplex[i], simplex[j]);
  bisect(edges, simplex.with(j, middle), parts);
  bisect(edges, simplex.with(i, middle), parts);
}

/**
 * Halves all edges of the `marked` cells, and bisects as many others as conformity needs. Every cut runs across a
 * cell's longest edge (Rivara 1984), so no angle of a triangle ever falls below half of the smallest one at the start.
 * All names are kept.
 */
export function refineMarked(mesh: Mesh, marked: Iterable<number>): Refinement {
  const { cellDimension } = mesh;
  const corners = cellDimension + 1;
  const edges = new SplitEdges(mesh);
  for (const cell of marked) {
    if (!(Number.isInteger(cell) && cell >= 0 && cell < cellCount(mesh))) {
      throw new InputError(`there is no cell ${cell} to refine: the mesh has ${cellCount(mesh)}`);
    }
    for (const [i, j] of LOCAL_EDGES[cellDimension])
      edges.midpoint(mesh.cells[corners * cell + i], mesh.cells[corners * cell + j]);
  }
  // The parts of each coarse cell, once it has any.
  const families: (number[] | undefined)[] = new Array(cellCount(mesh));
  let total = mesh.cells.length;
  for (let before = -1; before < edges.count; ) {
    before = edges.count;
    for (let cell = 0; cell < families.length; cell++) {
      if (!families[cell] && !hasSplitEdge(edges, mesh.cells, corners * cell, cellDimension)) continue;
      const family = families[cell] ?? [...mesh.cells.subarray(corners * cell, corners * (cell + 1))];
      for (let at = 0; at < family.length; at += corners) {
        if (!hasSplitEdge(edges, family, at, cellDimension)) continue;
        const parts: number[] = [];
        bisect(edges, family.slice(at, at + corners), parts);
        family.splice(at, corners, ...parts);
        at += parts.length - corners;
        total += parts.length - corners;
      }
      families[cell] = family;
    }
    checkCellCount(total / corners, cellDimension);
  }
  const cells = new Int32Array(total);
  const parents = new Int32Array(total / corners);
  for (let cell = 0, at = 0; cell < families.length; cell++) {
    const family = families[cell] ?? mesh.cells.subarray(corners * cell, corners * (cell + 1));
    cells.set(family, at);
    parents.fill(cell, at / corners, (at + family.length) / corners);
    at += family.length;
  }
  return edges.finish(cells, parents, (facet, parts) => bisect(edges, facet, parts));
}
