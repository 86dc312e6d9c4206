import { describeNode, type NodalInputs, type Nodes, UNDEFINED_CAUSES } from '@partita/assembly';
import { formatNumber, NumericalError } from '@partita/diagnostics';
import type { Expression } from '@partita/formula';

/** The reactions of all fields at the nodes, as plain data for the workers. */
export interface ReactionProblem extends Required<NodalInputs> {
  readonly nodes: Nodes;
  readonly rates: readonly Expression[];
  /** Zero for the entries that do not react, because they are prescribed. */
  readonly inverseMass: Float64Array;
  /** Whether each field has any such entry. */
  readonly pinned: readonly boolean[];
  /** What to tell the user if the solution overflows. */
  readonly overflowAdvice: string;
}

/** Values this large come from growth without bound, not from a model's units. */
const RUNAWAY = 1e30;

/** The first value that is NaN, or else the largest. */
export function worstEntry(values: Float64Array): number {
  const isWorse = (a: number, b: number): boolean => !Number.isNaN(b) && !(Math.abs(a) <= Math.abs(b));
  return values.reduce((worst, value, i) => (isWorse(value, values[worst]) ? i : worst), 0);
}

/** The error for a value that is not finite, with the state at its node and the likely cause. */
export function notFinite(
  { nodes, names, overflowAdvice }: ReactionProblem,
  what: string,
  value: number,
  node: number,
  t: number,
  u: Float64Array,
): NumericalError {
  const state = u.subarray(node * names.length, (node + 1) * names.length);
  const values = names.map((name, f) => `${name} = ${formatNumber(state[f])}`).join(', ');
  const overflowed = state.some((entry) => !(Math.abs(entry) < RUNAWAY));
  const cause = overflowed
    ? overflowAdvice
    : Number.isNaN(value)
      ? UNDEFINED_CAUSES
      : `${UNDEFINED_CAUSES}; if there is none, ${overflowAdvice}`;
  const place = `t = ${formatNumber(t)} and ${describeNode(nodes, node)}`;
  return new NumericalError(`${what} is not finite (${formatNumber(value)}) at ${place}, where ${values}: ${cause}`);
}
