// The explicit residual estimator of the error in the energy norm (Babuska and Rheinboldt, 1978), with the weights of
// Bernardi and Verfürth (2000) for coefficients that jump. The strong equations are derived from the weak ones.
import { apply, constant, differentiate, type Expression, isZero, product, sum, ZERO } from '@partita/formula';
import { facetTwins } from '@partita/mesh';
import { integralsIn, integrandOf, pieceOn } from './assemblers/pieces.ts';
import { type FieldPart, isPointGroup } from './boundary-values.ts';
import { range } from './elements/lagrange.ts';
import { Functional } from './functional.ts';
import { type Form, type Integral, readIntegrals } from './integrals.ts';
import { type Atom, atom, atomName, parseAtom, replacer } from './language/atoms.ts';
import { spaceDerivative } from './language/operators.ts';
import { type FacetGroup, facetGroups, slotsOf } from './space/facets.ts';
import type { FormSpace } from './space/form-space.ts';

/** One scalar equation: the field and the component of its test function. */
type Equation = Pick<Atom, 'index' | 'component'>;

/** An equation in a cell, as `source - div flux = 0`. `stiffness` is how the flux answers to the field's own gradient. */
interface Balance {
  readonly source: Expression;
  readonly flux: readonly Expression[];
  readonly stiffness: Expression;
}

/** An integral over facets, or a prescribed value, with the side (1 or 2) on which it has each slot. */
type Cover = { readonly sides: Uint8Array } & ({ readonly integral: Integral } | { readonly fixed: FieldPart });

function balanceOf(integrand: Expression, equation: Equation, dimension: number): Balance {
  const slope = (f: Expression, kind: Atom['kind'], axes: number[]): Expression =>
    differentiate(f, atomName({ ...equation, kind, axes }));
  const flux = range(dimension).map((axis) => slope(integrand, 'test', [axis]));
  const trace = sum(flux.map((entry, axis) => slope(entry, 'value', [axis])));
  return {
    source: slope(integrand, 'test', []),
    flux,
    stiffness: apply('abs', apply('/', trace, constant(dimension))),
  };
}

function weighted(length: Expression, defect: Expression, stiffness: Expression): Expression {
  return apply('if', apply('>', stiffness, ZERO), apply('/', product(length, defect, defect), stiffness), ZERO);
}

/** The same expression with the two sides of a facet exchanged. */
const mirrored = (f: Expression): Expression =>
  replacer((name) => {
    const part = parseAtom(name);
    return part && part.kind !== 'scalar' ? atom({ ...part, side: 1 - part.side }) : undefined;
  })(f);

function coversOf(space: FormSpace, integrals: readonly Integral[], prescribed: readonly FieldPart[]): Cover[] {
  const sidesOf = (slots: ArrayLike<number>): Uint8Array => {
    const sides = new Uint8Array(space.mesh.cells.length);
    for (let i = 0; i < slots.length; i++) if (slots[i] >= 0) sides[slots[i]] = 1 + (i % 2);
    return sides;
  };
  return [
    ...integrals.flatMap((integral) => {
      const { over, path } = integral;
      return !over || over.kind === 'cells' ? [] : [{ integral, sides: sidesOf(slotsOf(space, over, path)) }];
    }),
    ...prescribed.flatMap((fixed) => {
      const { on: name, except } = fixed;
      if (typeof name !== 'string' || isPointGroup(space.mesh, name)) return [];
      return [{ fixed, sides: sidesOf(slotsOf(space, { kind: 'boundary', name, except }, [])) }];
    }),
  ];
}

/** What the fluxes out of the cells and the facets' own terms leave unbalanced, squared and weighted. */
function facetDefect(
  space: FormSpace,
  { zones, example: [slot] }: FacetGroup,
  covers: readonly Cover[],
  equation: Equation,
  balances: Balance[],
): Expression {
  const terms = balances.map(({ flux }) =>
    sum(flux.map((entry, component) => product(entry, atom({ kind: 'normal', component })))),
  );
  const stiffnesses = balances.map(({ stiffness }, side) => (side > 0 ? mirrored(stiffness) : stiffness));
  if (terms.length > 1) terms[1] = mirrored(terms[1]);
  for (const cover of covers.filter(({ sides }) => sides[slot] > 0)) {
    if ('fixed' in cover) {
      const { field, component = equation.component } = cover.fixed;
      if (space.field(field) === space.fields[equation.index] && component === equation.component) return ZERO;
      continue;
    }
    const isMirrored = cover.sides[slot] === 2;
    const integrand = integrandOf(space, cover.integral, isMirrored ? zones.toReversed() : zones, true);
    const load = sum([0, 1].map((side) => differentiate(integrand, atomName({ ...equation, kind: 'test', side }))));
    terms.push(isMirrored ? mirrored(load) : load);
  }
  return weighted(
    atom({ kind: 'size' }),
    sum(terms),
    stiffnesses.reduce((a, b) => apply('max', a, b)),
  );
}

/**
 * The squared error indicator of a steady residual, whose share in each cell tells where to refine. Only equations with
 * a diffusion of their own field count; if there is none, the result is undefined.
 */
export function residualIndicator(
  space: FormSpace,
  residual: Form,
  prescribed: readonly FieldPart[],
): Functional | undefined {
  const { mesh, geometry, unknowns, vocabulary } = space;
  const integrals = readIntegrals(residual);
  const equations = unknowns.flatMap(({ components, degree }, index) =>
    range(degree > 0 ? components : 0).map((component) => ({ index, component })),
  );
  const balances = geometry.zones.map((_, zone) => {
    const integrand = sum(
      integralsIn(space, integrals, zone).map((integral) => integrandOf(space, integral, [zone], true)),
    );
    return equations.map((equation) => balanceOf(integrand, equation, mesh.spaceDimension));
  });
  if (balances.flat().every(({ stiffness }) => isZero(stiffness))) return undefined;

  const size = atom({ kind: 'size' });
  const cellPieces = balances.map((own, zone) => {
    const terms = own.map(({ source, flux, stiffness }) => {
      const divergence = sum(flux.map((entry, axis) => spaceDerivative(entry, axis, vocabulary)));
      return weighted(product(size, size), apply('-', source, divergence), stiffness);
    });
    return pieceOn(space, space.cellBatch([zone]), sum(terms));
  });

  const covers = coversOf(space, integrals, prescribed);
  const slots: number[] = [];
  facetTwins(mesh).forEach((twin, slot) => {
    if (twin < slot) slots.push(slot, twin);
  });
  const groups = facetGroups(space, slots, (slot) => covers.reduce((label, { sides }) => label + sides[slot], ''));
  const facetPieces = groups.map((group) => {
    const terms = equations.map((equation, k) =>
      facetDefect(
        space,
        group,
        covers,
        equation,
        group.zones.map((zone) => balances[zone][k]),
      ),
    );
    return pieceOn(space, group.batch, sum(terms));
  });
  return new Functional(space, { pieces: [...cellPieces, ...facetPieces] });
}
