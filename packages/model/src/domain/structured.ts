import { formatPoint, InputError, type KeyPath, locating } from '@partita/diagnostics';
import { COORDINATES, compile, type Formula, type FormulaContext } from '@partita/formula';
import { ballMesh, checkGrid, gridMesh, hexagonMesh, type Mesh, type Range, sphereMesh } from '@partita/mesh';
import type {
  BoxDomain,
  HexagonDomain,
  IntervalDomain,
  Pair,
  RectangleDomain,
  SphereDomain,
  TransfiniteDomain,
} from './settings.ts';

type GridDomain = IntervalDomain | RectangleDomain | BoxDomain;
export type StructuredDomain = GridDomain | TransfiniteDomain | HexagonDomain | SphereDomain;
type PointMap = (...position: number[]) => number[];

const AXES = ['x', 'y', 'z'] as const;
/** The grid cells of a domain that gives neither `divisions` nor `size`, by dimension. */
const DEFAULT_GRID_CELLS = [256, 64 ** 2, 16 ** 3];

/** Reads a range such as `x: [0, 1]`. */
export function readRange(range: Pair | undefined, context: FormulaContext, path: KeyPath): Range {
  const [from, to] = context.numbers(range ?? [0, 1], path);
  if (from >= to)
    throw new InputError(`a range runs from a lower to a higher value, but this is [${from}, ${to}]`, { path });
  return [from, to];
}

/** The divisions along each of `lengths`, from `divisions` or `size`, doubled for each level of refinement. */
function readDivisions(
  domain: StructuredDomain,
  context: FormulaContext,
  lengths: number[],
  defaultSize: number,
): number[] {
  const { divisions, size } = domain;
  const path = ['domain', 'divisions'];
  if (divisions !== undefined && size !== undefined) {
    throw new InputError('give either `divisions` or `size`, not both', { path: ['domain', 'size'], atKey: true });
  }
  const edge = size === undefined ? defaultSize : context.positive(size, ['domain', 'size']);
  const count = (length: number, axis: number): number => {
    if (divisions === undefined) return Math.max(size === undefined ? 3 : 1, Math.ceil(length / edge - 1e-9));
    return Array.isArray(divisions)
      ? context.integer(divisions[axis], [...path, axis])
      : context.integer(divisions, path);
  };
  const factor = 2 ** context.integer(domain.refine ?? 0, ['domain', 'refine'], 0);
  return lengths.map((length, axis) => Math.min(factor * count(length, axis), Number.MAX_VALUE));
}

/** Compiles a formula of position. */
export function positionFunction(
  formula: Formula,
  context: FormulaContext,
  path: KeyPath,
  space: number,
): (...position: number[]) => number {
  return compile(context.formula(formula, path, { space }), COORDINATES.slice(0, space));
}

function readMap({ map }: GridDomain, context: FormulaContext, space: number): PointMap | undefined {
  if (map === undefined) return undefined;
  const components = Array.isArray(map)
    ? map.map((formula, axis) => positionFunction(formula, context, ['domain', 'map', axis], space))
    : [positionFunction(map, context, ['domain', 'map'], space)];
  return (...position) => components.map((component) => component(...position));
}

/** The entry to blame for a mesh that is too fine. */
function resolutionPath(domain: StructuredDomain): string[] {
  const key = (['refine', 'divisions', 'size'] as const).find((name) => domain[name] !== undefined);
  return key ? ['domain', key] : ['domain'];
}

function buildGrid(domain: GridDomain, context: FormulaContext): Mesh {
  const dimension = { interval: 1, rectangle: 2, box: 3 }[domain.shape];
  const axes = AXES.slice(0, dimension);
  const given: Partial<Record<(typeof AXES)[number], Pair>> = domain;
  const ranges = axes.map((axis) => readRange(given[axis], context, ['domain', axis]));
  const lengths = ranges.map(([from, to]) => to - from);
  const volume = lengths.reduce((product, length) => product * length);
  const divisions = readDivisions(
    domain,
    context,
    lengths,
    (volume / DEFAULT_GRID_CELLS[dimension - 1]) ** (1 / dimension),
  );
  const joined: boolean | readonly string[] = domain.periodic ?? false;
  const periodic = axes.map((axis) => (typeof joined === 'boolean' ? joined : joined.includes(axis)));
  const map = readMap(domain, context, dimension);
  locating({ path: resolutionPath(domain) }, () => checkGrid(ranges, divisions, periodic));
  return locating({ path: ['domain', 'map'] }, () => gridMesh(ranges, divisions, { periodic, map }));
}

