import {
  type BoundaryValue,
  type Definition,
  type FieldDeclaration,
  type Form,
  type FormSpaceOptions,
  readDefinition,
  type TensorFormula,
} from '@partita/assembly';
import { InputError, type KeyPath } from '@partita/diagnostics';
import type { Resumable } from '@partita/integrators';
import type { LinearSolver } from '@partita/linalg';
import type { ByRegion } from '../../by-region.ts';
import { type EarlierResult, isEarlierResult } from '../../earlier-result.ts';
import type { Field, Overlays } from '../../frame.ts';
import type { OwnQuantity, Quantity } from './quantities.ts';
import type { FormSystem } from './system.ts';

export interface ProblemField extends FieldDeclaration {
  /** It may use the fields that are listed before this one. Default: zero. */
  readonly initial?: Definition | EarlierResult;
  readonly exact?: Definition;
  /** Whether it is only a solver's memory, which results leave out. */
  readonly internal?: boolean;
}

/** How the linear systems of Newton's method are solved. It saves whatever its solvers remember of earlier steps. */
export interface Linearization extends Partial<Resumable> {
  /**
   * A solver for dR/du + shift dR/du' at `x` and `rate`; a steady problem has no shift. The right-hand sides are zero
   * at prescribed values, and the solutions must be so too.
   */
  linearize(x: Float64Array, rate: Float64Array, shift: number): Pick<LinearSolver, 'solve'>;
  /** Whether one solve gives the solution, because the residual is linear and the solver exact. */
  readonly solvesAtOnce?: boolean;
  /** Announces a time step from `x`; coefficients that follow the state are set here. */
  beginStep?(t: number, dt: number, x: Float64Array): void;
  /** Tells that a steady problem or a stage is solved. */
  endSolve?(): void;
  /** Entries for the summary's `solver`. */
  details?(): Record<string, number | string>;
  release?(): void;
}

/** It is called when the first solve needs it. */
export type Strategy = (system: FormSystem) => Linearization;

/** Equations in the language of forms, with what to report of them. It names no mesh, so it survives refinement. */
export interface FormProblem extends Pick<FormSpaceOptions, 'coefficients' | 'scalars' | 'definitions' | 'curved'> {
  readonly fields: Readonly<Record<string, ProblemField>>;
  readonly residual: Form;
  readonly boundaryValues?: readonly BoundaryValue[];
  /** Default: `wholeJacobian`. */
  readonly strategy?: Strategy;
  /** Errors point at `quantities.NAME`. */
  readonly quantities?: Readonly<Record<string, Quantity | OwnQuantity>>;
  /** Further fields for frames. */
  readonly derived?: Readonly<Record<string, Definition>>;
  readonly overlays?: (fields: readonly Field[]) => Overlays;
}

export function mapValues<From, To>(
  record: Readonly<Record<string, From>>,
  change: (value: From, key: string) => To,
): Record<string, To> {
  return Object.fromEntries(Object.entries(record).map(([key, value]) => [key, change(value, key)]));
}

/** Reads the named formulas under a key of the model. */
export function readDefinitions(
  entries: Readonly<Record<string, ByRegion<TensorFormula>>>,
  key: 'definitions' | 'derived',
): Record<string, Definition> {
  return mapValues(entries, (entry, name) => readDefinition(entry, [key, name]));
}

/** Reads a term that is zero in the regions that it leaves out. */
export function readOrZero(entry: ByRegion<TensorFormula>, path: KeyPath, shape: readonly number[]): Definition {
  const isByRegion = typeof entry === 'object' && !Array.isArray(entry);
  return readDefinition(isByRegion ? { default: 0, ...entry } : entry, path, shape);
}

/** Reads the keys `initial` and `exact` of the field at `path`. */
export function readFieldValues(
  { initial, exact }: { initial?: ByRegion<TensorFormula> | EarlierResult; exact?: ByRegion<TensorFormula> },
  path: KeyPath,
): Pick<ProblemField, 'initial' | 'exact'> {
  const read = (key: string, entry?: ByRegion<TensorFormula>): Definition | undefined =>
    entry === undefined ? undefined : readDefinition(entry, [...path, key]);
  return { initial: isEarlierResult(initial) ? initial : read('initial', initial), exact: read('exact', exact) };
}

/** Refuses an entry under `key` whose name is among a physics' `own`. */
export function checkNamesFree(key: string, given: object, own: readonly string[], finding = 'exists already'): void {
  const taken = Object.keys(given).find((name) => own.includes(name));
  if (taken === undefined) return;
  throw new InputError(`'${taken}' ${finding}; choose another name`, { path: [key, taken], atKey: true });
}
