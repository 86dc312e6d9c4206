import { InputError, unknownName } from '@partita/diagnostics';
import { apply, constant, type Expression, variable, ZERO } from './expression.ts';
import { FUNCTIONS, OPERATIONS, type Operation } from './operations.ts';
import { parse, type Syntax } from './parse.ts';

/**
 * The variables that stand for position and time. They are not valid names in a formula, so a user's own `x` or `t`
 * can take the place of the built-in one without being confused with it.
 */
export const COORDINATES = ['@x', '@y', '@z'] as const;
export const TIME = '@t';

/** The names of position, for a scope; coordinates beyond `dimension` are zero. */
export function positionNames(dimension: number): [string, Expression][] {
  return COORDINATES.map((name, axis) => [name.slice(1), axis < dimension ? variable(name) : ZERO]);
}

/** What the names in a formula mean. */
export interface Scope {
  /** By canonical name. These win over the built-in constants and functions. */
  readonly names: ReadonlyMap<string, Expression>;
  /** Gives `random()` its meaning, from the offset of the call. Without it, the formula may not be random. */
  readonly random?: (offset: number) => Expression;
}

const CONSTANTS: ReadonlyMap<string, Expression> = new Map([
  ['pi', constant(Math.PI)],
  ['π', constant(Math.PI)],
  ['e', constant(Math.E)],
]);

const CALLABLE = new Map<string, Operation>([
  ...Object.keys(FUNCTIONS).map((name): [string, Operation] => [name, name as Operation]),
  ['ln', 'log'],
  ['pow', '^'],
]);

/** The meaning of a name; `others` are further valid names to suggest if it has none. */
export function bindName(name: string, offset: number, scope: Scope, others: Iterable<string> = []): Expression {
  const meaning = scope.names.get(name) ?? CONSTANTS.get(name);
  if (meaning) return meaning;
  if (CALLABLE.has(name)) throw new InputError(`'${name}' is a function: write ${name}(...)`, { offset });
  throw new InputError(unknownName('name', name, [...others, ...scope.names.keys(), 'pi']), { offset });
}

/** The meaning of a call of a built-in function; `others` are further valid functions to suggest. */
export function bindCall(
  name: string,
  operands: Expression[],
  offset: number,
  scope: Scope,
  others: Iterable<string> = [],
): Expression {
  const fail = (reason: string): never => {
    throw new InputError(reason, { offset });
  };
  if (scope.names.has(name)) fail(`'${name}' is a value here, not a function; a product needs its '*'`);
  if (name === 'random') {
    if (operands.length > 0) fail('random() takes no arguments');
    return scope.random?.(offset) ?? fail('random() cannot be used here');
  }
  const operation = CALLABLE.get(name) ?? fail(unknownName('function', name, [...others, ...CALLABLE.keys()]));
  const { arity } = OPERATIONS[operation];
  if (arity === undefined ? operands.length < 2 : operands.length !== arity) {
    fail(`${name} takes ${arity ?? 'at least 2'} argument${arity === 1 ? '' : 's'}, not ${operands.length}`);
  }
  return apply(operation, ...operands);
}

/** Resolves the names of a scalar formula. */
export function bind(syntax: Syntax, scope: Scope): Expression {
  const bindAll = (operands: readonly Syntax[]): Expression[] => operands.map((operand) => bind(operand, scope));
  switch (syntax.kind) {
    case 'number':
      return constant(syntax.value);
    case 'name':
      return bindName(syntax.name, syntax.offset, scope);
    case 'operator':
      return apply(syntax.operator, ...bindAll(syntax.operands));
    case 'call':
      return bindCall(syntax.name, bindAll(syntax.operands), syntax.offset, scope);
    default:
      throw new InputError('a single value is needed here; to group terms, use round brackets', {
        offset: syntax.offset,
      });
  }
}

/** Reads a number or the text of a scalar formula. */
export function readFormula(formula: number | string, scope: Scope): Expression {
  return typeof formula === 'number' ? constant(formula) : bind(parse(formula), scope);
}
