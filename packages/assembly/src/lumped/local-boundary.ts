import { differentiate } from '@partita/formula';
import type { LocalMesh } from './local-mesh.ts';
import { type NodalFunction, nodalFunction } from './nodal-function.ts';
import type { LumpedProblem, NodalFormula } from './problem.ts';

interface CompiledFormula extends NodalFormula {
  readonly value: NodalFunction;
}

interface CompiledInflow extends CompiledFormula {
  readonly areas: Float64Array;
  /** The derivative by each field of the group. */
  readonly slopes: readonly NodalFunction[];
}

/** The boundary conditions of one field, compiled once for all patches of a thread. */
export interface CompiledBoundary {
  readonly values: readonly CompiledFormula[];
  readonly inflows: readonly CompiledInflow[];
}

/** `names` are the fields that inflows read, in the order in which they are stored at a node. */
export function compileBoundary(problem: LumpedProblem, f: number, names: readonly string[]): CompiledBoundary {
  const { values, inflows } = problem.fields[f];
  const compiled = ({ expression, path }: NodalFormula): NodalFunction =>
    nodalFunction(expression, problem.nodes, { names }, path);
  return {
    values: values.map((formula) => ({ ...formula, value: compiled(formula) })),
    inflows: inflows.map((inflow) => ({
      ...inflow,
      value: compiled(inflow),
      slopes: names.map((name) => nodalFunction(differentiate(inflow.expression, name), problem.nodes, { names })),
    })),
  };
}

/** The part of a field's boundary conditions that lies in a patch. */
export interface LocalBoundary {
  /** By local node. */
  readonly values: ReadonlyMap<number, NodalFunction>;
  /** `area` includes the patch's weight. */
  readonly inflows: readonly { readonly local: number; readonly area: number; readonly inflow: CompiledInflow }[];
}

export function localBoundary(mesh: LocalMesh, boundary: CompiledBoundary): LocalBoundary {
  const values = new Map<number, NodalFunction>();
  for (const { nodes, value } of boundary.values) {
    for (const node of nodes) values.set(mesh.localNumber(node), value);
  }
  values.delete(-1);
  const weights = boundary.inflows.length > 0 ? mesh.nodeWeights() : [];
  const inflows = boundary.inflows.flatMap((inflow) =>
    Array.from(inflow.nodes, (node) => mesh.localNumber(node)).flatMap((local, i) =>
      local < 0 || values.has(local) ? [] : [{ local, area: inflow.areas[i] * weights[local], inflow }],
    ),
  );
  return { values, inflows };
}
