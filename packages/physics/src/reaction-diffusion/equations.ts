import { slopeName } from '@partita/assembly';
import { InputError, type KeyPath } from '@partita/diagnostics';
import {
  canonicalName,
  checkName,
  type Expression,
  type Formula,
  fold,
  substitute,
  variable,
  variablesOf,
  ZERO,
} from '@partita/formula';
import { cellsOfRegions, type Piecewise, readByRegion } from '../by-region.ts';
import { type Condition, readConditions } from '../conditions.ts';
import type { Environment } from '../simulation.ts';
import type { Diffusion, ReactingField } from './settings.ts';

/** The equation of one field with its formulas read, before any discretization. */
export interface Equation {
  /** The field's name as the user wrote it. */
  readonly label: string;
  /** Its variable in expressions. */
  readonly name: string;
  readonly path: KeyPath;
  /** 0 on the cells where the field lives and -1 on the others. Absent: it lives everywhere. */
  readonly within?: Int32Array;
  /** Each piece has one entry, or a tensor by rows. */
  readonly diffusion: Piecewise<readonly Expression[]>;
  /** Empty if there is none. */
  readonly velocity: readonly Expression[];
  readonly reaction: Piecewise<Expression>;
  /** On disjoint facets. Where two values meet at a vertex, the later holds. */
  readonly conditions: readonly Condition[];
  readonly exact?: Piecewise<Expression>;
}

function checkFieldNames(labels: readonly string[], { formulas }: Environment): void {
  if (labels.length === 0) throw new InputError('a model needs at least one field', { path: ['fields'] });
  const names = labels.map(canonicalName);
  labels.forEach((label, f) => {
    const path = ['fields', label];
    checkName(label, path);
    const other = formulas.parameters.has(names[f]) ? 'a parameter' : names.indexOf(names[f]) < f && 'another field';
    if (other) throw new InputError(`'${label}' is also the name of ${other}`, { path, atKey: true });
  });
}

/** A component of a velocity that may use the slopes of the fields along its own axis, such as `u_x`. */
function readWithSlopes(
  formula: Formula,
  path: KeyPath,
  axis: number,
  labels: string[],
  { mesh, formulas }: Environment,
): Expression {
  const names = labels.map(canonicalName);
  const slopes = names
    .map((name) => [`${name}_${'xyz'[axis]}`, variable(slopeName(name, axis))] as const)
    .filter(([name]) => !names.includes(name) && !formulas.parameters.has(name));
  const variables = [...labels, ...slopes.map(([name]) => name)];
  return substitute(
    formulas.formula(formula, path, { space: mesh.spaceDimension, time: true, variables, frozenNoise: true }),
    new Map(slopes),
  );
}

