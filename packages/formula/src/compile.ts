import { type Expression, fold } from './expression.ts';
import { OPERATIONS } from './operations.ts';
import { RUNTIME } from './runtime.ts';

/** Straight-line JavaScript: after `statements` have run, `values[i]` is the value of the i-th expression. */
export interface Code {
  readonly statements: string;
  readonly values: string[];
}

/**
 * Generates code that computes common subexpressions once. `access` gives the JavaScript that reads a variable.
 * Only that, numbers and our own templates reach the code: nothing that the user typed does.
 */
export function emit(expressions: readonly Expression[], access: (name: string) => string, prefix = 'e'): Code {
  const temporaries = new Map<string, string>();
  const values = expressions.map(
    fold<string>((node, operands) => {
      if (node.kind === 'constant') return node.value < 0 ? `(${node.value})` : String(node.value);
      const source = node.kind === 'variable' ? access(node.name) : OPERATIONS[node.operation].source(...operands);
      const temporary = temporaries.get(source) ?? `${prefix}${temporaries.size}`;
      temporaries.set(source, temporary);
      return temporary;
    }),
  );
  return { statements: Array.from(temporaries, ([source, name]) => `const ${name} = ${source};`).join('\n'), values };
}

/** Makes a function from a body that contains emitted code. `constants` are visible in the body by their keys. */
export function buildFunction<Signature>(
  parameters: readonly string[],
  body: string,
  constants: Readonly<Record<string, unknown>> = {},
): Signature {
  const source = `'use strict'; return function (${parameters.join(', ')}) {\n${body}\n};`;
  return new Function('runtime', ...Object.keys(constants), source)(RUNTIME, ...Object.values(constants));
}

function positionOf(name: string, variables: readonly string[]): number {
  if (!variables.includes(name)) throw new Error(`the variable ${name} has no value`);
  return variables.indexOf(name);
}

/** A function of the `variables`, in their order. */
export function compile(expression: Expression, variables: readonly string[]): (...values: number[]) => number {
  const { statements, values } = emit([expression], (name) => `a${positionOf(name, variables)}`);
  const parameters = variables.map((_, i) => `a${i}`);
  return buildFunction(parameters, `${statements}\nreturn ${values[0]};`);
}
