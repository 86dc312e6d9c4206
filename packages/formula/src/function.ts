import { compile } from './compile.ts';
import { FormulaContext } from './context.ts';
import { differentiate } from './differentiate.ts';
import type { Expression } from './expression.ts';
import { canonicalName } from './tokens.ts';

/** A compiled formula, called with the values of its variables in their order. */
export interface FormulaFunction {
  (...values: number[]): number;
  /** The partial derivative, found symbolically. */
  derivative(variable: string): FormulaFunction;
}

/**
 * Compiles a formula in the language of model files.
 * @example compileFormula('a*x^2', ['x'], { a: 3 }).derivative('x')(2) // 12
 */
export function compileFormula(
  formula: string,
  variables: readonly string[],
  parameters: Readonly<Record<string, number | string>> = {},
): FormulaFunction {
  const names = variables.map(canonicalName);
  const wrap = (expression: Expression): FormulaFunction =>
    Object.assign(compile(expression, names), {
      derivative: (name: string) => wrap(differentiate(expression, canonicalName(name))),
    });
  return wrap(new FormulaContext(parameters).formula(formula, [], { variables }));
}
