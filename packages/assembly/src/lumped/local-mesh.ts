import type { SparsePattern } from '@partita/linalg';
import { vertexGraph } from '@partita/mesh';
import type { LumpedProblem, Patch } from './problem.ts';

/** A patch with its nodes numbered from zero. */
export class LocalMesh {
  readonly corners: number;
  readonly points: Float64Array;
  private readonly localNumbers: Int32Array;
  private allCorners?: Int32Array;

  constructor(
    readonly problem: LumpedProblem,
    readonly patch: Patch,
  ) {
    const { nodes } = patch;
    const { dimension } = problem.nodes;
    this.corners = problem.mesh.cellDimension + 1;
    this.localNumbers = new Int32Array(nodes[nodes.length - 1] - nodes[0] + 1).fill(-1);
    this.points = new Float64Array(nodes.length * dimension);
    for (let i = 0; i < nodes.length; i++) {
      this.localNumbers[nodes[i] - nodes[0]] = i;
      for (let axis = 0; axis < dimension; axis++)
        this.points[i * dimension + axis] = problem.nodes.points[nodes[i] * dimension + axis];
    }
  }

  get cellNodes(): Int32Array {
    const { length } = this.patch.cells;
    this.allCorners ??= this.listCorners(0, length, new Int32Array(length * this.corners));
    return this.allCorners;
  }

  /** Which nodes share a cell. */
  graph(): SparsePattern {
    const { length } = this.patch.nodes;
    const groups = { regions: [], boundaries: [], pointGroups: [] };
    const { rowStart, columns } = vertexGraph({
      ...this.problem.mesh,
      ...groups,
      points: this.points,
      cells: this.cellNodes,
    });
    return { rowCount: length, columnCount: length, rowStarts: rowStart, columns };
  }

  /** The local number of a node of the whole mesh, or -1. */
  localNumber(node: number): number {
    return this.localNumbers[node - this.patch.nodes[0]] ?? -1;
  }

  /** The partition of unity at the nodes: the mean of its values on the cells around each. */
  nodeWeights(): Float64Array {
    const { cells, nodes, weights } = this.patch;
    const means = new Float64Array(nodes.length);
    this.cellNodes.forEach((node, corner) => {
      means[node] += weights[cells[Math.floor(corner / this.corners)]] / (this.problem.cellsAtNode?.[nodes[node]] ?? 1);
    });
    return means;
  }

  /** Writes the local nodes of the patch's cells from `start` up to `end`. */
  listCorners(start: number, end: number, out: Int32Array): Int32Array {
    const { corners, localNumbers } = this;
    const { cells, nodes } = this.patch;
    const { cellNodes } = this.problem;
    const first = nodes[0];
    for (let i = start, next = 0; i < end; i++) {
      for (let a = 0; a < corners; a++) out[next++] = localNumbers[cellNodes[cells[i] * corners + a] - first];
    }
    return out;
  }
}
