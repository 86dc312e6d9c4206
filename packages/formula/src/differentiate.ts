import { apply, constant, type Expression, fold, isZero, ONE, product, sum, ZERO } from './expression.ts';
import type { Operation } from './operations.ts';

const square = (a: Expression): Expression => product(a, a);
const inverse = (a: Expression): Expression => apply('/', ONE, a);
const inverseRoot = (a: Expression): Expression => inverse(apply('sqrt', a));

/** The derivative of each smooth function of one operand, from its operand `a` and its value `f`. */
const SLOPES: Partial<Record<Operation, (a: Expression, f: Expression) => Expression>> = {
  negate: () => constant(-1),
  sin: (a) => apply('cos', a),
  cos: (a) => apply('negate', apply('sin', a)),
  tan: (_, f) => apply('+', ONE, square(f)),
  asin: (a) => inverseRoot(apply('-', ONE, square(a))),
  acos: (a) => apply('negate', inverseRoot(apply('-', ONE, square(a)))),
  atan: (a) => inverse(apply('+', ONE, square(a))),
  sinh: (a) => apply('cosh', a),
  cosh: (a) => apply('sinh', a),
  tanh: (_, f) => apply('-', ONE, square(f)),
  asinh: (a) => inverseRoot(apply('+', square(a), ONE)),
  acosh: (a) => inverseRoot(apply('-', square(a), ONE)),
  atanh: (a) => inverse(apply('-', ONE, square(a))),
  exp: (_, f) => f,
  log: (a) => inverse(a),
  log10: (a) => apply('/', constant(Math.LOG10E), a),
  log2: (a) => apply('/', constant(Math.LOG2E), a),
  sqrt: (_, f) => apply('/', constant(0.5), f),
  cbrt: (_, f) => apply('/', constant(1 / 3), square(f)),
  abs: (a) => apply('sign', a),
  erf: (a) => product(constant(2 / Math.sqrt(Math.PI)), apply('exp', apply('negate', square(a)))),
};

function chainRule(f: Expression & { kind: 'apply' }, slopes: Expression[]): Expression {
  const [a, b] = f.operands;
  const [da, db, dc] = slopes;
  switch (f.operation) {
    case '+':
    case '-':
      return apply(f.operation, da, db);
    case '*':
      return apply('+', product(da, b), product(a, db));
    case '/':
      return apply('/', apply('-', da, product(f, db)), b);
    case '^':
      return apply('+', product(b, apply('^', a, apply('-', b, ONE)), da), product(db, f, apply('log', a)));
    case 'atan2':
      return apply('/', apply('-', product(b, da), product(a, db)), apply('+', square(a), square(b)));
    case 'hypot':
      return apply('/', sum(f.operands.map((operand, i) => product(operand, slopes[i]))), f);
    case 'mod':
      return apply('-', da, product(db, apply('floor', apply('/', a, b))));
    case 'min':
    case 'max':
      return slopes.reduceRight((rest, slope, i) => apply('if', apply('==', f.operands[i], f), slope, rest));
    case 'if':
      return apply('if', a, db, dc);
    default:
      // What has no slope here is piecewise constant: comparisons, rounding, noise.
      return product(SLOPES[f.operation]?.(a, f) ?? ZERO, da);
  }
}

/** The partial derivative with respect to the variable `name`. */
export function differentiate(expression: Expression, name: string): Expression {
  return fold<Expression>((node, slopes) => {
    if (node.kind === 'variable') return node.name === name ? ONE : ZERO;
    return node.kind === 'constant' || slopes.every(isZero) ? ZERO : chainRule(node, slopes);
  })(expression);
}
