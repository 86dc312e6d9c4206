import { InputError } from '@partita/diagnostics';
import type { Coupling } from '@partita/integrators';
import { couple, type Member } from '../coupling/couple.ts';
import { formRole, type PartSolving } from '../coupling/form-role.ts';
import type { LimitedProblem } from '../coupling/limits.ts';
import type { Role } from '../coupling/role.ts';
import type { JouleHeatingPart } from '../coupling/settings.ts';
import { readCoupling, startCoupling } from '../coupling/simulation.ts';
import { type Footprint, matrixFootprint } from '../footprint.ts';
import type { Environment, Simulation } from '../simulation.ts';
import { checkNamesFree, readDefinitions } from '../weak-form/core/index.ts';
import { currentProblem, electricDefinitions, heatProblem } from './conduction.ts';
import type { JouleHeating } from './settings.ts';
import { stressDefinitions, stressProblem } from './stress.ts';

/** The user's entries under `key`, after those that are always there. */
function withOwn<Own, Given>(
  key: string,
  own: Record<string, Own>,
  given: Record<string, Given>,
): Record<string, Own | Given> {
  checkNamesFree(key, given, Object.keys(own));
  return { ...own, ...given };
}

function refuseMechanics({ boundary }: JouleHeatingPart): void {
  for (const [on, conditions] of Object.entries(boundary)) {
    const key = (['displacement', 'traction'] as const).find((name) => conditions[name] !== undefined);
    if (key)
      throw new InputError("needs the key 'elasticity' beside 'boundary'", {
        path: ['boundary', on, key],
        atKey: true,
      });
  }
}

export function role(settings: JouleHeatingPart, environment: Environment): Role<Coupling> {
  const { elasticity, solver, newton, time, coupling = {}, quantities = {} } = settings;
  const { mesh, formulas } = environment;
  if (!elasticity) refuseMechanics(settings);
  const { current, heating } = electricDefinitions(settings, mesh);
  const { stress, vonMises } = (elasticity && stressDefinitions(settings, elasticity, mesh)) ?? {};
  const given = (key: 'definitions' | 'derived') => readDefinitions(settings[key] ?? {}, key);
  const definitions = withOwn('definitions', { current, heating, ...(stress && { stress }) }, given('definitions'));
  const member = (name: string, problem: LimitedProblem, own: PartSolving['time']): Member => ({
    name,
    path: [],
    role: formRole({ ...problem, definitions }, { solver, newton, time: own }, environment),
  });
  const members = [
    member('current', currentProblem(settings, mesh), 'steady'),
    member('heat', heatProblem(settings, mesh), time),
    ...(elasticity ? [member('stress', stressProblem(settings, elasticity, mesh), 'steady')] : []),
  ];
  const power = { form: [{ formula: 'Q', where: { Q: heating }, path: ['electricalConductivity'] }] };
  const reported = {
    definitions,
    quantities: withOwn('quantities', { power }, quantities),
    derived: withOwn('derived', { heating, ...(vonMises && { vonMises }) }, given('derived')),
  };
  const whole = couple(members, readCoupling(coupling, formulas), reported, environment);
  return {
    ...whole,
    join(company) {
      if (!company.time || time === 'steady' || settings.heatCapacity !== undefined) return whole.join(company);
      const reason = "needs the key 'heatCapacity' to go through time; with 0, the temperature follows at once";
      throw new InputError(reason, { path: ['physics'] });
    },
  };
}

export function start({ time, ...settings }: JouleHeating, environment: Environment): Promise<Simulation> {
  return startCoupling(role(settings, environment), time, environment);
}

export function footprint({ element = 'P2', elasticity }: JouleHeating, dimension: number): Footprint {
  // The weight adds the two scalar matrices to the largest one.
  return matrixFootprint(dimension, [{ element, vector: elasticity !== undefined }], elasticity ? 1.5 : 2.5);
}