function readEquation(
  label: string,
  field: ReactingField,
  labels: string[],
  environment: Environment,
  hasSlopes: boolean,
): Equation {
  const { mesh, formulas } = environment;
  const space = mesh.spaceDimension;
  const path = ['fields', label];
  const within = field.regions && cellsOfRegions(mesh, field.regions, [...path, 'regions']);
  const scalar = (formula: Formula, at: KeyPath): Expression =>
    formulas.formula(formula, at, { space, time: true, variables: labels });
  const medium = (formula: Formula, at: KeyPath): Expression =>
    formulas.formula(formula, at, { space, time: true, variables: labels, frozenNoise: true });
  const perAxis = <Entry>(entries: readonly Entry[], at: KeyPath): readonly Entry[] => {
    if (entries.length === space) return entries;
    throw new InputError(`needs ${space} entries, one for each coordinate, but has ${entries.length}`, { path: at });
  };
  const vector = (entries: readonly Formula[], at: KeyPath): Expression[] =>
    perAxis(entries, at).map((entry, i) => medium(entry, [...at, i]));
  const tensorRow = (row: Formula | Formula[], i: number, at: KeyPath): Expression[] =>
    Array.isArray(row) ? vector(row, at) : Array.from({ length: space }, (_, k) => (k === i ? medium(row, at) : ZERO));
  const coefficient = (given: Diffusion, at: KeyPath): Expression[] =>
    Array.isArray(given)
      ? perAxis<Formula | Formula[]>(given, at).flatMap((row, i) => tensorRow(row, i, [...at, i]))
      : [medium(given, at)];
  const known = (formula: Formula, at: KeyPath): Expression => formulas.formula(formula, at, { space, time: true });
  const flow = (entries: readonly Formula[], at: KeyPath): Expression[] =>
    hasSlopes
      ? perAxis(entries, at).map((entry, i) => readWithSlopes(entry, [...at, i], i, labels, environment))
      : vector(entries, at);
  const { diffusion = 0, reaction = 0, velocity, boundary = {}, exact } = field;
  return {
    label,
    name: canonicalName(label),
    path,
    within,
    diffusion: readByRegion(diffusion, mesh, [...path, 'diffusion'], coefficient, { within }),
    velocity: velocity ? flow(velocity, [...path, 'velocity']) : [],
    reaction: readByRegion(reaction, mesh, [...path, 'reaction'], scalar, { within, otherwise: ZERO }),
    conditions: readConditions(boundary, mesh, [...path, 'boundary'], { value: known, flux: scalar }, within),
    exact: exact === undefined ? undefined : readByRegion(exact, mesh, [...path, 'exact'], known, { within }),
  };
}

/** Refuses a formula that uses a field where that does not live. */
function checkReach(equation: Equation, other: Equation): void {
  const { within } = other;
  if (!within || other === equation) return;
  const uses = (piece: Expression | readonly Expression[]): boolean => variablesOf(...[piece].flat()).has(other.name);
  const refuse = (path: KeyPath, advice: string): never => {
    throw new InputError(`uses '${other.label}' where that field does not live; ${advice}`, { path });
  };
  const { diffusion, reaction } = equation;
  const velocity = { pieces: [equation.velocity], pieceOfCell: equation.within };
  for (const [key, { pieces, pieceOfCell }] of Object.entries({ diffusion, reaction, velocity })) {
    const used = pieces.map(uses);
    if (within.some((mark, cell) => mark < 0 && used[pieceOfCell?.[cell] ?? 0])) {
      refuse([...equation.path, key], 'give it by region, or couple the fields by a flux on their interface');
    }
  }
  for (const { expression, cells, path } of equation.conditions) {
    const touches = (side: number): boolean => within[cells[side]] === 0;
    if (uses(expression) && cells.some((_, side) => side % 2 === 0 && !touches(side) && !touches(side + 1))) {
      refuse(path, 'name the interface between the two fields');
    }
  }
}

/** Refuses noise that is drawn anew at each time: however short a step is, its error estimate stays large. */
export function refuseNoise(equations: readonly Equation[]): void {
  const isNoisy = fold<boolean>(
    (node, operands) => (node.kind === 'apply' && node.operation === 'random') || operands.includes(true),
  );
  for (const { reaction, conditions, path } of equations) {
    const noisy = reaction.pieces.some(isNoisy)
      ? [...path, 'reaction']
      : conditions.find(({ expression }) => isNoisy(expression))?.path;
    if (!noisy) continue;
    const reason = "random() is drawn anew at each time here, which automatic steps cannot follow; give 'time.step'";
    throw new InputError(`${reason}, or for noise that stays, use a field with only 'initial: random()'`, {
      path: noisy,
    });
  }
}

export function readEquations(
  fields: Readonly<Record<string, ReactingField>>,
  environment: Environment,
  hasSlopes = false,
): Equation[] {
  const labels = Object.keys(fields);
  checkFieldNames(labels, environment);
  const equations = labels.map((label) => readEquation(label, fields[label], labels, environment, hasSlopes));
  for (const equation of equations) for (const other of equations) checkReach(equation, other);
  return equations;
}