function curveLength(curve: PointMap): number {
  const samples = Array.from({ length: 65 }, (_, i) => curve(i / 64));
  return samples.slice(1).reduce((sum, [x, y], i) => sum + Math.hypot(x - samples[i][0], y - samples[i][1]), 0);
}

/** The bilinearly blended patch of Coons (1967) and of Gordon and Hall (1973). */
function buildTransfinite(domain: TransfiniteDomain, context: FormulaContext): Mesh {
  const names = ['bottom', 'top', 'left', 'right'] as const;
  const curves = names.map((name): PointMap => {
    const path = ['domain', name];
    const [x, y] = domain[name].map((formula, axis) =>
      compile(context.formula(formula, [...path, axis], { variables: ['s'] }), ['s']),
    );
    return (s) => {
      const point = [x(s), y(s)];
      if (point.every(Number.isFinite)) return point;
      throw new InputError(`at s = ${s} the curve is at ${formatPoint(point)}, which is not a point`, { path });
    };
  });
  const [bottom, top, left, right] = curves;
  const [b, t, l, r] = curves.map(curveLength);
  const lengths = [Math.max(b, t), Math.max(l, r)];
  const corners = [0, 1].flatMap((j) =>
    [0, 1].map((i) => {
      const [corner, other] = [curves[j](i), curves[2 + i](j)];
      if (Math.hypot(corner[0] - other[0], corner[1] - other[1]) <= 1e-6 * (lengths[0] + lengths[1])) return corner;
      const ends = `'${names[j]}' is at ${formatPoint(corner)} for s = ${i}, but '${names[2 + i]}' is at ${formatPoint(other)} for s = ${j}`;
      const rule = 'bottom and top run from left to right, and left and right from bottom to top';
      throw new InputError(`the curves do not meet: ${ends} (${rule})`, { path: ['domain', names[2 + i]] });
    }),
  );
  const map: PointMap = (u, v) => {
    const terms = [bottom(u), top(u), left(v), right(v), ...corners];
    const weights = [1 - v, v, 1 - u, u, -(1 - u) * (1 - v), -u * (1 - v), -(1 - u) * v, -u * v];
    return [0, 1].map((axis) => terms.reduce((sum, term, k) => sum + weights[k] * term[axis], 0));
  };
  const divisions = readDivisions(
    domain,
    context,
    lengths,
    Math.sqrt((lengths[0] * lengths[1]) / DEFAULT_GRID_CELLS[1]),
  );
  const unit: Range = [0, 1];
  locating({ path: resolutionPath(domain) }, () => checkGrid([unit, unit], divisions, []));
  return locating({ path: ['domain'] }, () => gridMesh([unit, unit], divisions, { map }));
}

/** Builds a domain whose mesh follows a fixed pattern. It takes `refine` as more divisions, so the pattern stays. */
export function buildStructured(domain: StructuredDomain, context: FormulaContext): Mesh {
  const place = { path: resolutionPath(domain) };
  switch (domain.shape) {
    case 'transfinite':
      return buildTransfinite(domain, context);
    case 'hexagon': {
      const side = context.positive(domain.side ?? 1, ['domain', 'side']);
      const [divisions] = readDivisions(domain, context, [side], side / 40);
      return locating(place, () => hexagonMesh(side, divisions));
    }
    case 'sphere':
    case 'ball': {
      const radius = context.positive(domain.radius ?? 1, ['domain', 'radius']);
      const centre = context.numbers(domain.centre ?? [0, 0, 0], ['domain', 'centre']);
      const [generate, usual] = domain.shape === 'sphere' ? [sphereMesh, 32] : [ballMesh, 12];
      const [divisions] = readDivisions(domain, context, [1.2 * radius], (1.2 * radius) / usual);
      return locating(place, () => generate(radius, divisions, centre));
    }
    default:
      return buildGrid(domain, context);
  }
}
