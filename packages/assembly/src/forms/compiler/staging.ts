// Places each operation of a kernel in the outermost loop that it can be in.
import { apply, compile, constant, type Expression, emit, fold, product, sum, variable } from '@partita/formula';
import { REFERENCE } from '../elements/lagrange.ts';
import type { Rule } from '../elements/quadrature.ts';
import { dependence, replacer } from '../language/atoms.ts';
import { type Entry, isPointVariable, WEIGHT } from './element-tensor.ts';

/** A loop over quadrature points is written out if that takes no more statements than this. */
const MOST_UNROLLED_STATEMENTS = 600;

export interface StagedCode {
  /** Runs once for a batch of cells. */
  readonly setup: string;
  /** Runs for each cell, and leaves the entries in `values`. */
  readonly body: string;
  readonly values: string[];
  /** What the body reads as `table`. */
  readonly table: number[];
}

export function statementCount(code: string): number {
  return code.split(';').length - 1;
}

/** Replaces the largest subexpressions that are `movable` with variables `${prefix}i`, and lists them in `moved`. */
function hoister(
  prefix: string,
  moved: Expression[],
  movable: (node: Expression) => boolean,
): (root: Expression) => Expression {
  const names = new Map<Expression, Expression>();
  const move = (node: Expression): Expression => {
    if (node.kind === 'constant' || !movable(node)) return node;
    if (!names.has(node)) names.set(node, variable(`${prefix}${moved.push(node) - 1}`));
    return names.get(node) as Expression;
  };
  const rebuild = fold<Expression>((node, operands) =>
    node.kind !== 'apply' || movable(node)
      ? node
      : apply(
          node.operation,
          ...operands.map((operand, i) => (operand === node.operands[i] ? move(operand) : operand)),
        ),
  );
  return (root) => (movable(root) ? move(root) : rebuild(root));
}

function lookUp(name: string, prefix: string, values: readonly string[]): string | undefined {
  return name.startsWith(prefix) ? values[Number(name.slice(prefix.length))] : undefined;
}

function unrolled(entries: readonly Entry[], { points, weights }: Rule): Expression[] {
  const atPoints = points.map((point, q) =>
    replacer((name) => {
      if (!isPointVariable(name)) return undefined;
      return constant(name === WEIGHT ? weights[q] : point[(REFERENCE as readonly string[]).indexOf(name)]);
    }),
  );
  return entries.map(({ exact, sums }) =>
    sum([exact, ...sums.map(([factor, summand]) => product(factor, sum(atPoints.map((at) => at(summand)))))]),
  );
}

/** `read` gives the code for a variable; `isPerCall` tells whether it is the same for all cells. */
export function stage(
  entries: readonly Entry[],
  rule: Rule,
  read: (name: string) => string,
  isPerCall: (name: string) => boolean,
): StagedCode {
  const variesByPoint = dependence(isPointVariable);
  const hasMoreThanPoint = dependence((name) => !isPointVariable(name));
  const variesByCell = dependence((name) => !isPerCall(name));
  const [tabulated, perCell, perCall]: Expression[][] = [[], [], []];
  const summands = entries
    .flatMap(({ sums }) => sums.map(([, summand]) => summand))
    .map(hoister('cell ', perCell, (node) => !variesByPoint(node)))
    .map(hoister('table ', tabulated, (node) => !hasMoreThanPoint(node)));

  const emitCell = (expressions: readonly Expression[]): Omit<StagedCode, 'table'> => {
    const rest = expressions.map(hoister('call ', perCall, (node) => !variesByCell(node)));
    const call = emit(perCall, read, 'k');
    const cell = emit(rest, (name) => lookUp(name, 'call ', call.values) ?? read(name), 'e');
    return { setup: call.statements, body: cell.statements, values: cell.values };
  };

  const columnKeys = emit(tabulated, String).values;
  const columns = [...new Set(columnKeys)];
  const tableReads = columnKeys.map((key) => `table[q + ${columns.indexOf(key)}]`);
  const outer = emitCell([...perCell, ...entries.map(({ exact }) => exact)]);
  const inner = emit(
    summands,
    (name) => lookUp(name, 'table ', tableReads) ?? lookUp(name, 'cell ', outer.values) ?? name,
    'f',
  );
  if (statementCount(inner.statements) * rule.weights.length <= MOST_UNROLLED_STATEMENTS || rule.weights.length === 1) {
    return { ...emitCell(unrolled(entries, rule)), table: [] };
  }

  const evaluators = columns.map((key) => compile(tabulated[columnKeys.indexOf(key)], [WEIGHT, ...REFERENCE]));
  const table = rule.points.flatMap((point, q) => evaluators.map((evaluate) => evaluate(rule.weights[q], ...point)));
  const totals = new Map([...new Set(inner.values)].map((value, i) => [value, `s${i}`]));
  let next = 0;
  const results = entries.map(({ exact, sums }, i) =>
    sum([
      exact.kind === 'constant' ? exact : variable(outer.values[perCell.length + i]),
      ...sums.map(([factor]) => product(factor, variable(totals.get(inner.values[next++]) as string))),
    ]),
  );
  const final = emit(results, String, 'g');
  const body = [
    outer.body,
    ...Array.from(totals.values(), (total) => `let ${total} = 0;`),
    `for (let q = 0; q < ${table.length}; q += ${columns.length}) {`,
    inner.statements,
    ...Array.from(totals, ([value, total]) => `${total} += ${value};`),
    '}',
    final.statements,
  ].join('\n');
  return { setup: outer.setup, body, values: final.values, table };
}
