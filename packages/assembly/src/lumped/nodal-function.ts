import { formatNumber, formatPoint, type KeyPath, NumericalError } from '@partita/diagnostics';
import { buildFunction, COORDINATES, type Expression, emit, TIME, variable } from '@partita/formula';
import type { Nodes } from './problem.ts';

/** The value of a formula at a node. The fields that it names are read from `values`, from the entry `first` on. */
export type NodalFunction = (node: number, t: number, values?: Float64Array, first?: number) => number;

/** What a formula at a node can read, besides position and time. */
export interface NodalInputs {
  /** The fields, in the order in which they are stored at a node. */
  readonly names?: readonly string[];
  /** Arrays with a number for each node; see `shareVariable`. */
  readonly shares?: readonly Float64Array[];
}

const SHARE = '@share';

/** The variable that reads one of the `shares`. */
export function shareVariable(index: number): Expression {
  return variable(SHARE + index);
}

/** For generated code with the variables of a `NodalFunction`: how it reads each name, and the arrays that it needs. */
export function nodalAccess(
  { points, dimension }: Nodes,
  { names = [], shares = [] }: NodalInputs,
): { access(name: string): string; arrays: Record<string, Float64Array> } {
  const sources = new Map<string, string>([
    [TIME, 't'],
    ...COORDINATES.map((name, axis) => [name, `points[node * ${dimension} + ${axis}]`] as const),
    ...names.map((name, f) => [name, `values[first + ${f}]`] as const),
    ...shares.map((_, i) => [SHARE + i, `share${i}[node]`] as const),
  ]);
  return {
    access: (name) => sources.get(name) as string,
    arrays: { points, ...Object.fromEntries(shares.map((share, i) => [`share${i}`, share])) },
  };
}

export function describeNode({ points, dimension }: Nodes, node: number): string {
  return formatPoint(points.subarray(node * dimension, (node + 1) * dimension));
}

/** The usual reasons for a formula to have no finite value. */
export const UNDEFINED_CAUSES = 'look for a division by zero, or a root or logarithm of a negative number';

/** With a `path`, a value that is not finite is an error that names this entry of the model. */
export function nodalFunction(
  expression: Expression,
  nodes: Nodes,
  inputs: NodalInputs = {},
  path?: KeyPath,
): NodalFunction {
  const { access, arrays } = nodalAccess(nodes, inputs);
  const { statements, values } = emit([expression], access);
  const fail = (value: number, node: number, t: number): never => {
    const place = `t = ${formatNumber(t)} and ${describeNode(nodes, node)}`;
    throw new NumericalError(`${path?.join('.')} is ${value} at ${place}; ${UNDEFINED_CAUSES}`);
  };
  const [value] = values;
  const check = path ? `if (!Number.isFinite(${value})) fail(${value}, node, t);` : '';
  const body = `${statements}\n${check}\nreturn ${value};`;
  return buildFunction(['node', 't', 'values', 'first'], body, { ...arrays, fail });
}
