import { formatNumber, InputError, type KeyPath, locating } from '@partita/diagnostics';
import { bind, positionNames, readFormula, type Scope, TIME } from './bind.ts';
import { apply, constant, constantValue, type Expression, variable, ZERO } from './expression.ts';
import { parse, type Syntax } from './parse.ts';
import { canonicalName, isName } from './tokens.ts';

/** A number, or the text of a formula such as `1/400` or `exp(-x^2)`. */
export type Formula = number | string;

/** What a formula may depend on, besides the parameters. */
export interface Dependencies {
  /** The number of coordinates; without it, the formula may not depend on position. */
  readonly space?: number;
  readonly time?: boolean;
  /** Whether `random()` keeps its value at a point for all time, as in a disordered medium. */
  readonly frozenNoise?: boolean;
  /** The user's further names, such as fields. Each becomes the variable of its canonical name. */
  readonly variables?: readonly string[];
}

/** Refuses a name that formulas could not refer to. */
export function checkName(name: string, path: KeyPath): void {
  if (isName(name)) return;
  const rule = 'a name starts with a letter, and goes on with letters, digits and underscores';
  throw new InputError(`'${name}' cannot be used in formulas: ${rule}`, { path, atKey: true });
}

function namesIn(syntax: Syntax): string[] {
  if (syntax.kind === 'name') return [syntax.name];
  return 'operands' in syntax ? syntax.operands.flatMap(namesIn) : [];
}

/** Evaluates parameters that may use each other in any order. */
function evaluateParameters(definitions: Readonly<Record<string, Formula>>): Map<string, Expression> {
  const keys = new Map(Object.keys(definitions).map((key) => [canonicalName(key), key]));
  const names = new Map([...keys.keys()].map((name) => [name, ZERO]));
  const done = new Set<string>();
  const evaluate = (name: string, waiting: readonly string[]): void => {
    const key = keys.get(name);
    if (key === undefined || done.has(name)) return;
    const path = ['parameters', key];
    checkName(key, path);
    if (waiting.includes(name)) {
      const circle = [...waiting.slice(waiting.indexOf(name)), name].join(' -> ');
      throw new InputError(`the parameter is defined by itself: ${circle}`, { path });
    }
    const syntax = locating({ path }, () => parse(String(definitions[key])));
    for (const other of namesIn(syntax)) evaluate(other, [...waiting, name]);
    names.set(
      name,
      constant(
        finite(
          locating({ path }, () => bind(syntax, { names })),
          path,
        ),
      ),
    );
    done.add(name);
  };
  for (const name of keys.keys()) evaluate(name, []);
  return names;
}

function finite(expression: Expression, path: KeyPath): number {
  const value = constantValue(expression) ?? Number.NaN;
  if (!Number.isFinite(value)) throw new InputError(`the value is ${value}, not a finite number`, { path });
  return value;
}

/** FNV-1a. */
export function hashText(text: string): number {
  let hash = 0x811c9dc5;
  for (let i = 0; i < text.length; i++) hash = Math.imul(hash ^ text.charCodeAt(i), 0x01000193);
  return hash >>> 0;
}

/** Reads the numbers and formulas of one model. Each method takes the entry's `path`, which its errors carry. */
export class FormulaContext {
  readonly parameters: ReadonlyMap<string, Expression>;

  constructor(
    parameters: Readonly<Record<string, Formula>> = {},
    private readonly seed = 0,
  ) {
    this.parameters = evaluateParameters(parameters);
  }

  /** The names that the entry at `path` may use. Each `random()` in a model draws from a stream of its own. */
  scope(path: KeyPath, { space, time, frozenNoise, variables = [] }: Dependencies = {}): Scope {
    const position = space === undefined ? [] : positionNames(space);
    const now = time ? variable(TIME) : ZERO;
    const names = new Map([
      ...position,
      ...(time ? [['t', now] as const] : []),
      ...this.parameters,
      ...variables.map(canonicalName).map((name) => [name, variable(name)] as const),
    ]);
    if (space === undefined) return { names };
    const offsets: number[] = [];
    const random = (offset: number): Expression => {
      if (!offsets.includes(offset)) offsets.push(offset);
      const stream = hashText(canonicalName(JSON.stringify([this.seed, path, offsets.indexOf(offset)])));
      return apply(
        'random',
        constant(stream),
        ...position.map(([, coordinate]) => coordinate),
        frozenNoise ? ZERO : now,
      );
    };
    return { names, random };
  }

  formula(formula: Formula, path: KeyPath, dependencies: Dependencies): Expression {
    const expression = locating({ path }, () => readFormula(formula, this.scope(path, dependencies)));
    if (expression.kind === 'constant') finite(expression, path);
    return expression;
  }

  /** A finite number. */
  number(formula: Formula, path: KeyPath): number {
    return finite(this.formula(formula, path, {}), path);
  }

  numbers(formulas: readonly Formula[], path: KeyPath): number[] {
    return formulas.map((formula, i) => this.number(formula, [...path, i]));
  }

  /** A point or a vector in a space of `size` dimensions. */
  vector(formulas: readonly Formula[], path: KeyPath, size: number): number[] {
    if (formulas.length !== size)
      throw new InputError(`needs ${size} coordinates, but has ${formulas.length}`, { path });
    return this.numbers(formulas, path);
  }

  positive(formula: Formula, path: KeyPath): number {
    const value = this.number(formula, path);
    if (value <= 0) throw new InputError(`must be positive, but is ${formatNumber(value)}`, { path });
    return value;
  }

  integer(formula: Formula, path: KeyPath, least = 1): number {
    const value = this.number(formula, path);
    const whole = Math.round(value);
    if (Math.abs(value - whole) > 1e-9 || whole < least) {
      throw new InputError(`must be a whole number, at least ${least}, but is ${formatNumber(value, 10)}`, { path });
    }
    return whole;
  }

  /** An entry that may be left out. */
  optional(kind: 'number' | 'positive' | 'integer', formula: Formula | undefined, path: KeyPath): number | undefined {
    return formula === undefined ? undefined : this[kind](formula, path);
  }
}
