import { describeNode, nodalFunction, UNDEFINED_CAUSES } from '@partita/assembly';
import { InputError, type KeyPath } from '@partita/diagnostics';
import type { Expression, Formula } from '@partita/formula';
import { readByRegion } from '../by-region.ts';
import { isEarlierResult, readEarlierField } from '../earlier-result.ts';
import type { Environment } from '../simulation.ts';
import { blend } from './blend.ts';
import type { NodalSystem } from './nodal-system.ts';
import type { ReactingField } from './settings.ts';

async function initialValues(
  initial: NonNullable<ReactingField['initial']>,
  f: number,
  { equations, discretization }: NodalSystem,
  environment: Environment,
): Promise<(node: number, t: number) => number> {
  const { mesh, formulas } = environment;
  const { points, dimension } = discretization.nodes;
  const { label, within } = equations[f];
  const path = [...equations[f].path, 'initial'];
  if (isEarlierResult(initial)) {
    const sample = await readEarlierField(initial, label, path, environment);
    return (node) => sample(points.subarray(node * dimension, (node + 1) * dimension))[0];
  }
  const read = (formula: Formula, at: KeyPath): Expression =>
    formulas.formula(formula, at, { space: dimension, time: true });
  const shares: Float64Array[] = [];
  const expression = blend(readByRegion(initial, mesh, path, read, { within }), f, discretization, shares);
  return nodalFunction(expression, discretization.nodes, { shares });
}

/** The state at time `start`, with prescribed values in place. */
export async function initialState(
  fields: Readonly<Record<string, ReactingField>>,
  start: number,
  system: NodalSystem,
  environment: Environment,
): Promise<Float64Array> {
  const { equations, discretization } = system;
  const { nodes, inverseMass } = discretization;
  const u = system.space.create();
  for (const [f, { label, path }] of equations.entries()) {
    const valueAt = await initialValues(fields[label].initial ?? 0, f, system, environment);
    for (let node = 0, entry = f; node < nodes.count; node++, entry += equations.length) {
      if (inverseMass[entry] === 0) continue;
      u[entry] = valueAt(node, start);
      if (Number.isFinite(u[entry])) continue;
      const reason = `the value is ${u[entry]} at ${describeNode(nodes, node)}; ${UNDEFINED_CAUSES}`;
      throw new InputError(reason, { path: [...path, 'initial'] });
    }
  }
  system.constrain(start, u);
  return u;
}
