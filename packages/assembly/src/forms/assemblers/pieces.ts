// Cuts a form into pieces that each have one integrand, one quadrature rule and one kind of cell or facet.
import { InputError, locating } from '@partita/diagnostics';
import { type Expression, isZero } from '@partita/formula';
import { findRegion } from '@partita/mesh';
import { addTerm } from '../compiler/cell-map.ts';
import { type Quadrature, quadratureRule, type Rule } from '../elements/quadrature.ts';
import { type Form, type Integral, readIntegrals } from '../integrals.ts';
import { atomsOf } from '../language/atoms.ts';
import { estimateDegree, fingerprinter, isPolynomial, UNTESTED_TERM } from '../language/properties.ts';
import { Batch } from '../space/batch.ts';
import { cellsTouching, facetGroups, slotsOf } from '../space/facets.ts';
import type { FormSpace } from '../space/form-space.ts';

export interface Piece {
  readonly batch: Batch;
  readonly integrand: Expression;
  readonly rule: Rule;
  /** Whether the rule has no error. */
  readonly isExact?: boolean;
}

const HIGHEST_DEGREE = 20;

/** The default rule is exact for polynomials, up to a degree that the elements' own error leaves no use in passing. */
export function pieceOn(
  { fields, mesh }: FormSpace,
  batch: Batch,
  integrand: Expression,
  quadrature?: Quadrature,
): Piece {
  const needed = estimateDegree(integrand, ({ kind, index }) => {
    if (kind === 'position') return 1;
    return kind === 'value' || kind === 'rate' || kind === 'test' ? fields[index].degree : 0;
  });
  const isTested = atomsOf([integrand], 'test').length > 0;
  const highest = 2 * Math.max(1, ...fields.map(({ degree }) => degree)) + (isTested ? 2 : 4);
  const degree = quadrature ?? Math.min(highest, needed + (batch.isCurved ? mesh.cellDimension : 0));
  const { points, weights } = quadratureRule(mesh.cellDimension - Number(batch.isFacet), degree);
  const isExact = degree !== 'vertex' && degree >= needed && !batch.isCurved && isPolynomial(integrand);
  return {
    batch,
    integrand,
    isExact,
    rule: { points: batch.isFacet ? points.map((point) => [...point, 0]) : points, weights },
  };
}

/** An integral's integrand in a cell of one zone, or on a facet between `zones`. `isTested` tells a residual from a functional. */
export function integrandOf(
  space: FormSpace,
  integral: Integral,
  zones: readonly number[],
  isTested: boolean,
): Expression {
  const { path, over, quadrature = 0 } = integral;
  if (quadrature !== 'vertex' && !(Number.isInteger(quadrature) && quadrature >= 0 && quadrature <= HIGHEST_DEGREE)) {
    throw new InputError(`its quadrature must be 'vertex' or a whole number from 0 to ${HIGHEST_DEGREE}`, { path });
  }
  const kind = !over || over.kind === 'cells' ? 'cell' : 'facet';
  const [integrand] = space.lower({ ...integral, shape: [] }, kind, ...zones).entries;
  if (isZero(integrand) || atomsOf([integrand], 'test').length > 0 === isTested) return integrand;
  throw new InputError(isTested ? UNTESTED_TERM : 'only a residual can have test functions', { path });
}

/** The integrals over cells that cover a zone. */
export function integralsIn({ mesh, geometry }: FormSpace, integrals: readonly Integral[], zone: number): Integral[] {
  return integrals.filter(({ over = { kind: 'cells' }, path }) => {
    if (over.kind !== 'cells') return false;
    const regions = over.regions?.map((region) => locating({ path, atKey: true }, () => findRegion(mesh, region).name));
    return regions?.some((region) => geometry.zones[zone].regions.includes(region)) ?? true;
  });
}

/** Zones with the same integrand share a piece. */
function cellPieces(space: FormSpace, integrals: readonly Integral[], isTested: boolean): Piece[] {
  const fingerprint = fingerprinter();
  const groups = new Map<string, { zones: number[]; integrand: Expression; quadrature?: Quadrature }>();
  space.geometry.zones.forEach(({ isCurved }, zone) => {
    const sums = new Map<Quadrature | undefined, Expression>();
    for (const integral of integralsIn(space, integrals, zone)) {
      addTerm(sums, integral.quadrature, integrandOf(space, integral, [zone], isTested));
    }
    for (const [quadrature, integrand] of sums) {
      const key = `${isCurved} ${quadrature} ${fingerprint(integrand)}`;
      if (!isZero(integrand))
        groups.set(key, { zones: [...(groups.get(key)?.zones ?? []), zone], integrand, quadrature });
    }
  });
  return Array.from(groups.values(), ({ zones, integrand, quadrature }) =>
    pieceOn(space, space.cellBatch(zones), integrand, quadrature),
  );
}

export function piecesOf(space: FormSpace, form: Form, isTested: boolean): Piece[] {
  const integrals = readIntegrals(form);
  const facetPieces = (integral: Integral): Piece[] => {
    const { over, path, quadrature } = integral;
    if (!over || over.kind === 'cells') return [];
    const regions =
      over.kind === 'boundary' ? over.regions?.map((name) => findRegion(space.mesh, name).name) : undefined;
    const isWanted = (zone: number): boolean =>
      regions?.some((name) => space.geometry.zones[zone].regions.includes(name)) ?? true;
    return facetGroups(space, slotsOf(space, over, path))
      .filter(({ zones }) => zones.some(isWanted))
      .map(({ batch, zones }) => pieceOn(space, batch, integrandOf(space, integral, zones, isTested), quadrature))
      .filter(({ integrand }) => !isZero(integrand));
  };
  const layerPieces = (integral: Integral): Piece[] => {
    const { over, path, quadrature } = integral;
    if (over?.kind !== 'cells' || over.touching === undefined) return [];
    const { geometry, mesh } = space;
    const layer = locating({ path }, () => cellsTouching(mesh, over.touching as string));
    return geometry.zones.flatMap(({ isCurved }, zone) => {
      const cells = layer.filter((cell) => geometry.zoneOf[cell] === zone);
      if (cells.length === 0 || integralsIn(space, [integral], zone).length === 0) return [];
      const batch = new Batch(geometry, [cells], false, isCurved);
      return [pieceOn(space, batch, integrandOf(space, integral, [zone], isTested), quadrature)];
    });
  };
  const whole = integrals.filter(({ over }) => over?.kind !== 'cells' || over.touching === undefined);
  return [...cellPieces(space, whole, isTested), ...integrals.flatMap(layerPieces), ...integrals.flatMap(facetPieces)];
}
