// Loops over nodes with the user's reactions written into them.
import { nodalAccess } from '@partita/assembly';
import {
  apply,
  buildFunction,
  type Code,
  constant,
  dependsOn,
  differentiate,
  type Expression,
  emit,
  fold,
  product,
  sum,
  TIME,
  variable,
  ZERO,
} from '@partita/formula';
import type { ReactionProblem } from './problem.ts';

const GAMMA = '@gamma';
const given = (f: number): string => `@given${f}`;
const free = (f: number): string => `@free${f}`;

function freeRates({ rates, pinned }: ReactionProblem): Expression[] {
  return rates.map((rate, f) => (pinned[f] ? apply('if', variable(free(f)), rate, ZERO) : rate));
}

/** The code for some expressions at a node. `sources` tell where to read variables that are not in their usual place. */
function atNode(
  problem: ReactionProblem,
  expressions: readonly Expression[],
  sources: readonly (readonly [name: string, source: string])[] = [],
  prefix?: string,
): Code {
  const { access } = nodalAccess(problem.nodes, problem);
  const own = new Map([[GAMMA, 'gamma'], ...sources]);
  for (const f of problem.names.keys()) {
    own.set(given(f), `given[first + ${f}]`).set(free(f), `inverseMass[first + ${f}]`);
  }
  return emit(expressions, (name) => own.get(name) ?? access(name), prefix);
}

function nodeLoop<Kernel>(problem: ReactionProblem, parameters: readonly string[], body: string): Kernel {
  const loop = `for (let node = start; node < end; node++) {
    const first = node * ${problem.names.length};
    ${body}
  }
  return -1;`;
  const constants = { ...nodalAccess(problem.nodes, problem).arrays, inverseMass: problem.inverseMass };
  return buildFunction(['start', 'end', 't', 'values', ...parameters], loop, constants);
}

const stopUnlessFinite = (values: readonly string[]): string => `if ((${values.join(' + ')}) * 0 !== 0) return node;`;

/** Runs over the nodes from `start` up to `end`, and gives the first node at which it failed, or -1. */
type NodeLoop<Rest extends unknown[]> = (
  start: number,
  end: number,
  t: number,
  values: Float64Array,
  ...rest: Rest
) => number;

/** Writes the rates to `out`, and stops after the first node with one that is not finite. */
export function rateKernel(problem: ReactionProblem): NodeLoop<[out: Float64Array]> {
  const { statements, values: rates } = atNode(problem, freeRates(problem));
  const writes = rates.map((rate, f) => `out[first + ${f}] = ${rate};`);
  return nodeLoop(problem, ['out'], [statements, ...writes, stopUnlessFinite(rates)].join('\n'));
}

/** `ExplicitPart.trapezoid`, to the same bits as two evaluations. It stops before the first node whose rates are not finite. */
export function trapezoidKernel(problem: ReactionProblem): NodeLoop<[dt: number, increment: Float64Array]> {
  const early = atNode(problem, freeRates(problem), [], 'early');
  const others = (f: number): string => `dt * increment[first + ${f}]`;
  const predicted = problem.names.map(
    (name, f) => [name, `values[first + ${f}] + ${others(f)} + dt * ${early.values[f]}`] as const,
  );
  const late = atNode(problem, freeRates(problem), [[TIME, 't + dt'], ...predicted], 'late');
  const writes = late.values.map(
    (rate, f) => `increment[first + ${f}] = ${others(f)} + (dt / 2) * ${rate} + (dt / 2) * ${early.values[f]};`,
  );
  const check = stopUnlessFinite([...early.values, ...late.values]);
  return nodeLoop(problem, ['dt', 'increment'], [early.statements, late.statements, check, ...writes].join('\n'));
}

/** Writes each node's Jacobian to `out`, by rows. */
export function jacobianKernel(problem: ReactionProblem): NodeLoop<[out: Float64Array]> {
  const slopes = freeRates(problem).flatMap((rate) => problem.names.map((name) => differentiate(rate, name)));
  const { statements, values } = atNode(problem, slopes);
  const writes = values.map((slope, i) => `out[node * ${slopes.length} + ${i}] = ${slope};`);
  return nodeLoop(problem, ['out'], [statements, ...writes].join('\n'));
}

