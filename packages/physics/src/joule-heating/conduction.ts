// The current and the heat of Axelsson and Neytcheva (2011, section 3.2).
import { type Definition, readDefinition, type Source } from '@partita/assembly';
import { InputError, locating } from '@partita/diagnostics';
import { findRegion, type Mesh } from '@partita/mesh';
import { type LimitedProblem, notNegative } from '../coupling/limits.ts';
import { readOrZero } from '../weak-form/core/index.ts';
import { readConditions } from './conditions.ts';
import type { JouleHeating } from './settings.ts';

export type Heater = Omit<JouleHeating, 'time'>;

const ROOM_TEMPERATURE = 293.15;

export function ambientOf({ ambient = ROOM_TEMPERATURE }: Heater): Source {
  return { formula: ambient, path: ['ambient'], shape: [] };
}

/** The regions that have an electrical conductivity, unless all have. */
function conductorsOf({ electricalConductivity: given }: Heater, mesh: Mesh): string[] | undefined {
  if (typeof given !== 'object' || Array.isArray(given) || 'default' in given) return undefined;
  return Object.keys(given).map((region) =>
    locating({ path: ['electricalConductivity', region], atKey: true }, () => findRegion(mesh, region).name),
  );
}

/** The current density and the heat that it gives per volume, which are zero in insulators. */
export function electricDefinitions(settings: Heater, mesh: Mesh): Record<'current' | 'heating', Definition> {
  const path = ['electricalConductivity'];
  const where = { sigma: readDefinition(settings.electricalConductivity, path) };
  const conductors = conductorsOf(settings, mesh);
  const inConductors = (formula: string, shape: number[]): Definition =>
    conductors
      ? [
          ...conductors.map((region) => ({ region, formula, where, path: [...path, region] })),
          { formula: 0, shape, path },
        ]
      : { formula, where, path };
  return {
    current: inConductors('-sigma*grad(V)', [mesh.spaceDimension]),
    heating: inConductors('dot(sigma*grad(V), grad(V))', []),
  };
}

export function currentProblem(settings: Heater, mesh: Mesh): LimitedProblem {
  const { element = 'P2', boundary } = settings;
  const path = ['electricalConductivity'];
  const sigma = readDefinition(settings.electricalConductivity, path);
  const keys = { value: 'voltage', loads: { currentDensity: '-f*test(V)' } } as const;
  const { values, loads } = readConditions(boundary, 'V', keys, mesh);
  if (values.length === 0) {
    throw new InputError("needs a 'voltage' on some boundary, or nothing fixes the potential", {
      path: ['boundary'],
      atKey: true,
    });
  }
  return {
    fields: { V: { element, regions: conductorsOf(settings, mesh), path } },
    residual: [{ formula: 'dot(sigma*grad(V), grad(test(V)))', where: { sigma }, path }, ...loads],
    boundaryValues: values,
    limits: [notNegative(sigma)],
  };
}

export function heatProblem(settings: Heater, mesh: Mesh): LimitedProblem {
  const { element = 'P2', boundary, heatCapacity = 0, heatSource = 0, initial } = settings;
  const path = ['thermalConductivity'];
  const ambient = ambientOf(settings);
  const where = {
    k: readDefinition(settings.thermalConductivity, path),
    capacity: readDefinition(heatCapacity, ['heatCapacity'], []),
    source: readOrZero(heatSource, ['heatSource'], []),
    Q: electricDefinitions(settings, mesh).heating,
  };
  const exchanges = { cooling: 'f*(T - ambient)*test(T)', heatFlux: '-f*test(T)' };
  const { values, loads } = readConditions(
    boundary,
    'T',
    { value: 'temperature', loads: exchanges, where: { ambient } },
    mesh,
  );
  return {
    fields: {
      T: { element, path, initial: initial === undefined ? ambient : readDefinition(initial, ['initial'], []) },
    },
    residual: [
      { formula: '(capacity*dt(T) - Q - source)*test(T) + dot(k*grad(T), grad(test(T)))', where, path },
      ...loads,
    ],
    boundaryValues: values,
    limits: [notNegative(where.k), notNegative(where.capacity)],
  };
}
