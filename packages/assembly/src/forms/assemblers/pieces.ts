// Cuts a form into pieces that each have one integrand, one quadrature rule and one kind of cell or facet.
import { InputError, locating } from '@partita/diagnostics';
import { type Expression, isZero } from '@partita/formula';
import { facetSlots, facetTwins, findRegion } from '@partita/mesh';
import { addTerm } from '../compiler/cell-map.ts';
import { type Quadrature, quadratureRule, type Rule } from '../elements/quadrature.ts';
import { type Domain, type Form, type Integral, readIntegrals } from '../integrals.ts';
import { atomsOf } from '../language/atoms.ts';
import { estimateDegree, fingerprinter, UNTESTED_TERM } from '../language/properties.ts';
import { Batch } from '../space/batch.ts';
import { facetsOf } from '../space/facets.ts';
import type { FormSpace } from '../space/form-space.ts';

export interface Piece {
  readonly batch: Batch;
  readonly integrand: Expression;
  readonly rule: Rule;
}

const HIGHEST_DEGREE = 20;

function append<Item>(groups: Map<string, Item[]>, key: string, item: Item): void {
  const group = groups.get(key);
  if (group) group.push(item);
  else groups.set(key, [item]);
}

/** The slots of the facets of a domain, with the inner side first and -1 where there is no second cell. */
function slotsOf(space: FormSpace, over: Domain, { path }: Integral): ArrayLike<number> {
  const { mesh, geometry, unknowns } = space;
  const zoneAt = (slot: number): number => geometry.zoneOf[Math.floor(slot / (mesh.cellDimension + 1))];
  if (over.kind === 'boundary') {
    const slots = facetSlots(
      mesh,
      locating({ path, atKey: true }, () => facetsOf(mesh, over.name, over.except)),
    );
    // Inside is where more unknowns exist, or else the region that the mesh lists first.
    const ranks = geometry.zones.map(({ regions }, zone) => {
      const first = mesh.regions.findIndex(({ name }) => name === regions[0]);
      const fieldCount = unknowns.filter(({ nodes }) => nodes.zones.includes(zone)).length;
      return fieldCount * (mesh.regions.length + 1) - (first < 0 ? mesh.regions.length : first);
    });
    for (let i = 0; i < slots.length; i += 2) {
      if (slots[i + 1] >= 0 && ranks[zoneAt(slots[i + 1])] > ranks[zoneAt(slots[i])])
        slots.subarray(i, i + 2).reverse();
    }
    return slots;
  }
  let isWanted = (slot: number, twin: number): boolean => slot < twin;
  if (over.kind === 'interface') {
    const [inside, outside] = (['inside', 'outside'] as const).map((side) => {
      const { name } = locating({ path: [...path.slice(0, -1), side] }, () => findRegion(mesh, over[side]));
      return geometry.zones.map(({ regions }) => regions.includes(name));
    });
    isWanted = (slot, twin) => inside[zoneAt(slot)] && outside[zoneAt(twin)] && !inside[zoneAt(twin)];
  }
  const slots: number[] = [];
  facetTwins(mesh).forEach((twin, slot) => {
    if (twin >= 0 && isWanted(slot, twin)) slots.push(slot, twin);
  });
  if (slots.length === 0 && over.kind === 'interface') {
    throw new InputError(`the regions '${over.inside}' and '${over.outside}' do not touch`, {
      path: path.slice(0, -1),
    });
  }
  return slots;
}

class Cutter {
  constructor(
    private readonly space: FormSpace,
    private readonly isTested: boolean,
  ) {}

