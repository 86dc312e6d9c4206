import { type BoundaryValue, type Integral, isPointGroup, readIntegrals } from '@partita/assembly';
import { InputError, type KeyPath, unknownName } from '@partita/diagnostics';
import type { FormulaContext } from '@partita/formula';
import { type Mesh, sameName } from '@partita/mesh';
import { type Footprint, matrixFootprint } from '../footprint.ts';
import type { Field, Overlays } from '../frame.ts';
import type { Environment, Simulation } from '../simulation.ts';
import {
  AXES,
  type FormProblem,
  mapValues,
  type ProblemField,
  readDefinitions,
  readFieldValues,
  startFormProblem,
} from './core/index.ts';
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
  const open = Object.keys(boundary).filter((on) => on !== 'all' && boundary[on].flux !== undefined);
  return [
    ...Object.entries(boundary).flatMap(([on, { flux, ...given }]) => {
      const path = ['fields', name, 'boundary', on];
      if (flux === undefined) {
        return readValues(name, on, given, path).map((value) => (on === 'all' ? { ...value, except: open } : value));
      }
      if (given.value !== undefined) throw new InputError("takes a 'value' or a 'flux', but not both", { path });
      return AXES.some((axis) => given[axis] !== undefined) ? readValues(name, on, given, path) : [];
    }),
    ...pins.flatMap((pin, i) => {
      const path = ['fields', name, 'pins', i];
      return readValues(name, formulas.numbers(pin.at, [...path, 'at']), pin, path);
    }),
  ];
}

/** The terms of the residual for a field's fluxes. That on `all` yields to every named boundary. */
function fluxTerms(name: string, { boundary = {}, vector }: WeakFormField, mesh: Mesh): Integral[] {
  const named = Object.keys(boundary).filter((on) => on !== 'all' && !isPointGroup(mesh, on));
  return Object.entries(boundary).flatMap(([on, { flux }]): Integral[] => {
    if (flux === undefined) return [];
    const path = ['fields', name, 'boundary', on];
    return [
      {
        over: { kind: 'boundary', name: on, except: on === 'all' ? named : undefined },
        formula: vector ? '-dot(flux, test(f))' : '-flux*test(f)',
        where: { flux: { formula: flux, path: [...path, 'flux'] }, f: { formula: name, path } },
        path,
      },
    ];
  });
}

function readField(field: WeakFormField, name: string): ProblemField {
  const { element = 'P1', vector, test, regions } = field;
  return { element, vector, test, regions: regions?.map(String), ...readFieldValues(field, ['fields', name]) };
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
    definitions: readDefinitions(definitions, 'definitions'),
    residual: [
      ...readIntegrals(residual, ['residual']),
      ...Object.entries(fields).flatMap(([name, field]) => fluxTerms(name, field, environment.mesh)),
    ],
    boundaryValues: Object.entries(fields).flatMap(([name, field]) =>
      readBoundaryValues(name, field, environment.formulas),
    ),
    quantities,
    derived: readDefinitions(derived, 'derived'),
    overlays: readOverlays(settings),
  };
}

export function start(settings: WeakForm, environment: Environment): Promise<Simulation> {
  return startFormProblem(weakFormProblem(settings, environment), settings, environment);
}

export function footprint({ fields, time }: WeakForm, dimension: number): Footprint {
  return matrixFootprint(dimension, Object.values(fields), time ? 1.8 : 1);
}
