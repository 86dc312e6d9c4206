import { InputError } from '@partita/diagnostics';
import { couple } from '../coupling/couple.ts';
import { type FormChoices, formRole } from '../coupling/form-role.ts';
import type { Role } from '../coupling/role.ts';
import type { ParticlesPart } from '../coupling/settings.ts';
import { startCoupling } from '../coupling/simulation.ts';
import type { Footprint } from '../footprint.ts';
import { FlowEquations } from '../navier-stokes/equations.ts';
import { flowFootprint, readFlow } from '../navier-stokes/index.ts';
import { ROOT } from '../places.ts';
import type { Environment, Simulation } from '../simulation.ts';
import { checkNamesFree, type FormProblem, FormSystem } from '../weak-form/core/index.ts';
import { checkPlaces, readBodies } from './bodies.ts';
import { Surroundings } from './contacts.ts';
import { ParticleRun, quantityNames } from './participant.ts';
import type { Particles } from './settings.ts';

/** What messages call the only part of a model that has no others. */
const NAME = 'the flow';

/** A fluid with its particles, as one part of a coupling: their exchange of momentum is too stiff to be split. */
export function role(settings: ParticlesPart, environment: Environment): Role {
  const { mesh, formulas } = environment;
  if (mesh.cellDimension !== 2 || mesh.spaceDimension !== 2) {
    throw new InputError('particles are disks, and need a plane domain', { path: ['domain'], atKey: true });
  }
  const initial = readBodies(settings, formulas);
  const { bodies } = initial;
  const surroundings = new Surroundings(mesh, bodies);
  const wanted = formulas.optional('positive', settings.gap, ['gap']);
  const gap = checkPlaces(initial, mesh, surroundings, wanted);
  const gravity = { formula: settings.gravity ?? 0, path: ['gravity'], shape: [2] };
  const ingredients = { equations: new FlowEquations(settings, environment), bodies, surroundings, gap, gravity };

  let run: ParticleRun;
  const flow = readFlow({ ...settings, solver: { scheme: 'projection' } }, true, environment).problem;
  const names = quantityNames(bodies.length);
  checkNamesFree('quantities', flow.quantities ?? {}, names);
  const meters = names.map((name, i) => [name, { meter: () => ({ value: () => run.quantity(i) }) }]);
  const problem: FormProblem = {
    ...flow,
    quantities: { ...Object.fromEntries(meters), ...flow.quantities },
    overlays: (fields) => ({ ...flow.overlays?.(fields), disks: run.disks() }),
  };
  const choices: FormChoices<FormSystem> = {
    system: (whole, solving) => new FormSystem(whole, solving, environment),
    participant(system, seating) {
      run = new ParticleRun(system, seating, ingredients, initial);
      return run.participant;
    },
  };
  return {
    fields: problem.fields,
    async join(company) {
      if (!company.time) throw new InputError("particles move, so the model needs a 'time'", { path: ['physics'] });
      if (company.time.step === undefined) {
        // The velocity has a kink in time at each node that a particle passes, which defeats estimates of the error.
        const reason = "particles need a 'step'; choose one in which the fastest moves about a fifth of its radius";
        throw new InputError(reason, { path: [ROOT, 'time'], atKey: true });
      }
      const method = settings.time?.method ?? company.time.method ?? 'bdf2';
      if (method !== 'bdf2' && method !== 'backward-euler') {
        throw new InputError(`particles need bdf2 or backward-euler, not ${method}`, { path: ['time', 'method'] });
      }
      const part = await formRole(problem, { time: { ...settings.time, method } }, environment, choices).join(company);
      const shown =
        <Result>(report: (time?: number) => Result) =>
        (time?: number): Result => {
          run.showFlow();
          return report(time);
        };
      const details = () => ({ method, ...run.details() });
      return { ...part, frame: shown(part.frame), measure: shown(part.measure), details };
    },
  };
}

export async function start({ time, ...settings }: Particles, environment: Environment): Promise<Simulation> {
  const members = [{ name: NAME, path: [], role: role(settings, environment) }];
  const simulation = await startCoupling(couple(members, {}, {}, environment), time, environment);
  const own = ([key, value]: [string, number | string]) =>
    key.startsWith(`${NAME}.`) ? [[key.slice(NAME.length + 1), value]] : [];
  return {
    ...simulation,
    details: () => ({ solver: Object.fromEntries(Object.entries(simulation.details?.().solver ?? {}).flatMap(own)) }),
  };
}

export function footprint(_: Particles, dimension: number): Footprint {
  return flowFootprint(dimension);
}
