import { InputError } from '@partita/diagnostics';
import { type Footprint, matrixFootprint } from '../footprint.ts';
import type { Environment, Simulation } from '../simulation.ts';
import {
  checkNamesFree,
  initialState,
  readDefinitions,
  readSolving,
  transientSimulation,
  withPart,
} from '../weak-form/core/index.ts';
import { checkMaterial } from './checks.ts';
import { type MixtureProblem, mixtureProblem } from './equations.ts';
import { checkOnRanks, readOptions } from './options.ts';
import type { CahnHilliard } from './settings.ts';
import { MixtureSystem } from './system.ts';

export function readMixture(settings: Omit<CahnHilliard, 'time'>, environment: Environment): MixtureProblem {
  const { fields, quantities = {}, derived = {} } = settings;
  const [name, ...others] = Object.keys(fields);
  if (name === undefined || others.length > 0) {
    throw new InputError('needs exactly one field, the composition; its potential is added', { path: ['fields'] });
  }
  const equations = mixtureProblem(name, fields[name], environment);
  checkNamesFree('quantities', quantities, Object.keys(equations.quantities ?? {}), 'is always reported');
  return {
    ...equations,
    quantities: { ...equations.quantities, ...quantities },
    derived: readDefinitions(derived, 'derived'),
  };
}

export async function start(settings: CahnHilliard, environment: Environment): Promise<Simulation> {
  const problem = readMixture(settings, environment);
  const options = readOptions(settings, environment.formulas);
  const solving = { ...readSolving({ time: settings.time }, environment.formulas), solver: options.block };
  if (environment.ranks) checkOnRanks(options);
  const system = new MixtureSystem(problem, solving, options, environment);
  const x = await initialState(system);
  checkMaterial(system.forms, problem, x);
  const simulation = transientSimulation(system, x, solving.time as NonNullable<typeof solving.time>, () =>
    system.findPotential(x),
  );
  return withPart(simulation, system.forms);
}

export function footprint({ fields }: CahnHilliard, dimension: number): Footprint {
  // Each field has its chemical potential.
  return matrixFootprint(
    dimension,
    Object.values(fields).flatMap((field) => [field, field]),
    1.5,
  );
}
