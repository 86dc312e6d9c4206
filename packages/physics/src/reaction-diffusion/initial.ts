import { describeNode, type NodalFunction, nodalFunction, UNDEFINED_CAUSES } from '@partita/assembly';
import { InputError, type KeyPath } from '@partita/diagnostics';
import { dependsOn, type Expression, type Formula } from '@partita/formula';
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
): Promise<NodalFunction> {
  const { mesh, formulas } = environment;
  const { points, dimension } = discretization.nodes;
  const { label, within } = equations[f];
  const path = [...equations[f].path, 'initial'];
  if (isEarlierResult(initial)) {
    const sample = await readEarlierField(initial, label, path, environment);
    return (node) => sample(points.subarray(node * dimension, (node + 1) * dimension))[0];
  }
  // A field that is called like a coordinate does not hide it here, or it could not vary in space.
  const variables = equations.filter(({ name }) => !/^[xyzt]$/.test(name)).map((field) => field.label);
  const read = (formula: Formula, at: KeyPath): Expression => {
    const expression = formulas.formula(formula, at, { space: dimension, time: true, variables });
    const unset = equations.find((field, g) => (g >= f || field.within) && dependsOn(expression, [field.name]));
    if (!unset) return expression;
    const rule = 'initial data may use the fields that are listed before this one and live everywhere';
    throw new InputError(`'${unset.label}' is not known here: ${rule}`, { path: at });
  };
  const shares: Float64Array[] = [];
  const expression = blend(readByRegion(initial, mesh, path, read, { within }), f, discretization, shares);
  return nodalFunction(expression, discretization.nodes, { names: equations.map(({ name }) => name), shares });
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
  system.constrain(start, u);
  for (const [f, { label, path }] of equations.entries()) {
    const valueAt = await initialValues(fields[label].initial ?? 0, f, system, environment);
    for (let node = 0, entry = f; node < nodes.count; node++, entry += equations.length) {
      if (inverseMass[entry] === 0) continue;
      u[entry] = valueAt(node, start, u, entry - f);
      if (Number.isFinite(u[entry])) continue;
      const reason = `the value is ${u[entry]} at ${describeNode(nodes, node)}; ${UNDEFINED_CAUSES}`;
      throw new InputError(reason, { path: [...path, 'initial'] });
    }
  }
  return u;
}
