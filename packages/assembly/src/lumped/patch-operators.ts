import type { Heap } from '@partita/kernels';
import { indexRange } from '@partita/linalg';
import type { GeneralOperator, LocalOperator } from '../operators.ts';
import { groupFields } from './field-groups.ts';
import { generalOperators } from './general-operator.ts';
import { LocalMesh } from './local-mesh.ts';
import type { LumpedProblem, Patch } from './problem.ts';
import { symmetricOperators } from './symmetric-operator.ts';

/** Compiles a problem, and gives the function that assembles a patch: one operator for each group of fields. */
export function patchOperators(problem: LumpedProblem, heap: Heap): (patch: Patch) => LocalOperator[] {
  const builders = groupFields(problem.fields).map(({ fields, symmetric }) =>
    symmetric ? symmetricOperators(problem, fields, heap) : generalOperators(problem, fields),
  );
  return (patch) => {
    const mesh = new LocalMesh(problem, patch);
    return builders.map((build) => build(mesh));
  };
}

/** The transport of all fields on the whole mesh, as one operator. */
export function unsplitOperator(problem: LumpedProblem): GeneralOperator {
  const cellCount = problem.cellNodes.length / (problem.mesh.cellDimension + 1);
  const whole = {
    cells: indexRange(0, cellCount),
    nodes: indexRange(0, problem.nodes.count),
    weights: new Float64Array(cellCount).fill(1),
  };
  return generalOperators(problem, [...problem.fields.keys()])(new LocalMesh(problem, whole));
}
