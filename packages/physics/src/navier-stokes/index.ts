import { InputError } from '@partita/diagnostics';
import type { Mesh } from '@partita/mesh';
import { type Footprint, matrixFootprint } from '../footprint.ts';
import type { Environment, Simulation } from '../simulation.ts';
import {
  type FormProblem,
  type FormSystem,
  initialState,
  mapValues,
  type ProblemField,
  readDefinitions,
  readFieldValues,
  readSolving,
  type Solving,
  simulationOf,
} from '../weak-form/core/index.ts';
import { FlowEquations } from './equations.ts';
import { forceMeter } from './forces.ts';
import { readOptions } from './options.ts';
import { saddlePoint } from './saddle-point.ts';
import type { Fluid, NavierStokes } from './settings.ts';
import { FlowSystem } from './system.ts';

/** A flow as a form problem, for itself or as a part of another physics. */
export interface Flow {
  readonly problem: FormProblem;
  /** Sets up the `problem`, to which a caller may have added coefficients, scalars and definitions. */
  system(problem: FormProblem, solving: Solving): FlowSystem;
}

function fieldsOf(fluid: Fluid, { names, regions, material }: FlowEquations, splits: boolean): FormProblem['fields'] {
  const read = (key: 'velocity' | 'pressure'): Pick<ProblemField, 'initial' | 'exact' | 'regions' | 'path'> => ({
    regions,
    path: fluid[key] ? [key] : [],
    ...readFieldValues(fluid[key] ?? {}, [key]),
  });
  if (new Set(Object.values(names)).size < Object.keys(names).length) {
    throw new InputError('each field needs a name of its own', {
      path: [fluid.pressure?.name ? 'pressure' : 'velocity', 'name'],
    });
  }
  return {
    [names.velocity]: { element: 'P2', vector: true, ...read('velocity') },
    ...(names.density && {
      [names.density]: { element: 'P2', regions, path: ['carryDensity'], initial: material.density },
    }),
    [names.pressure]: { element: 'P1', ...read('pressure') },
    ...(splits && { [names.increment]: { element: 'P1', regions, path: [], internal: true } }),
  };
}

export function checkFlowDomain({ cellDimension, spaceDimension }: Mesh): void {
  if (cellDimension !== spaceDimension || cellDimension < 2) {
    throw new InputError('a flow needs a plane or a solid domain', { path: ['domain'], atKey: true });
  }
}

export function readFlow(fluid: Fluid, isUnsteady: boolean, environment: Environment): Flow {
  const { mesh, formulas } = environment;
  const { definitions = {}, derived = {}, quantities = {}, solver = {} } = fluid;
  checkFlowDomain(mesh);
  if (fluid.carryDensity && !isUnsteady)
    throw new InputError("needs a 'time'", { path: ['carryDensity'], atKey: true });
  const equations = new FlowEquations(fluid, environment);
  const { names, regions } = equations;
  const options = readOptions(solver, isUnsteady, formulas);
  const splits = options.scheme !== 'coupled';
  // A coupled solve leaves nothing to correct.
  const noIncrement = equations.term('phi*test(phi)', undefined, { phi: { formula: names.increment, path: [] } });
  const problem: FormProblem = {
    fields: fieldsOf(fluid, equations, splits),
    coefficients: { [names.frozen]: { element: 'P2', vector: true, regions, path: [] } },
    definitions: readDefinitions(definitions, 'definitions'),
    residual: [...equations.residual, ...(splits ? [noIncrement] : [])],
    boundaryValues: equations.boundaries.prescribed,
    strategy: (system) => saddlePoint(system, equations, options),
    quantities: mapValues(quantities, (quantity, name) =>
      typeof quantity === 'object' && ('force' in quantity || 'torque' in quantity)
        ? { meter: (system: FormSystem) => forceMeter(quantity, ['quantities', name], system, equations) }
        : quantity,
    ),
    derived: readDefinitions(derived, 'derived'),
    overlays: (fields) => ({ flow: fields.find(({ name }) => name === names.velocity) }),
  };
  return { problem, system: (whole, solving) => new FlowSystem(whole, equations, options, solving, environment) };
}

export async function start(settings: NavierStokes, environment: Environment): Promise<Simulation> {
  const { time, newton, adapt } = settings;
  const flow = readFlow(settings, time !== undefined, environment);
  const system = flow.system(flow.problem, readSolving({ time, newton }, environment.formulas));
  const x = await initialState(system);
  system.checkStart(x);
  return simulationOf(system, x, adapt);
}

export function flowFootprint(dimension: number): Footprint {
  return matrixFootprint(dimension, [{ element: 'P2', vector: true }, { element: 'P1' }], 1.5);
}

export function footprint(_: NavierStokes, dimension: number): Footprint {
  return flowFootprint(dimension);
}
