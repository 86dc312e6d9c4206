import { formatNumber, InputError, type KeyPath } from '@partita/diagnostics';
import { canonicalName, compile, constantValue } from '@partita/formula';
import type { Environment } from '../simulation.ts';
import { coexistingPhases } from './phases.ts';
import type { MixtureField } from './settings.ts';

/** Falls by the tension times cos(angle) from one phase to the other, as Young's law needs, and is flat at both. */
export const WALL_ENERGY = 'sqrt(kappa)*tension*cos(angle*pi/180)*(1/2 - s^2*(3 - 2*s))';

/** The names that `WALL_ENERGY` needs besides the angle. */
export function wallTerms(name: string, field: MixtureField, path: KeyPath, { formulas }: Environment) {
  const place = { path: [...path, 'freeEnergy'] };
  if (typeof field.freeEnergy === 'object') {
    throw new InputError('a wetting angle needs one free energy for all regions', place);
  }
  const variables = [canonicalName(name)];
  const phases = coexistingPhases(compile(formulas.formula(field.freeEnergy, place.path, { variables }), variables));
  if (!phases) throw new InputError('a wetting angle needs two phases, but this has no two wells', place);
  const { low, high, tension } = phases;
  const share = `min(1, max(0, (c - (${low}))/${high - low}))`;
  return {
    tension: { formula: tension, path },
    s: { formula: share, path, where: { c: { formula: name, path } } },
  };
}

export function checkAngles(
  name: string,
  { boundary = {} }: MixtureField,
  path: KeyPath,
  environment: Environment,
): void {
  const dependencies = { space: environment.mesh.spaceDimension, time: true, variables: [canonicalName(name)] };
  for (const [on, { angle }] of Object.entries(boundary)) {
    if (angle === undefined) continue;
    const place = { path: [...path, 'boundary', on, 'angle'] };
    const degrees = constantValue(environment.formulas.formula(angle, place.path, dependencies)) ?? 90;
    if (!(degrees >= 0 && degrees <= 180)) {
      throw new InputError(`must be from 0 to 180 degrees, but is ${formatNumber(degrees)}`, place);
    }
    if (degrees > 0 && degrees <= Math.PI) {
      environment.warn(`the wetting angle on '${on}' is ${formatNumber(degrees)} degrees; was it meant in radians?`);
    }
  }
}
