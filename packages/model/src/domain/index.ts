import { InputError, locating } from '@partita/diagnostics';
import type { FormulaContext } from '@partita/formula';
import { boundaryFacets, type CellCheck, cellCount, centroids, type Mesh, withCellCheck } from '@partita/mesh';
import { buildMeshed, conditionEdges, isGraded } from './meshed.ts';
import { nameParts } from './naming.ts';
import { isPlaneShape, passing, REST, readPart, type Test } from './parts.ts';
import { refined, refinedToSize } from './refining.ts';
import type { Domain, FileDomain, HexagonDomain, RectangleDomain } from './settings.ts';
import { ShapeReader } from './shapes.ts';
import { openSource, type Source } from './source.ts';
import { buildStructured } from './structured.ts';

export type { Domain } from './settings.ts';

/** A finished mesh with the names that a domain gives to the whole of it and to its parts. */
function named(mesh: Mesh, domain: Domain, source: Source): Mesh {
  if ('boundary' in domain && domain.boundary !== undefined) {
    const rim = { name: String(domain.boundary), facets: boundaryFacets(mesh).facets };
    mesh = { ...mesh, boundaries: [...(domain.shape === undefined ? mesh.boundaries : []), rim] };
  }
  if ('region' in domain && domain.region !== undefined) {
    const cells = new Int32Array(cellCount(mesh)).map((_, cell) => cell);
    mesh = { ...mesh, regions: [...mesh.regions, { name: String(domain.region), cells }] };
  }
  return nameParts(mesh, domain, source);
}

/** Whether no triangle has its centre on one side of a part's rim and a corner on the other. */
function follows(mesh: Mesh, test: Test): boolean {
  const centres = centroids(mesh);
  const inside = passing(test, centres, 2);
  return mesh.cells.every((vertex, at) => {
    const cell = Math.floor(at / 3);
    const x = 0.9999 * mesh.points[2 * vertex] + 0.0001 * centres[2 * cell];
    const y = 0.9999 * mesh.points[2 * vertex + 1] + 0.0001 * centres[2 * cell + 1];
    return test(x, y, 0) === (inside[cell] === 1);
  });
}

/** A rectangle or hexagon keeps its regular grid, unless it is free to change and the mesher would serve it better. */
function buildRegular(domain: RectangleDomain | HexagonDomain, source: Source): Mesh {
  const { context } = source;
  const entries: Partial<Record<string, unknown>> = { ...domain };
  const fixedBy = ['periodic', 'map', 'divisions'].find((key) => entries[key]);
  if (isGraded(domain, context)) {
    if (!fixedBy) return buildMeshed(domain, source);
    throw new InputError(`a size that varies cannot go with \`${fixedBy}\``, { path: ['domain', 'size'] });
  }
  if (!fixedBy && Object.values(domain.interfaces ?? {}).some((entry) => !('between' in entry))) {
    return buildMeshed(domain, source);
  }
  const grid = buildStructured(domain, context);
  const cut = Object.entries(fixedBy ? {} : (domain.regions ?? {})).filter(
    ([name, part]) => part !== REST && !follows(grid, readPart(part, grid, source, ['domain', 'regions', name])),
  );
  const drawable =
    cut.some(([, part]) => isPlaneShape(part)) ||
    (cut.length > 0 &&
      conditionEdges(domain, context, new ShapeReader(source).read(domain, ['domain'], false)).length > 0);
  return drawable ? buildMeshed(domain, source) : named(grid, domain, source);
}

function buildFromFile(domain: FileDomain, source: Source): Mesh {
  const geometry = source.files.get(domain.file);
  if (!(geometry && 'cells' in geometry)) return buildMeshed(domain, source);
  const sized = domain.size === undefined ? geometry : refinedToSize(geometry, domain.size, source.context);
  return named(refined(sized, domain, source.context), domain, source);
}

function build(domain: Domain, source: Source): Mesh {
  const { context } = source;
  switch (domain.shape) {
    case undefined:
      return buildFromFile(domain, source);
    case 'rectangle':
    case 'hexagon':
      return buildRegular(domain, source);
    case 'interval':
    case 'box':
    case 'transfinite':
    case 'sphere':
    case 'ball':
      if (isGraded(domain, context, 3)) {
        const reason = `a size that varies cannot go with \`shape: ${domain.shape}\`; \`map\` grades an interval or a box`;
        throw new InputError(reason, { path: ['domain', 'size'] });
      }
      return named(buildStructured(domain, context), domain, source);
    default:
      return buildMeshed(domain, source);
  }
}

/** Makes the mesh of a model's `domain`, unless `check` refuses its size. Files are looked for from `folder`. */
export async function buildDomain(
  domain: Domain,
  context: FormulaContext,
  folder: string,
  check?: CellCheck,
): Promise<Mesh> {
  const source = await openSource(domain, context, folder);
  return locating({ path: ['domain'] }, () => {
    const mesh = withCellCheck(check, () => build(domain, source));
    check?.(cellCount(mesh), mesh.cellDimension);
    return mesh;
  });
}
