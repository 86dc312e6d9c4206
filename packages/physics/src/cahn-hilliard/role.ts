import { InputError } from '@partita/diagnostics';
import { formParticipant, formRole } from '../coupling/form-role.ts';
import type { Role } from '../coupling/role.ts';
import type { MixturePart, PartTime } from '../coupling/settings.ts';
import type { Environment } from '../simulation.ts';
import type { Solving } from '../weak-form/core/index.ts';
import { checkMaterial } from './checks.ts';
import type { MixtureProblem } from './equations.ts';
import { readMixture } from './index.ts';
import { type MixtureOptions, readOptions } from './options.ts';
import { MixtureSystem } from './system.ts';

/** A mixture in a coupling, where the formulas of `problem` may name the fields of others, such as a velocity. */
export function mixtureRole<Problem extends MixtureProblem>(
  problem: Problem,
  options: MixtureOptions,
  time: PartTime | undefined,
  environment: Environment,
  System: new (problem: Problem, ...rest: [Solving, MixtureOptions, Environment]) => MixtureSystem = MixtureSystem,
): Role {
  return formRole(problem, { time }, environment, {
    system(whole, solving) {
      if (solving.time) return new System({ ...problem, ...whole }, solving, options, environment);
      throw new InputError("a mixture evolves, so the model needs a 'time'", { path: ['physics'] });
    },
    participant: (system, seating) => ({
      ...formParticipant(system, seating),
      settle() {
        checkMaterial(system.forms, problem, seating.state);
        system.findPotential(seating.state);
      },
    }),
  });
}

export function role(settings: MixturePart, environment: Environment): Role {
  const options = readOptions(settings, environment.formulas);
  return mixtureRole(readMixture(settings, environment), options, settings.time, environment);
}
