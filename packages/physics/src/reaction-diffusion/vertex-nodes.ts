import type { Inflow, NodalFormula, Nodes } from '@partita/assembly';
import { toShared } from '@partita/kernels';
import { facetMeasures, type Mesh, vertexCount } from '@partita/mesh';
import type { Condition } from '../conditions.ts';

/** The vertices of a mesh as nodes. On a periodic mesh, a vertex and its images are one node. */
export class VertexNodes {
  readonly nodes: Nodes;
  /** Absent if each vertex is its own node. */
  private readonly nodeOfVertex?: Int32Array;

  constructor(private readonly mesh: Mesh) {
    const { representatives, spaceDimension: dimension } = mesh;
    if (!representatives) {
      this.nodes = { count: vertexCount(mesh), dimension, points: toShared(mesh.points) };
      return;
    }
    const numbers = new Int32Array(representatives.length);
    let count = 0;
    representatives.forEach((image, vertex) => {
      numbers[vertex] = image === vertex ? count++ : numbers[image];
    });
    const isNode = (vertex: number): boolean => representatives[vertex] === vertex;
    const points = mesh.points.filter((_, i) => isNode(Math.floor(i / dimension)));
    this.nodeOfVertex = numbers;
    this.nodes = { count, dimension, points: toShared(points) };
  }

  /** The nodes of some vertices. */
  of(vertices: Int32Array): Int32Array {
    const { nodeOfVertex } = this;
    return nodeOfVertex ? vertices.map((vertex) => nodeOfVertex[vertex]) : vertices;
  }

  /** Turns values at the nodes into values at the vertices. */
  spread(values: Float64Array): Float64Array {
    return this.nodeOfVertex ? Float64Array.from(this.nodeOfVertex, (node) => values[node]) : values;
  }

  /** The prescribed values among a field's conditions, on disjoint nodes. */
  values(conditions: readonly Condition[]): NodalFormula[] {
    const taken = new Set<number>();
    const isFree = (node: number): boolean => taken.size < taken.add(node).size;
    return conditions
      .filter(({ kind }) => kind === 'value')
      .reverse()
      .map(({ facets, expression, path }) => ({ nodes: this.of(facets).filter(isFree), expression, path }));
  }

  /** The fluxes among a field's conditions, with each facet's measure shared equally among its corners. */
  inflows(conditions: readonly Condition[]): Inflow[] {
    const corners = this.mesh.cellDimension;
    return conditions
      .filter(({ kind }) => kind === 'flux')
      .map(({ facets, expression, path }) => {
        const measures = facetMeasures(this.mesh, facets);
        const areas = new Map<number, number>();
        this.of(facets).forEach((node, corner) => {
          areas.set(node, (areas.get(node) ?? 0) + measures[Math.floor(corner / corners)] / corners);
        });
        return { nodes: Int32Array.from(areas.keys()), areas: Float64Array.from(areas.values()), expression, path };
      });
  }
}
