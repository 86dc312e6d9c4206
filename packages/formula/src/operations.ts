import { RUNTIME } from './runtime.ts';

interface Definition {
  /** The number of operands; a function without it takes two or more. */
  readonly arity?: number;
  readonly evaluate: (...operands: number[]) => number;
  /** JavaScript for the same value, from the operands' JavaScript. */
  readonly source: (...operands: string[]) => string;
}

function infix(symbol: string, evaluate: Definition['evaluate']): Definition {
  return { arity: 2, evaluate, source: (a, b) => `${a} ${symbol} ${b}` };
}

function predicate(symbol: string, test: (a: number, b: number) => boolean): Definition {
  return { arity: 2, evaluate: (a, b) => (test(a, b) ? 1 : 0), source: (a, b) => `${a} ${symbol} ${b} ? 1 : 0` };
}

function fromMath(evaluate: Definition['evaluate'], arity: number | undefined = evaluate.length): Definition {
  return { arity, evaluate, source: (...operands) => `Math.${evaluate.name}(${operands.join(', ')})` };
}

function fromRuntime(name: keyof typeof RUNTIME): Definition {
  const evaluate: Definition['evaluate'] = RUNTIME[name];
  return { arity: evaluate.length, evaluate, source: (...operands) => `runtime.${name}(${operands.join(', ')})` };
}

const OPERATORS = {
  '+': infix('+', (a, b) => a + b),
  '-': infix('-', (a, b) => a - b),
  '*': infix('*', (a, b) => a * b),
  '/': infix('/', (a, b) => a / b),
  '^': fromMath(Math.pow),
  '<': predicate('<', (a, b) => a < b),
  '<=': predicate('<=', (a, b) => a <= b),
  '>': predicate('>', (a, b) => a > b),
  '>=': predicate('>=', (a, b) => a >= b),
  '==': predicate('===', (a, b) => a === b),
  '!=': predicate('!==', (a, b) => a !== b),
  '&&': predicate('&&', (a, b) => Boolean(a && b)),
  '||': predicate('||', (a, b) => Boolean(a || b)),
  '!': { arity: 1, evaluate: (a) => (a ? 0 : 1), source: (a) => `${a} ? 0 : 1` },
  negate: { arity: 1, evaluate: (a) => -a, source: (a) => `-${a}` },
} satisfies Record<string, Definition>;

/** The functions that users call by name. */
export const FUNCTIONS = {
  sin: fromMath(Math.sin),
  cos: fromMath(Math.cos),
  tan: fromMath(Math.tan),
  asin: fromMath(Math.asin),
  acos: fromMath(Math.acos),
  atan: fromMath(Math.atan),
  atan2: fromMath(Math.atan2),
  sinh: fromMath(Math.sinh),
  cosh: fromMath(Math.cosh),
  tanh: fromMath(Math.tanh),
  asinh: fromMath(Math.asinh),
  acosh: fromMath(Math.acosh),
  atanh: fromMath(Math.atanh),
  exp: fromMath(Math.exp),
  log: fromMath(Math.log),
  log10: fromMath(Math.log10),
  log2: fromMath(Math.log2),
  sqrt: fromMath(Math.sqrt),
  cbrt: fromMath(Math.cbrt),
  abs: fromMath(Math.abs),
  sign: fromMath(Math.sign),
  floor: fromMath(Math.floor),
  ceil: fromMath(Math.ceil),
  round: fromMath(Math.round),
  min: { ...fromMath(Math.min), arity: undefined },
  max: { ...fromMath(Math.max), arity: undefined },
  hypot: { ...fromMath(Math.hypot), arity: undefined },
  erf: fromRuntime('erf'),
  mod: fromRuntime('mod'),
  random: fromRuntime('random'),
  if: { arity: 3, evaluate: (c, a, b) => (c ? a : b), source: (c, a, b) => `${c} ? ${a} : ${b}` },
} satisfies Record<string, Definition>;

export type Operation = keyof typeof OPERATORS | keyof typeof FUNCTIONS;

export const OPERATIONS: Readonly<Record<Operation, Definition>> = { ...OPERATORS, ...FUNCTIONS };
