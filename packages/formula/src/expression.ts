import { OPERATIONS, type Operation } from './operations.ts';

/** A scalar formula whose names are resolved. It is plain data, so it can be sent to a worker; nodes may be shared. */
export type Expression =
  | { readonly kind: 'constant'; readonly value: number }
  | { readonly kind: 'variable'; readonly name: string }
  | { readonly kind: 'apply'; readonly operation: Operation; readonly operands: readonly Expression[] };

export function constant(value: number): Expression {
  return { kind: 'constant', value };
}

export function variable(name: string): Expression {
  return { kind: 'variable', name };
}

export const ZERO: Expression = constant(0);
export const ONE: Expression = constant(1);

/** The value, if the expression has no variables. */
export function constantValue(expression: Expression): number | undefined {
  return expression.kind === 'constant' ? expression.value : undefined;
}

export function isZero(expression: Expression): boolean {
  return constantValue(expression) === 0;
}

const LARGEST_UNROLLED_POWER = 16;

/** By repeated squaring, which is many times faster than `Math.pow`. */
function integerPower(base: Expression, exponent: number): Expression {
  if (exponent < 0) return apply('/', ONE, integerPower(base, -exponent));
  if (exponent === 0) return ONE;
  const root = integerPower(base, exponent >> 1);
  const square = apply('*', root, root);
  return exponent % 2 === 0 ? square : apply('*', square, base);
}

/** The x of -x. */
function negated(expression: Expression): Expression | undefined {
  return expression.kind === 'apply' && expression.operation === 'negate' ? expression.operands[0] : undefined;
}

/** Moves the sign of a factor outwards, where a sum or a number absorbs it. Rounding does not depend on signs. */
function signedProduct(a: Expression, b: Expression): Expression | undefined {
  if (constantValue(a) === -1) return apply('negate', b);
  const inner = negated(b);
  if (!inner) return undefined;
  return a.kind === 'constant' ? apply('*', constant(-a.value), inner) : apply('negate', apply('*', a, inner));
}

/** The identities that keep derivatives small. */
function simplified(operation: Operation, operands: readonly Expression[]): Expression | undefined {
  const [a, b, c] = operands;
  const [first, second] = operands.map(constantValue);
  switch (operation) {
    case '+':
      if (first === 0 || second === 0) return first === 0 ? b : a;
      if (negated(b)) return apply('-', a, apply('negate', b));
      return negated(a) && apply('-', b, apply('negate', a));
    case '-':
      if (first === 0 || second === 0) return second === 0 ? a : apply('negate', b);
      return negated(b) && apply('+', a, apply('negate', b));
    case '*':
      if (first === 0 || second === 0) return ZERO;
      if (first === 1 || second === 1) return first === 1 ? b : a;
      return signedProduct(a, b) ?? signedProduct(b, a);
    case '/':
      return first === 0 || second === 1 ? a : undefined;
    case '^':
      if (second === undefined || !Number.isInteger(second)) return undefined;
      return Math.abs(second) <= LARGEST_UNROLLED_POWER ? integerPower(a, second) : undefined;
    case 'negate':
      return negated(a);
    case 'if':
      if (first !== undefined) return first ? b : c;
      return second !== undefined && second === constantValue(c) ? b : undefined;
    default:
      return undefined;
  }
}

/** Builds a node, folding constants and dropping neutral operands. */
export function apply(operation: Operation, ...operands: Expression[]): Expression {
  const values = operands.map(constantValue);
  if (values.every((value) => value !== undefined)) return constant(OPERATIONS[operation].evaluate(...values));
  return simplified(operation, operands) ?? { kind: 'apply', operation, operands };
}

export function sum(terms: readonly Expression[]): Expression {
  return terms.reduce((total, term) => apply('+', total, term), ZERO);
}

export function product(...factors: Expression[]): Expression {
  return factors.reduce((total, factor) => apply('*', total, factor), ONE);
}

export function dot(a: readonly Expression[], b: readonly Expression[]): Expression {
  return sum(a.map((entry, i) => product(entry, b[i])));
}

/** A bottom-up map over expressions that visits each shared node once. */
export function fold<Result>(visit: (node: Expression, operands: Result[]) => Result): (root: Expression) => Result {
  const known = new Map<Expression, Result>();
  const walk = (node: Expression): Result => {
    if (!known.has(node)) known.set(node, visit(node, node.kind === 'apply' ? node.operands.map(walk) : []));
    return known.get(node) as Result;
  };
  return walk;
}

export function substitute(expression: Expression, replacements: ReadonlyMap<string, Expression>): Expression {
  return fold<Expression>((node, operands) => {
    if (node.kind === 'apply') return apply(node.operation, ...operands);
    return (node.kind === 'variable' && replacements.get(node.name)) || node;
  })(expression);
}

export function variablesOf(...expressions: Expression[]): Set<string> {
  const names = new Set<string>();
  expressions.forEach(fold((node) => node.kind === 'variable' && names.add(node.name)));
  return names;
}

export function dependsOn(expression: Expression, names: readonly string[]): boolean {
  const used = variablesOf(expression);
  return names.some((name) => used.has(name));
}

/**
 * Whether the expression is a sum of the variables `names` times factors free of them, plus a term free of them. Constant
 * derivatives do not prove this: those of `floor(u)` and `if(u > 1, 0, 1)` are zero.
 */
export function isAffine(expression: Expression, names: readonly string[]): boolean {
  const degree = fold<number>((node, degrees) => {
    if (node.kind !== 'apply') return node.kind === 'variable' && names.includes(node.name) ? 1 : 0;
    const highest = Math.max(...degrees);
    if (highest === 0 || ['+', '-', 'negate'].includes(node.operation)) return highest;
    if (node.operation === '*') return degrees[0] + degrees[1];
    const passes = (node.operation === '/' && degrees[1] === 0) || (node.operation === 'if' && degrees[0] === 0);
    return passes ? highest : Number.POSITIVE_INFINITY;
  });
  return degree(expression) <= 1;
}