  cells(integrals: readonly Integral[]): Piece[] {
    const { mesh, geometry } = this.space;
    const regions = integrals.map(({ over, path }) =>
      locating({ path, atKey: true }, () =>
        over?.kind === 'cells' ? over.regions?.map((region) => findRegion(mesh, region).name) : undefined,
      ),
    );
    const fingerprint = fingerprinter();
    const groups = new Map<string, { zone: number; integrand: Expression; quadrature?: Quadrature }[]>();
    geometry.zones.forEach(({ regions: own, isCurved }, zone) => {
      const sums = new Map<Quadrature | undefined, Expression>();
      integrals.forEach((integral, i) => {
        if (regions[i]?.every((region) => !own.includes(region))) return;
        addTerm(sums, integral.quadrature, this.integrand(integral, 'cell', [zone]));
      });
      for (const [quadrature, integrand] of sums) {
        append(groups, `${isCurved} ${quadrature} ${fingerprint(integrand)}`, { zone, integrand, quadrature });
      }
    });
    return [...groups.values()]
      .filter(([{ integrand }]) => !isZero(integrand))
      .map((group) =>
        this.piece(this.space.cellBatch(group.map(({ zone }) => zone)), group[0].integrand, group[0].quadrature),
      );
  }

  facets(integral: Integral, over: Domain): Piece[] {
    const { mesh, geometry } = this.space;
    const slots = slotsOf(this.space, over, integral);
    const zoneAt = (slot: number): number => geometry.zoneOf[Math.floor(slot / (mesh.cellDimension + 1))];
    const groups = new Map<string, number[]>();
    for (let i = 0; i < slots.length; i += 2) {
      append(groups, slots[i + 1] < 0 ? `${zoneAt(slots[i])}` : `${zoneAt(slots[i])} ${zoneAt(slots[i + 1])}`, i);
    }
    return [...groups].flatMap(([key, items]) => {
      const zones = key.split(' ').map(Number);
      const integrand = this.integrand(integral, 'facet', zones);
      const sides = zones.map((_, side) => Int32Array.from(items, (i) => slots[i + side]));
      const batch = new Batch(
        geometry,
        sides,
        true,
        zones.some((zone) => geometry.zones[zone].isCurved),
      );
      return isZero(integrand) ? [] : [this.piece(batch, integrand, integral.quadrature)];
    });
  }

  private integrand(integral: Integral, kind: 'cell' | 'facet', zones: number[]): Expression {
    const { path, quadrature = 0 } = integral;
    if (quadrature !== 'vertex' && !(Number.isInteger(quadrature) && quadrature >= 0 && quadrature <= HIGHEST_DEGREE)) {
      throw new InputError(`its quadrature must be 'vertex' or a whole number from 0 to ${HIGHEST_DEGREE}`, { path });
    }
    const [integrand] = this.space.lower({ ...integral, shape: [] }, kind, ...zones).entries;
    if (isZero(integrand) || atomsOf([integrand], 'test').length > 0 === this.isTested) return integrand;
    throw new InputError(this.isTested ? UNTESTED_TERM : 'only a residual can have test functions', { path });
  }

  /** The default rule is exact for polynomials, up to a degree that the elements' own error leaves no use in passing. */
  private piece(batch: Batch, integrand: Expression, quadrature?: Quadrature): Piece {
    const { fields, mesh } = this.space;
    const needed = estimateDegree(integrand, ({ kind, index }) => {
      if (kind === 'position') return 1;
      return kind === 'value' || kind === 'rate' || kind === 'test' ? fields[index].degree : 0;
    });
    const highest = 2 * Math.max(1, ...fields.map(({ degree }) => degree)) + (this.isTested ? 2 : 4);
    const degree = quadrature ?? Math.min(highest, needed + (batch.isCurved ? mesh.cellDimension : 0));
    const { points, weights } = quadratureRule(mesh.cellDimension - Number(batch.isFacet), degree);
    return {
      batch,
      integrand,
      rule: { points: batch.isFacet ? points.map((point) => [...point, 0]) : points, weights },
    };
  }
}

/** `isTested` tells a residual from a functional. */
export function piecesOf(space: FormSpace, form: Form, isTested: boolean): Piece[] {
  const integrals = readIntegrals(form);
  const cutter = new Cutter(space, isTested);
  return [
    ...cutter.cells(integrals.filter(({ over }) => !over || over.kind === 'cells')),
    ...integrals.flatMap((integral) =>
      !integral.over || integral.over.kind === 'cells' ? [] : cutter.facets(integral, integral.over),
    ),
  ];
}
