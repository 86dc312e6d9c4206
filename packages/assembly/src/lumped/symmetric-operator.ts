import { dependsOn, TIME } from '@partita/formula';
import { edgeExchange, type Heap } from '@partita/kernels';
import { findEntry, type SparsePattern } from '@partita/linalg';
import type { SymmetricOperator } from '../operators.ts';
import { type CellKernel, cellKernel } from './cell-kernel.ts';
import { edgesOf, withoutZeros } from './edges.ts';
import { linearElement } from './element.ts';
import { compileBoundary, type LocalBoundary, localBoundary } from './local-boundary.ts';
import type { LocalMesh } from './local-mesh.ts';
import type { NodalFunction } from './nodal-function.ts';
import type { LumpedProblem, Transport } from './problem.ts';

/** A boundary term `weight * data(t) - drain * u` in the rate of one entry. */
interface Load {
  readonly entry: number;
  readonly node: number;
  readonly data: NodalFunction;
  readonly weight: number;
  readonly drain: number;
}

/** The entries above the diagonal of the weighted stiffness matrix. The kernel gives them for one cell. */
function assembleUpper(mesh: LocalMesh, field: Transport, kernel: CellKernel): Float64Array {
  const { corners, cellNodes, graph } = mesh;
  const { cells, weights } = mesh.patch;
  const { pieceOfCell } = field;
  const values = new Float64Array(graph.columns.length);
  const element = new Float64Array((corners * (corners - 1)) / 2);
  for (let i = 0; i < cells.length; i++) {
    const cell = cells[i];
    const piece = pieceOfCell ? pieceOfCell[cell] : 0;
    if (piece < 0) continue;
    kernel(element, cell, piece);
    let pair = 0;
    for (let a = i * corners; a < (i + 1) * corners; a++) {
      for (let b = a + 1; b < (i + 1) * corners; b++) {
        const entry = findEntry(graph, Math.min(cellNodes[a], cellNodes[b]), Math.max(cellNodes[a], cellNodes[b]));
        values[entry] += weights[cell] * element[pair++];
      }
    }
  }
  return values;
}

/** Fills in the lower triangle, and a diagonal that makes the rows add up to zero. */
function completeSymmetric({ rowCount, rowStarts, columns }: SparsePattern, values: Float64Array): void {
  const nextBelow = rowStarts.slice();
  for (let row = 0; row < rowCount; row++) {
    const diagonal = nextBelow[row];
    values[diagonal] = 0;
    let total = 0;
    for (let entry = rowStarts[row]; entry < rowStarts[row + 1]; entry++) {
      total += values[entry];
      if (entry > diagonal) values[nextBelow[columns[entry]]++] = values[entry];
    }
    values[diagonal] = -total;
  }
}

/** Moves the couplings with prescribed values out of the matrix, and the slopes of Robin conditions into it. */
function applyBoundary(mesh: LocalMesh, f: number, boundary: LocalBoundary, values: Float64Array): Load[] {
  const { graph, problem, patch } = mesh;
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
  const lanes = group.map((f) => {
    const field = problem.fields[f];
    const { stiffness } = linearElement(problem, field);
    const kernel = cellKernel(
      problem,
      [],
      stiffness.flatMap((row, a) => row.slice(a + 1)),
    );
    return { f, field, kernel, boundary: compileBoundary(problem, f, [field.name]) };
  });
  const unsteady = lanes.some(({ field }) =>
    [...field.values, ...field.inflows].some(({ expression }) => dependsOn(expression, [TIME])),
  );

  return (mesh) => {
    const loads: Load[] = [];
    const assembled = lanes.map(({ f, field, kernel, boundary }) => {
      const values = assembleUpper(mesh, field, kernel);
      completeSymmetric(mesh.graph, values);
      for (const load of applyBoundary(mesh, f, localBoundary(mesh, boundary), values)) loads.push(load);
      return values;
    });
    const { pattern, stiffness } = withoutZeros(mesh.graph, assembled);
    const { positions, mass } = rowsOf(mesh, group[0]);
    const exchange = edgeExchange(heap, edgesOf(pattern, stiffness, positions), problem.inverseMass);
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
