import type { BoundaryValue, Integral, Source } from '@partita/assembly';
import { isPointGroup } from '@partita/assembly';
import { InputError, locating } from '@partita/diagnostics';
import { findBoundary, type Mesh } from '@partita/mesh';
import { AXES } from '../weak-form/core/index.ts';
import type { HeaterBoundary, JouleHeating } from './settings.ts';

type Key = keyof HeaterBoundary;

/** The conditions of one field. */
export interface Conditions {
  readonly values: BoundaryValue[];
  readonly loads: Integral[];
}

/** The key that prescribes a field, and for each key of a load its integrand, in which `f` is the key's value. */
interface Keys {
  readonly value: Key;
  readonly loads: Partial<Record<Key, string>>;
  /** What the integrands name besides. */
  readonly where?: Source['where'];
  /** Of the field and its loads; a scalar by default. */
  readonly shape?: readonly number[];
}

export function readConditions(boundary: JouleHeating['boundary'], field: string, keys: Keys, mesh: Mesh): Conditions {
  const { value, where, shape = [] } = keys;
  const loadKeys = Object.keys(keys.loads) as Key[];
  const names = Object.keys(boundary).filter((on) =>
    [value, ...loadKeys].some((key) => boundary[on][key] !== undefined),
  );
  const curves = names.filter((on) => on !== 'all' && !isPointGroup(mesh, on));
  for (const on of curves) locating({ path: ['boundary', on], atKey: true }, () => findBoundary(mesh, on));
  const conditions: Conditions = { values: [], loads: [] };
  for (const on of names) {
    const except = on === 'all' ? curves : [];
    const given = boundary[on][value];
    const isSlider = typeof given === 'object' && !Array.isArray(given);
    const path = ['boundary', on, value];
    if (isSlider) {
      for (const [component, axis] of AXES.entries()) {
        const formula = given[axis];
        if (formula !== undefined)
          conditions.values.push({ field, on, except, component, formula, path: [...path, axis] });
      }
    } else if (given !== undefined) conditions.values.push({ field, on, except, formula: given, path });
    for (const key of loadKeys) {
      const [formula, at] = [boundary[on][key] as Source['formula'] | undefined, ['boundary', on, key]];
      if (formula === undefined) continue;
      if (given !== undefined && !isSlider) {
        throw new InputError(`has no effect where '${value}' is prescribed`, { path: at, atKey: true });
      }
      conditions.loads.push({
        formula: keys.loads[key] as string,
        where: { ...where, f: { formula, path: at, shape } },
        over: { kind: 'boundary', name: on, except },
        path: at,
      });
    }
  }
  return conditions;
}
