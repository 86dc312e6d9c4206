// Linear elements with lumped mass.
import {
  describeNode,
  diffusionCheck,
  type LumpedProblem,
  PIECE,
  patchOperators,
  type Transport,
  unsplitOperator,
} from '@partita/assembly';
import { defineSubdomainJob, type Sites } from '@partita/decomposition';
import { type Expression, ZERO } from '@partita/formula';
import { shared, toShared } from '@partita/kernels';
import { boundingBox, cellMeasures, centroids, type Mesh } from '@partita/mesh';
import { selectPiece } from '../by-region.ts';
import type { Part } from '../on-ranks.ts';
import type { Environment } from '../simulation.ts';
import type { Discretization } from './discretization.ts';
import type { Equation } from './equations.ts';
import { entryMasses } from './masses.ts';
import { type Decomposition, decompose, subdomainTransport } from './subdomain-transport.ts';
import { VertexNodes } from './vertex-nodes.ts';

const subdomainJob = defineSubdomainJob('reaction-diffusion/finite-element', (problem: LumpedProblem, heap) => {
  const { fields, nodes } = problem;
  return {
    assemble: patchOperators(problem, heap),
    describeEntry: (entry) =>
      `${fields[entry % fields.length].name} at ${describeNode(nodes, Math.floor(entry / fields.length))}`,
  };
});

/** What finite differences do otherwise on the same vertices. */
export interface GridRule {
  readonly spacings: readonly number[];
  /** The measure of each node. */
  readonly measures: Float64Array;
  /** The fluxes of a field. */
  inflows(field: number): Transport['inflows'];
}

/** What a rank does otherwise on its part of a mesh. */
export interface RankShare extends Part {
  /** Marks the nodes around the part, which lack some of their cells. No field lives there. */
  readonly isRim: Uint8Array;
  /** Where the nodes lie in the whole. On a periodic mesh the part may have only their images. */
  readonly points: Float64Array;
  readonly decomposition: Decomposition;
}

/** A field's transport terms, without its boundary conditions. */
export function coefficientsOf(equation: Equation): Omit<Transport, 'values' | 'inflows'> {
  const { name, path, velocity, within } = equation;
  const { pieces, pieceOfCell } = equation.diffusion;
  const size = Math.max(...pieces.map((piece) => piece.length));
  const entry = (piece: readonly Expression[], i: number): Expression =>
    piece.length === size ? piece[i] : i % (Math.sqrt(size) + 1) === 0 ? piece[0] : ZERO;
  const entries = (i: number): Expression[] => pieces.map((piece) => entry(piece, i));
  return {
    name,
    path,
    diffusion: Array.from({ length: size }, (_, i) => selectPiece(entries(i), PIECE)),
    velocity,
    pieceOfCell,
    confined: within !== undefined,
  };
}

export function cellSites(mesh: Mesh): Sites {
  const { min, max } = boundingBox(mesh);
  const periodic = mesh.grid?.periodic ?? [];
  return { dimension: mesh.spaceDimension, centres: centroids(mesh), lower: min, upper: max, periodic };
}

function cellsAtNodes(cellNodes: Int32Array, nodeCount: number): Int32Array {
  const counts = shared(Int32Array, nodeCount);
  for (let corner = 0; corner < cellNodes.length; corner++) counts[cellNodes[corner]]++;
  return counts;
}

export function finiteElements(equations: readonly Equation[], environment: Environment): Discretization {
  return onVertices(equations, environment, new VertexNodes(environment.mesh));
}

export function onVertices(
  equations: readonly Equation[],
  { mesh, team }: Environment,
  vertices: VertexNodes,
  rule?: GridRule,
  share?: RankShare,
): Discretization {
  const { cellDimension, spaceDimension } = mesh;
  const corners = cellDimension + 1;
  const nodes = share ? { ...vertices.nodes, points: share.points } : vertices.nodes;
  const cellNodes = toShared(vertices.of(mesh.cells));
  const measures = cellMeasures(mesh);

  const lump = (marks?: Int32Array, mark = 0): Float64Array => {
    const lumped = new Float64Array(nodes.count);
    for (let cell = 0; cell < measures.length; cell++) {
      if (marks && marks[cell] !== mark) continue;
      const part = measures[cell] / corners;
      for (let corner = cell * corners; corner < (cell + 1) * corners; corner++) lumped[cellNodes[corner]] += part;
    }
    return share ? lumped.map((measure, node) => (share.isRim[node] ? 0 : measure)) : lumped;
  };
  const measureWithin = (marks?: Int32Array, mark = 0): Float64Array => {
    if (!rule) return lump(marks, mark);
    if (!marks) return rule.measures;
    const whole = lump();
    return lump(marks, mark).map((part, node) => (part / whole[node]) * rule.measures[node]);
  };

  const fields = equations.map((equation, f) => ({
    ...coefficientsOf(equation),
    values: vertices.values(equation.conditions),
    inflows: rule?.inflows(f) ?? vertices.inflows(equation.conditions),
  }));
  const prescribed = fields.map(({ values }) => values);
  const masses = entryMasses(equations, measureWithin, prescribed, team.heap);
  const problem: LumpedProblem = {
    mesh: {
      cellDimension,
      spaceDimension,
      points: toShared(mesh.points),
      cells: toShared(mesh.cells),
    },
    nodes,
    cellNodes,
    fields,
    ...masses,
    spacings: rule?.spacings,
    cellsAtNode: fields.some(({ inflows }) => inflows.length > 0) ? cellsAtNodes(cellNodes, nodes.count) : undefined,
  };
  const connectivity = { nodeCount: nodes.count, nodesPerCell: corners, cellNodes };
  return {
    nodes,
    ...masses,
    prescribed,
    measureWithin,
    ...(share && { distribution: share.distribution, derivesValues: true }),
    checkDiffusion: diffusionCheck(problem, share && { ranks: share.distribution.ranks, ownCells: share.ownCells }),
    split: (request) =>
      subdomainTransport(
        subdomainJob,
        problem,
        share?.decomposition ?? decompose(cellSites(mesh), connectivity, request),
        request,
      ),
    unsplit: () => unsplitOperator(problem),
    onMesh: (values) => ({ location: 'vertex', values: vertices.spread(values) }),
  };
}
