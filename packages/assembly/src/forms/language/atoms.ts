import { apply, type Expression, fold, variable, variablesOf } from '@partita/formula';

/** On a facet between two cells, the normal points from `INSIDE` to `OUTSIDE`. Elsewhere there is only `INSIDE`. */
export const INSIDE = 0;
export const OUTSIDE = 1;
/** A continuous value for which the user named no side. It has no gradient. */
export const EITHER = 2;
/** The side of a field that does not exist at the place in question. */
export const NOWHERE = 3;

/** A scalar that an integrand is a function of. It travels through expressions as the name of a variable. */
export interface Atom {
  readonly kind: 'value' | 'rate' | 'test' | 'position' | 'normal' | 'size' | 'scalar';
  /** Which field, or which run-time scalar. */
  readonly index: number;
  readonly component: number;
  readonly side: number;
  /** The directions in which it is differentiated, in order. */
  readonly axes: readonly number[];
}

export function atomName({ kind, index = 0, component = 0, side = INSIDE, axes = [] }: Partial<Atom>): string {
  return ['#', kind, index, component, side, ...axes].join(':');
}

export function atom(parts: Partial<Atom>): Expression {
  return variable(atomName(parts));
}

/** The run-time scalars that every form has. Time is one; the others weigh the two parts of a Jacobian. */
export const SCALARS = { time: 0, valueWeight: 1, rateWeight: 2, firstNamed: 3 } as const;

export function parseAtom(name: string): Atom | undefined {
  const [mark, kind, ...numbers] = name.split(':');
  const [index, component, side, ...axes] = numbers.map(Number);
  return mark === '#' ? { kind: kind as Atom['kind'], index, component, side, axes } : undefined;
}

/** The atoms of the given kinds that occur in the expressions, in a fixed order. */
export function atomsOf(expressions: readonly Expression[], ...kinds: Atom['kind'][]): Atom[] {
  return [...variablesOf(...expressions)]
    .sort()
    .flatMap((name) => parseAtom(name) ?? [])
    .filter(({ kind }) => kinds.includes(kind));
}

/** Substitution of variables that keeps nodes shared across all the expressions that it is applied to. */
export function replacer(replace: (name: string) => Expression | undefined): (root: Expression) => Expression {
  const known = new Map<string, Expression>();
  return fold<Expression>((node, operands) => {
    if (node.kind === 'constant') return node;
    if (node.kind === 'apply') return apply(node.operation, ...operands);
    if (!known.has(node.name)) known.set(node.name, replace(node.name) ?? node);
    return known.get(node.name) as Expression;
  });
}

/** A test for whether an expression has a variable whose name passes `matches`. */
export function dependence(matches: (name: string) => boolean): (root: Expression) => boolean {
  return fold<boolean>((node, operands) => (node.kind === 'variable' ? matches(node.name) : operands.includes(true)));
}
