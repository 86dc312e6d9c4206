import { formatNumber, InputError, type KeyPath, locating } from '@partita/diagnostics';
import type { Formula } from '@partita/formula';
import { findBoundary } from '@partita/mesh';
import { checkFlowDomain } from '../navier-stokes/index.ts';
import type { Environment } from '../simulation.ts';
import type { Phase, TwoFluids } from './settings.ts';

export type Material = Readonly<Record<keyof Phase, number>>;

/** The physical keys, evaluated. */
export interface Fluids {
  readonly inner: Material;
  readonly outer: Material;
  readonly tension: number;
  readonly gravity: number[];
  /** By the name of a boundary. */
  readonly angles: Readonly<Record<string, number>>;
}

function readAngles({ contactAngle = {} }: TwoFluids, { mesh, formulas }: Environment): Fluids['angles'] {
  const read = (formula: Formula, path: KeyPath): number => {
    const angle = formulas.number(formula, path);
    if (angle >= 0 && angle <= 180) return angle;
    throw new InputError(`must be from 0 to 180 degrees, but is ${formatNumber(angle)}`, { path });
  };
  if (typeof contactAngle !== 'object') return { all: read(contactAngle, ['contactAngle']) };
  const entries = Object.entries(contactAngle).map(([name, formula]) => {
    const path = ['contactAngle', name];
    locating({ path, atKey: true }, () => findBoundary(mesh, name));
    return [name, read(formula, path)];
  });
  return Object.fromEntries(entries);
}

export function readFluids(settings: TwoFluids, environment: Environment): Fluids {
  const { mesh, formulas } = environment;
  const size = mesh.spaceDimension;
  checkFlowDomain(mesh);
  const material = (key: 'inner' | 'outer'): Material => ({
    density: formulas.positive(settings[key].density, [key, 'density']),
    viscosity: formulas.positive(settings[key].viscosity, [key, 'viscosity']),
  });
  return {
    inner: material('inner'),
    outer: material('outer'),
    tension: formulas.positive(settings.surfaceTension, ['surfaceTension']),
    gravity: formulas.vector(settings.gravity ?? Array(size).fill(0), ['gravity'], size),
    angles: readAngles(settings, environment),
  };
}
