// What can be told about an integrand without a mesh.
import { InputError } from '@partita/diagnostics';
import { type Expression, fold, isZero } from '@partita/formula';
import { type Atom, dependence, parseAtom } from './atoms.ts';

export const UNTESTED_TERM = 'every term of a residual needs a test function as a factor';

/** Makes a function that tells whether an expression has test functions, and throws unless it is linear in them. */
export function testLinearity(): (root: Expression) => boolean {
  return fold<boolean>((node, tested) => {
    if (node.kind !== 'apply') return node.kind === 'variable' && parseAtom(node.name)?.kind === 'test';
    if (!tested.includes(true)) return false;
    const { operation, operands } = node;
    if (operation === '+' || operation === '-' || (operation === 'if' && !tested[0])) {
      const first = operation === 'if' ? 1 : 0;
      if (operands.every((operand, i) => i < first || tested[i] || isZero(operand))) return true;
      throw new InputError(`${UNTESTED_TERM}, but one side of this '${operation}' has none`);
    }
    if (operation === 'negate' || (operation === '*' && tested[0] !== tested[1])) return true;
    if (operation === '/' && !tested[1]) return true;
    const cause = operation === '*' ? 'two of them are multiplied' : `one is inside '${operation}'`;
    throw new InputError(`a residual must be linear in the test functions, but here ${cause}`);
  });
}

/** The polynomial degree on a straight cell. Any other function counts as two degrees more than its argument. */
export function estimateDegree(expression: Expression, degreeOf: (atom: Atom) => number): number {
  return fold<number>((node, degrees) => {
    if (node.kind === 'constant') return 0;
    if (node.kind === 'variable') {
      const part = parseAtom(node.name);
      return part ? Math.max(0, degreeOf(part) - part.axes.length) : 0;
    }
    if (node.operation === '*' || node.operation === '/') return degrees[0] + degrees[1];
    const highest = Math.max(...degrees);
    return highest === 0 || ['+', '-', 'negate', 'if'].includes(node.operation) ? highest : highest + 2;
  })(expression);
}

/** Whether it is a polynomial in position and the fields, on each cell. */
export function isPolynomial(expression: Expression): boolean {
  const varies = dependence((name) => ['position', 'value', 'rate', 'test'].includes(parseAtom(name)?.kind ?? ''));
  return fold<boolean>((node, operands) => {
    if (node.kind !== 'apply' || !varies(node)) return true;
    const keeps =
      node.operation === '/' ? !varies(node.operands[1]) : ['+', '-', '*', 'negate'].includes(node.operation);
    return keeps && !operands.includes(false);
  })(expression);
}

const PRIME = 2n ** 127n - 1n;

function scramble(text: string): bigint {
  let hash = 0x9e3779b97f4a7c15f39cc0605cedc835n;
  for (let i = 0; i < text.length; i++) hash = (hash + BigInt(text.charCodeAt(i))) ** 3n % PRIME;
  return hash;
}

/** A finite number is an integer times a power of two, and 2^127 is 1 modulo the prime. */
function residue(value: number): bigint {
  if (!Number.isFinite(value)) return scramble(String(value));
  let halvings = 0;
  let whole = value;
  for (; !Number.isInteger(whole); whole *= 2) halvings++;
  return (BigInt(whole) << BigInt(127 - (halvings % 127))) % PRIME;
}

/**
 * Makes a function that evaluates expressions at one arbitrary point of a prime field, with all but arithmetic left
 * uninterpreted. Equal results mean equal expressions, however their sums and products are arranged (Schwartz, 1980).
 */
export function fingerprinter(): (root: Expression) => bigint {
  const evaluate = (node: Expression, operands: bigint[]): bigint => {
    if (node.kind !== 'apply') return node.kind === 'constant' ? residue(node.value) : scramble(node.name);
    const [a, b] = operands;
    if (node.operation === '+') return a + b;
    if (node.operation === '-') return a - b;
    if (node.operation === '*') return a * b;
    if (node.operation === '/') return a * scramble(`1/${b}`);
    return node.operation === 'negate' ? -a : scramble(`${node.operation}(${operands})`);
  };
  return fold<bigint>((node, operands) => ((evaluate(node, operands) % PRIME) + PRIME) % PRIME);
}
