import { type BoundaryValue, readDefinition, readIntegrals, type TensorFormula } from '@partita/assembly';
import { InputError, type KeyPath, unknownName } from '@partita/diagnostics';
import type { FormulaContext } from '@partita/formula';
import { sameName } from '@partita/mesh';
import type { ByRegion } from '../by-region.ts';
import { isEarlierResult } from '../earlier-result.ts';
import { type Footprint, matrixFootprint } from '../footprint.ts';
import type { Field, Overlays } from '../frame.ts';
import type { Environment, Simulation } from '../simulation.ts';
import { AXES, type FormProblem, mapValues, type ProblemField, startFormProblem } from './core/index.ts';
import type { PrescribedValue, WeakForm, WeakFormField } from './settings.ts';

function readValues(field: string, on: BoundaryValue['on'], given: PrescribedValue, path: KeyPath): BoundaryValue[] {
  const values = (['value', ...AXES] as const).flatMap((key, i): BoundaryValue[] => {
    const formula = given[key];
    return formula === undefined
      ? []
      : [{ field, on, formula, path: [...path, key], component: i > 0 ? i - 1 : undefined }];
  });
  if (values.length === 0) throw new InputError("needs a 'value', or one for a component: 'x', 'y' or 'z'", { path });
  if (values.length > 1 && given.value !== undefined) {
    throw new InputError("takes a 'value' or values for single components, but not both", { path });
  }
  return values;
}

function readBoundaryValues(
  name: string,
  { boundary = {}, pins = [] }: WeakFormField,
  formulas: FormulaContext,
): BoundaryValue[] {
  return [
    ...Object.entries(boundary).flatMap(([on, given]) => readValues(name, on, given, ['fields', name, 'boundary', on])),
    ...pins.flatMap((pin, i) => {
      const path = ['fields', name, 'pins', i];
      return readValues(name, formulas.numbers(pin.at, [...path, 'at']), pin, path);
    }),
  ];
}

function readField(
  { element = 'P1', vector, test, regions, initial, exact }: WeakFormField,
  name: string,
): ProblemField {
  const read = (key: string, entry?: ByRegion<TensorFormula>) =>
    entry === undefined ? undefined : readDefinition(entry, ['fields', name, key]);
  return {
    element,
    vector,
    test,
    regions: regions?.map(String),
    initial: isEarlierResult(initial) ? initial : read('initial', initial),
    exact: read('exact', exact),
  };
}

function readOverlays({ overlays, fields, derived }: Omit<WeakForm, 'time'>): FormProblem['overlays'] {
  if (!overlays) return undefined;
  const vectors = [...Object.keys(fields).filter((name) => fields[name].vector), ...Object.keys(derived ?? {})];
  for (const [key, name] of Object.entries(overlays)) {
    if (vectors.some((other) => sameName(other, name))) continue;
    throw new InputError(unknownName('vector field', name, vectors), { path: ['overlays', key] });
  }
  return (written: readonly Field[]): Overlays =>
    mapValues(overlays, (name) => written.find((field) => sameName(field.name, name) && field.components > 1));
}

export function weakFormProblem(settings: Omit<WeakForm, 'time'>, environment: Environment): FormProblem {
  const { fields, definitions = {}, derived = {}, residual, quantities } = settings;
  return {
    fields: mapValues(fields, readField),
    definitions: mapValues(definitions, (entry, name) => readDefinition(entry, ['definitions', name])),
    residual: readIntegrals(residual, ['residual']),
    boundaryValues: Object.entries(fields).flatMap(([name, field]) =>
      readBoundaryValues(name, field, environment.formulas),
    ),
    quantities,
    derived: mapValues(derived, (entry, name) => readDefinition(entry, ['derived', name])),
    overlays: readOverlays(settings),
  };
}

export function start(settings: WeakForm, environment: Environment): Promise<Simulation> {
  return startFormProblem(weakFormProblem(settings, environment), settings, environment);
}

export function footprint({ fields, time }: WeakForm, dimension: number): Footprint {
  return matrixFootprint(dimension, Object.values(fields), time ? 1.8 : 1);
}
