import { readDefinition } from '@partita/assembly';
import { InputError } from '@partita/diagnostics';
import { type FieldShape, type Footprint, matrixFootprint, totalFootprint } from '../footprint.ts';
import { ROOT, under } from '../places.ts';
import type { Environment, Simulation } from '../simulation.ts';
import { mapValues, readDefinitions } from '../weak-form/core/index.ts';
import { weakFormProblem } from '../weak-form/index.ts';
import { couple, type Member } from './couple.ts';
import { formRole } from './form-role.ts';
import { reactingProblem } from './reacting.ts';
import type { Role } from './role.ts';
import type { Coupled, PartSettings } from './settings.ts';
import { readCoupling, startCoupling } from './simulation.ts';

async function roleOf(settings: PartSettings, environment: Environment): Promise<Role> {
  switch (settings.physics) {
    case undefined:
    case 'reaction-diffusion':
      return formRole(reactingProblem(settings, environment.mesh), settings, environment);
    case 'weak-form':
      return formRole(weakFormProblem(settings, environment), settings, environment);
    case 'cahn-hilliard':
      return (await import('../cahn-hilliard/role.ts')).role(settings, environment);
    case 'joule-heating':
      return (await import('../joule-heating/index.ts')).role(settings, environment);
    case 'navier-stokes':
      return (await import('../navier-stokes/role.ts')).role(settings, environment);
    case 'particles':
      return (await import('../particles/index.ts')).role(settings, environment);
    case 'two-phase-flow':
      return (await import('../two-phase/index.ts')).role(settings, environment);
    case 'wave':
    case 'maxwell': {
      const reason = `${settings.physics} has a discretization of its own, so it cannot be coupled`;
      throw new InputError(`${reason}; write its equations as a weak-form part`, { path: ['physics'] });
    }
  }
}

export async function start(settings: Coupled, environment: Environment): Promise<Simulation> {
  const { parts, coupling = {}, time, definitions = {}, quantities, derived = {} } = settings;
  const members: Member[] = [];
  for (const [name, part] of Object.entries(parts)) {
    const path = ['parts', name];
    const warn = (message: string, topic = message): void =>
      environment.warn(`in ${name}, ${message}`, `${name} ${topic}`);
    members.push({ name, path, role: await under(path)(() => roleOf(part, { ...environment, warn })) });
  }
  if (members.length === 0) throw new InputError('needs at least one part', { path: ['parts'] });
  const reported = {
    quantities,
    derived: readDefinitions(derived, 'derived'),
  };
  const role = couple(members, readCoupling(coupling, environment.formulas), reported, environment);
  const shared = mapValues(definitions, (entry, name) => {
    const path = ['definitions', name];
    if (Object.hasOwn(role.fields, name))
      throw new InputError(`'${name}' is already the name of a field`, { path, atKey: true });
    return readDefinition(entry, [ROOT, ...path]);
  });
  return startCoupling(role, time, environment, shared);
}

/** Each part counts as one matrix on the whole mesh. One that names no fields counts as two linear ones. */
export function footprint({ parts, time }: Coupled, dimension: number): Footprint {
  const shapesOf = (part: object): FieldShape[] => ('fields' in part ? Object.values(part.fields ?? {}) : [{}, {}]);
  return totalFootprint(Object.values(parts).map((part) => matrixFootprint(dimension, shapesOf(part), time ? 2 : 1)));
}
