import type { SparsePattern } from '@partita/linalg';
import { vertexGraph } from '@partita/mesh';
import type { LumpedProblem, Patch } from './problem.ts';

/** A patch with its nodes numbered from zero. */
export class LocalMesh {
  readonly corners: number;
  readonly cellNodes: Int32Array;
  readonly points: Float64Array;
  /** Which nodes share a cell. */
  readonly graph: SparsePattern;
  private readonly localNumbers: Int32Array;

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
    this.cellNodes = this.renumberCells();
    const graph = vertexGraph({
      ...problem.mesh,
      points: this.points,
      cells: this.cellNodes,
      regions: [],
      boundaries: [],
      pointGroups: [],
    });
    this.graph = {
      rowCount: nodes.length,
      columnCount: nodes.length,
      rowStarts: graph.rowStart,
      columns: graph.columns,
    };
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

  private renumberCells(): Int32Array {
    const { corners, localNumbers } = this;
    const { cells, nodes } = this.patch;
    const { cellNodes } = this.problem;
    const first = nodes[0];
    const local = new Int32Array(cells.length * corners);
    for (let i = 0; i < cells.length; i++) {
      for (let a = 0; a < corners; a++)
        local[i * corners + a] = localNumbers[cellNodes[cells[i] * corners + a] - first];
    }
    return local;
  }
}
