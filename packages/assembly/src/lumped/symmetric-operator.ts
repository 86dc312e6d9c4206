import { dependsOn, TIME } from '@partita/formula';
import { assembleStiffness, edgeExchange, type Heap } from '@partita/kernels';
import { findEntry, type SparsePattern } from '@partita/linalg';
import type { SymmetricOperator } from '../operators.ts';
import { couplingKernel } from './cell-kernel.ts';
import { compileBoundary, type LocalBoundary, localBoundary } from './local-boundary.ts';
import type { LocalMesh } from './local-mesh.ts';
import type { NodalFunction } from './nodal-function.ts';
import type { LumpedProblem } from './problem.ts';

/** A boundary term `weight * data(t) - drain * u` in the rate of one entry. */
interface Load {
  readonly entry: number;
  readonly node: number;
  readonly data: NodalFunction;
  readonly weight: number;
  readonly drain: number;
}

/** Moves the couplings with prescribed values out of the matrix, and the slopes of Robin conditions into it. */
function applyBoundary(
  { problem, patch }: LocalMesh,
  graph: SparsePattern,
  f: number,
  boundary: LocalBoundary,
  values: Float64Array,
): Load[] {
  const entryOf = (local: number): number => patch.nodes[local] * problem.fields.length + f;
  const loads: Load[] = [];
  for (const [fixed, data] of boundary.values) {
    for (let k = graph.rowStarts[fixed]; k < graph.rowStarts[fixed + 1]; k++) {
      const entry = entryOf(graph.columns[k]);
      const weight = -values[k] * problem.inverseMass[entry];
      if (weight !== 0) loads.push({ entry, node: patch.nodes[fixed], data, weight, drain: weight });
      values[k] = values[findEntry(graph, graph.columns[k], fixed)] = 0;
    }
  }
  const zero = new Float64Array(1);
  for (const { local, area, inflow } of boundary.inflows) {
    const node = patch.nodes[local];
    const slope = inflow.slopes[0](node, 0, zero, 0);
    const weight = area * problem.inverseMass[entryOf(local)];
    loads.push({
      entry: entryOf(local),
      node,
      data: (at, t) => inflow.value(at, t, zero, 0),
      weight,
      drain: -weight * slope,
    });
    values[findEntry(graph, local, local)] -= area * slope;
  }
  return loads;
}

/** Compiles one or two symmetric fields, and gives the function that assembles them on a patch. */
export function symmetricOperators(
  problem: LumpedProblem,
  group: readonly number[],
  heap: Heap,
): (mesh: LocalMesh) => SymmetricOperator {
  const fields = group.map((f) => problem.fields[f]);
  const couplings = couplingKernel(problem, fields);
  const boundaries = group.map((f) => compileBoundary(problem, f, [problem.fields[f].name]));
  const unsteady = fields.some((field) =>
    [...field.values, ...field.inflows].some(({ expression }) => dependsOn(expression, [TIME])),
  );

  return (mesh) => {
    const { corners, patch } = mesh;
    const matrices = assembleStiffness(heap, {
      nodeCount: patch.nodes.length,
      count: patch.cells.length,
      corners,
      lanes: group.length,
      describe(start, end, nodes, entries) {
        mesh.listCorners(start, end, nodes);
        couplings(patch.cells, patch.weights, start, end, entries);
      },
    });
    const { rowStarts, columns, lanes: stiffness } = matrices;
    const pattern = { rowCount: patch.nodes.length, columnCount: patch.nodes.length, rowStarts, columns };
    const loads = group.flatMap((f, lane) =>
      applyBoundary(mesh, pattern, f, localBoundary(mesh, boundaries[lane]), stiffness[lane]),
    );
    const { positions, mass } = rowsOf(mesh, group[0]);
    const exchange = edgeExchange(heap, matrices, positions, problem.inverseMass);
    return {
      pattern,
      positions,
      geometry: { coordinates: mesh.points, dimension: problem.nodes.dimension },
      mass,
      stiffness,
      addRate(t, factor, u, out) {
        exchange(factor, u, out);
        for (const { entry, node, data, weight, drain } of loads)
          out[entry] += factor * (weight * data(node, t) - drain * u[entry]);
      },
      addLoadChange(t, earlier, factor, out) {
        if (!unsteady || t === earlier) return;
        for (const { entry, node, data, weight } of loads)
          out[entry] += factor * weight * (data(node, t) - data(node, earlier));
      },
    };
  };
}

/** Where a field does not live its row of K is zero, and any positive mass leaves that entry as it is. */
function rowsOf({ patch, problem }: LocalMesh, f: number): { positions: Int32Array; mass: Float64Array } {
  const positions = new Int32Array(patch.nodes.length);
  const mass = new Float64Array(patch.nodes.length);
  for (let i = 0; i < positions.length; i++) {
    positions[i] = patch.nodes[i] * problem.fields.length + f;
    mass[i] = problem.mass[positions[i]] || 1;
  }
  return { positions, mass };
}
