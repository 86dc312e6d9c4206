export { bind, bindCall, bindName, COORDINATES, type Scope, TIME } from './bind.ts';
export { buildFunction, type Code, compile, emit } from './compile.ts';
export { checkName, type Formula, FormulaContext, hashText } from './context.ts';
export { differentiate } from './differentiate.ts';
export * from './expression.ts';
export { parse, type Syntax } from './parse.ts';
export { canonicalName } from './tokens.ts';
