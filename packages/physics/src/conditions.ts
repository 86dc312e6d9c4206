import { InputError, type KeyPath, locating } from '@partita/diagnostics';
import type { Expression, Formula } from '@partita/formula';
import { facetSlots, findBoundary, type Mesh } from '@partita/mesh';

/** A prescribed value of the field: a formula of position and time. */
export interface ValueCondition {
  value: Formula;
}

/** The inflow `n . diffusion grad u`: a formula of position, time and the fields, on both sides of an interface. */
export interface FluxCondition {
  flux: Formula;
}

type Kind = 'value' | 'flux';

/** A boundary condition of one field. */
export interface Condition {
  readonly kind: Kind;
  readonly expression: Expression;
  readonly path: KeyPath;
  /** `cellDimension` vertices for each facet. */
  readonly facets: Int32Array;
  /** The cells on the two sides of each facet; -1 where there is none. */
  readonly cells: Int32Array;
}

/** Gives each facet that touches the field to one condition: the last that names it, or else that of `all`. */
export function readConditions(
  boundary: Readonly<Record<string, ValueCondition | FluxCondition>>,
  mesh: Mesh,
  path: KeyPath,
  read: Record<Kind, (formula: Formula, path: KeyPath) => Expression>,
  within?: Int32Array,
): Condition[] {
  const size = mesh.cellDimension;
  const taken = new Set<number>();
  const byRank = Object.entries(boundary).sort(([a], [b]) => Number(b === 'all') - Number(a === 'all'));
  const conditions = byRank.reverse().map(([name, given]): Condition => {
    const place = { path: [...path, name], atKey: true };
    const { facets } = locating(place, () => findBoundary(mesh, name));
    const slots = facetSlots(mesh, facets);
    const cells = slots.map((slot) => Math.floor(slot / (size + 1)));
    const lives = (side: number): boolean => cells[side] >= 0 && (within?.[cells[side]] ?? 0) === 0;
    const touching = [...Array(facets.length / size).keys()].filter((i) => lives(2 * i) || lives(2 * i + 1));
    if (touching.length === 0 && !mesh.isPart) {
      const reason = facets.length === 0 ? 'the domain has no boundary' : "it does not touch the field's regions";
      throw new InputError(`the condition on '${name}' would have no effect: ${reason}`, place);
    }
    const own = touching.filter((i) => taken.size < taken.add(Math.max(slots[2 * i], slots[2 * i + 1])).size);
    const [kind, formula]: [Kind, Formula] = 'value' in given ? ['value', given.value] : ['flux', given.flux];
    const pick = (values: Int32Array, width: number): Int32Array =>
      new Int32Array(own.length * width).map((_, k) => values[own[Math.floor(k / width)] * width + (k % width)]);
    const at = [...place.path, kind];
    return { kind, expression: read[kind](formula, at), path: at, facets: pick(facets, size), cells: pick(cells, 2) };
  });
  return conditions.reverse();
}
