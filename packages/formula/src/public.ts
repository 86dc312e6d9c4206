export { compileFormula, type FormulaFunction } from './function.ts';