/**
 * Gaussian elimination on expressions, which skips the zeros of a sparse reaction network. It does not pivot: a small
 * pivot only slows Newton's method, whose residual is tested.
 */
function eliminate(matrix: readonly (readonly Expression[])[], rhs: readonly Expression[]): Expression[] {
  if (matrix.length === 0) return [];
  const [[pivot, ...top], ...rows] = matrix;
  const inverse = apply('/', constant(1), pivot);
  const multipliers = rows.map((row) => product(row[0], inverse));
  const rest = eliminate(
    rows.map((row, i) => top.map((entry, j) => apply('-', row[j + 1], product(multipliers[i], entry)))),
    rows.map((_, i) => apply('-', rhs[i + 1], product(multipliers[i], rhs[0]))),
  );
  return [product(apply('-', rhs[0], sum(top.map((entry, j) => product(entry, rest[j])))), inverse), ...rest];
}

/** The divisors in the rates that depend on the fields. */
function divisorsOf({ rates, names }: ReactionProblem): Expression[] {
  const divisors: Expression[] = [];
  const collect = fold<void>((node) => {
    if (node.kind === 'apply' && node.operation === '/' && dependsOn(node.operands[1], names))
      divisors.push(node.operands[1]);
  });
  for (const rate of rates) collect(rate);
  return divisors;
}

/**
 * Beyond a pole of the reaction lies another root, which is not the solution. So the first iterations go at most this
 * share of the way to where a divisor vanishes; later ones are free, because the singularity may be a removable one.
 */
const TOWARDS_POLE = 0.9;
const CAUTIOUS_ITERATIONS = 4;

/**
 * Solves values - gamma rate(values) = given at each node by Newton's method. It fails at a node that needs more than
 * `iterations`; with a negative tolerance it takes exactly that many.
 */
export function newtonKernel(
  problem: ReactionProblem,
): NodeLoop<[gamma: number, given: Float64Array, tolerance: number, iterations: number]> {
  const { names, pinned } = problem;
  const residuals = problem.rates.map((rate, f) => {
    const residual = apply('-', sum([variable(given(f)), product(variable(GAMMA), rate)]), variable(names[f]));
    return pinned[f] ? apply('if', variable(free(f)), residual, ZERO) : residual;
  });
  const matrix = freeRates(problem).map((rate, f) =>
    names.map((name, g) => apply('-', constant(Number(f === g)), product(variable(GAMMA), differentiate(rate, name)))),
  );
  const steps = eliminate(matrix, residuals);
  const divisorChanges = divisorsOf(problem).map((divisor) =>
    apply('/', sum(names.map((name, f) => product(differentiate(divisor, name), steps[f]))), divisor),
  );
  const { statements, values } = atNode(problem, [...residuals, ...steps, ...divisorChanges]);
  const updates = values.slice(names.length, 2 * names.length);
  const caution = values
    .slice(2 * names.length)
    .map((change) => `if (isCautious && length * ${change} < ${-TOWARDS_POLE}) length = ${-TOWARDS_POLE} / ${change};`);
  const size = (array: string, f: number): string => `Math.abs(${array}[first + ${f}])`;
  // The second test ends a field that is zero but for the rounding of the others.
  const isSettled = (update: string, f: number): string =>
    `(Math.abs(${values[f]}) <= tolerance * (${size('values', f)} + ${size('given', f)}) || Math.abs(${update}) <= rounding)`;
  const body = `for (let iteration = 1; ; iteration++) {
      ${statements}
      const isCautious = tolerance >= 0 && iteration <= ${CAUTIOUS_ITERATIONS};
      let length = 1;
      ${caution.join('\n')}
      ${updates.map((update, f) => `values[first + ${f}] += length * ${update};`).join('\n')}
      const rounding = 1e-14 * (${names.map((_, f) => size('values', f)).join(' + ')});
      if (rounding * 0 !== 0) return node;
      if (tolerance < 0 ? iteration === iterations : ${updates.map(isSettled).join(' && ')}) break;
      if (iteration === iterations) return node;
    }`;
  return nodeLoop(problem, ['gamma', 'given', 'tolerance', 'iterations'], body);
}
