import { InputError, locating } from '@partita/diagnostics';
import { constantValue, type FormulaContext } from '@partita/formula';
import {
  boundaryFacets,
  type Mesh,
  meshOutline,
  type Outline,
  type Path,
  polyline,
  type Shape,
  shapeBox,
} from '@partita/mesh';
import { edgesOfCondition } from './conditions.ts';
import { nameParts, someFacets } from './naming.ts';
import { isPlaneShape, REST } from './parts.ts';
import { refined } from './refining.ts';
import type { Domain, PlaneShape } from './settings.ts';
import { readPoints, ShapeReader, withBoundary } from './shapes.ts';
import type { Source } from './source.ts';
import { positionFunction } from './structured.ts';

type PlaneDomain = Domain & PlaneShape;

/** Whether `size` depends on position. */
export function isGraded({ size }: Domain, context: FormulaContext, space = 2): boolean {
  return size !== undefined && constantValue(context.formula(size, ['domain', 'size'], { space })) === undefined;
}

/** The lines and ellipses of the conditions among the regions. */
export function conditionEdges({ regions = {} }: Domain, context: FormulaContext, shape: Shape): Path[] {
  const conditions = Object.entries(regions).flatMap(([name, part]) =>
    typeof part === 'string' && part !== REST ? context.formula(part, ['domain', 'regions', name], { space: 2 }) : [],
  );
  if (conditions.length === 0) return [];
  const box = shapeBox(shape);
  return conditions.flatMap((condition) => edgesOfCondition(condition, box));
}

/** The rim of a shape, where it lies inside the domain, becomes a line of the mesh if the shape is a region. */
const RIM_OF = '\0rim of ';

/** The outline of a domain, with the regions and interfaces that the mesher names by itself. */
function readOutline(domain: PlaneDomain, reader: ShapeReader, source: Source): Outline {
  const shape = reader.read(domain, ['domain'], true);
  const regions = reader.outlines.flatMap((outline) => outline.regions ?? []);
  const interfaces = reader.outlines.flatMap((outline) => outline.interfaces ?? []);
  for (const [region, part] of Object.entries(domain.regions ?? {})) {
    if (isPlaneShape(part))
      regions.push({ kind: 'union', shapes: [reader.read(part, ['domain', 'regions', region], false)], region });
  }
  for (const [name, entry] of Object.entries(domain.interfaces ?? {})) {
    const path = ['domain', 'interfaces', name];
    if (Array.isArray(entry)) interfaces.push(polyline(readPoints(entry, 2, source.context, path), name));
    else if (!('between' in entry)) {
      regions.push({
        kind: 'union',
        shapes: [withBoundary(reader.read(entry, path, false), name)],
        region: RIM_OF + name,
      });
    }
  }
  return {
    shape,
    regions,
    interfaces: [...interfaces, ...conditionEdges(domain, source.context, shape)],
    yDown: reader.outlines.some(({ yDown }) => yDown),
  };
}

/** Drops the regions that only served to draw interfaces, and the default names of sides that ended up inside. */
function tidied(mesh: Mesh, sideNames: ReadonlySet<string>): Mesh {
  const keyOf = (ends: Int32Array, at: number): number =>
    Math.min(ends[at], ends[at + 1]) * mesh.points.length + Math.max(ends[at], ends[at + 1]);
  const rim = sideNames.size > 0 ? boundaryFacets(mesh).facets : new Int32Array(0);
  const outer = new Set(Array.from({ length: rim.length / 2 }, (_, facet) => keyOf(rim, 2 * facet)));
  const boundaries = mesh.boundaries.map((boundary) => {
    if (!sideNames.has(boundary.name)) return boundary;
    const { facets } = boundary;
    return { ...boundary, facets: someFacets(facets, 2, (facet) => outer.has(keyOf(facets, 2 * facet))) };
  });
  return {
    ...mesh,
    regions: mesh.regions.filter(({ name }) => !name.startsWith(RIM_OF)),
    boundaries: boundaries.filter(({ facets }) => facets.length > 0),
  };
}

/** The entries that the mesher does not name. Those that it does must have come out with something in them. */
function leftToName<Entry>(
  key: string,
  entries: Record<string, Entry> | undefined,
  drawn: (entry: Entry) => boolean,
  groups: readonly { name: string }[],
): Record<string, Entry> {
  const all = Object.entries(entries ?? {});
  const lost = all.find(([name, entry]) => drawn(entry) && !groups.some((group) => group.name === name));
  if (lost) throw new InputError('no part of this lies inside the domain', { path: ['domain', key, lost[0]] });
  return Object.fromEntries(all.filter(([, entry]) => !drawn(entry)));
}

/** Builds a plane domain with the quality mesher. */
export function buildMeshed(domain: PlaneDomain, source: Source): Mesh {
  const { context } = source;
  const reader = new ShapeReader(source);
  const outline = readOutline(domain, reader, source);
  const path = ['domain', 'size'];
  const size = isGraded(domain, context)
    ? positionFunction(domain.size ?? 0, context, path, 2)
    : domain.size === undefined
      ? undefined
      : context.positive(domain.size, path);
  const place = { path: domain.shape === undefined ? ['domain', 'file'] : ['domain'] };
  const mesh = tidied(
    locating(place, () => meshOutline(outline, { size, sizePlace: { path } })),
    reader.sideNames,
  );
  const regions = leftToName('regions', domain.regions, isPlaneShape, mesh.regions);
  const interfaces = leftToName('interfaces', domain.interfaces, (entry) => !('between' in entry), mesh.boundaries);
  return nameParts(refined(mesh, domain, context), { regions, boundaries: domain.boundaries, interfaces }, source);
}
