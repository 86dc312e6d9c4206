/** The problem's own boundary conditions at one time. */
export interface PrescribedValues {
  readonly time: number;
  /** The solution at that time, if it is known: flux conditions need it to give values. */
  readonly state?: Float64Array;
}

/** `weight` times the values `of`, or times a part F_j applied to them along the boundary. */
export interface BoundaryTerm {
  readonly weight: number;
  readonly of: BoundaryValues;
  /** The index j of F_j, with 0 for the explicit part, and its time argument. */
  readonly apply?: { readonly part: number; readonly t: number };
}

/**
 * The boundary values of the vector that a part is given, as a formula that knows no mesh. A boundary correction is a
 * sum of terms: the scheme's own stage equations, solved along the boundary. It never applies the part that receives
 * it, so under dimension splitting it needs only differences along that part's sides.
 *
 * A side takes the sum as prescribed values. A flux side can do so only if every leaf has a `state`; otherwise it keeps
 * its condition, at the part's time argument. A system that ignores these formulas loses only the corrections.
 */
export type BoundaryValues = PrescribedValues | { readonly terms: readonly BoundaryTerm[] };

/** The two ends of a step, from which its boundary corrections are derived. */
export interface StepEnds {
  readonly start: PrescribedValues;
  readonly end: PrescribedValues;
}

/** The term weight F_part(t, of). */
export function rateTerm(weight: number, part: number, t: number, of: BoundaryValues): BoundaryTerm {
  return { weight, of, apply: { part, t } };
}

/** The sum of `values` and `terms`. */
export function plus(values: BoundaryValues, ...terms: BoundaryTerm[]): BoundaryValues {
  const present = terms.filter(({ weight }) => weight !== 0);
  return present.length === 0 ? values : { terms: [{ weight: 1, of: values }, ...present] };
}

/** The boundary values before each of a chain of forward Euler steps of size h, one for each of `parts`. */
export function eulerChain(first: BoundaryValues, parts: readonly number[], t: number, h: number): BoundaryValues[] {
  const chain = [first];
  for (const [i, part] of parts.slice(0, -1).entries()) chain.push(plus(chain[i], rateTerm(h, part, t, chain[i])));
  return chain;
}

/** The indices 1 to `count` of the implicit parts. */
export function partIndices(count: number): number[] {
  return Array.from({ length: count }, (_, i) => i + 1);
}
