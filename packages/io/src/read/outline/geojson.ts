import { InputError } from '@partita/diagnostics';
import { type Outline, type Path, type Point2, polyline, type Shape } from '@partita/mesh';
import { checkCount, LIMITS } from '../limits.ts';
import { excerpt, parseDecimal, plainMinus } from '../numbers.ts';
import type { Source } from '../source.ts';
import { checkPointCount, fillRings, joinPaths } from './rings.ts';

const NAME_KEYS = ['region', 'name', 'Name', 'NAME'];

const isRecord = (value: unknown): value is Record<string, unknown> =>
  typeof value === 'object' && value !== null && !Array.isArray(value);

function parseJson(text: string): unknown {
  const plain = text.replace(/\P{ASCII}(?=\d)(?<=[[,:\seE].)/gu, plainMinus);
  try {
    return JSON.parse(plain);
  } catch (error) {
    // The message gives either a position or the text around it.
    const { message } = error as SyntaxError;
    const [, position] = /at position (\d+)/.exec(message) ?? [];
    const [, cut, around] = /, (\.\.\.)?"(.*)"(?:\.\.\.)? is not/s.exec(message) ?? [];
    const at = around ? plain.indexOf(around) + (cut ? 10 : 0) : Number(position ?? plain.length);
    const cause = message.replace(/( in JSON)? at position.*|, (\.\.\.)?".*/s, '');
    const reason =
      at >= plain.trimEnd().length ? 'the file ends too early: it is truncated' : `this is not valid JSON: ${cause}`;
    throw new InputError(reason, { line: plain.slice(0, at).trimEnd().split('\n').length });
  }
}

function refuse(where: string, fault: string): never {
  throw new InputError(`${where.replace(/^\./, '') || 'the outline'} ${fault}`);
}

/** Gathers the areas and lines of a document. `where` is always the way to the value at hand, for messages. */
class Gatherer {
  readonly areas: Shape[] = [];
  readonly lines: Path[] = [];
  private pointCount = 0;

  visit(value: unknown, where: string, depth: number, name?: string): void {
    checkCount(depth, LIMITS.nesting, 'levels of nesting');
    if (Array.isArray(value)) {
      const levels = levelsOf(value);
      if (levels === 1 || levels === 2) this.addPolygon(levels === 1 ? [value] : value, where, name);
      else for (const [i, part] of value.entries()) this.visit(part, `${where}[${i}]`, depth + 1, name);
      return;
    }
    if (!isRecord(value)) refuse(where, `must be GeoJSON or a list of points, but is ${excerpt(String(value))}`);
    const { type, properties, coordinates } = value;
    if (type === 'Topology') refuse(where, 'is TopoJSON; convert it to GeoJSON');
    if (type === 'Point' || type === 'MultiPoint') return;
    if (type === 'LineString') this.addLine(coordinates, `${where}.coordinates`, name);
    else if (type === 'MultiLineString') {
      for (const [i, line] of this.list(coordinates, `${where}.coordinates`).entries())
        this.addLine(line, `${where}.coordinates[${i}]`, name);
    } else {
      const key = ['features', 'geometries', 'geometry', 'coordinates', 'rings', 'points'].find((key) => key in value);
      if (!key) refuse(where, 'has neither features, nor a geometry, nor coordinates');
      const own = isRecord(properties)
        ? NAME_KEYS.map((key) => properties[key]).find((name) => name || name === 0)
        : undefined;
      const named = typeof own === 'string' || typeof own === 'number' ? String(own).trim().normalize() : name;
      if (value[key] !== null) this.visit(value[key], `${where}.${key}`, depth + 1, named);
      if (key === 'points' && value.holes) this.cutHoles(value.holes, `${where}.holes`);
    }
  }

  private list(value: unknown, where: string): unknown[] {
    return Array.isArray(value) ? value : refuse(where, 'must be a list');
  }

  private points(value: unknown, where: string): Point2[] {
    const list = this.list(value, where);
    this.pointCount += list.length;
    checkPointCount(this.pointCount);
    return list.map((entry, i) => {
      const given = Array.isArray(entry) ? entry : isRecord(entry) ? [entry.x, entry.y] : [];
      if (given.length > 4) refuse(`${where}[${i}]`, `must be one point [x, y], but holds ${given.length} numbers`);
      const [x, y] = [given[0], given[1]].map((number) => (typeof number === 'string' ? parseDecimal(number) : number));
      const valid = (number: unknown): number is number =>
        typeof number === 'number' && Math.abs(number) <= LIMITS.coordinate;
      return valid(x) && valid(y) ? [x, y] : refuse(`${where}[${i}]`, 'must be a point [x, y] of two numbers');
    });
  }

  private rings(value: unknown, where: string): Point2[][] {
    return this.list(value, where).map((ring, i) => this.points(ring, `${where}[${i}]`));
  }

  private addPolygon(value: unknown, where: string, name?: string): void {
    const rings = this.rings(value, where);
    if (rings[0].length < 3) refuse(where, `has a ring of ${rings[0].length} points, but an area needs at least 3`);
    this.areas.push(
      fillRings(
        rings.filter((ring) => ring.length >= 3),
        name,
      ),
    );
  }

  private cutHoles(value: unknown, where: string): void {
    const holes = this.rings(value, where).filter((ring) => ring.length >= 3);
    const outer = this.areas.pop();
    if (outer) this.areas.push({ kind: 'difference', shapes: [outer, fillRings(holes)] });
  }

  private addLine(value: unknown, where: string, name?: string): void {
    const points = this.points(value, where);
    if (points.length > 1) this.lines.push(polyline(points, name));
  }
}

/** 1 for a list of points, 2 for a list of such lists, and so on; 0 if it does not start with a point. */
function levelsOf(list: readonly unknown[]): number {
  let first = list[0];
  for (let levels = 1; levels <= 3; levels++) {
    if (!Array.isArray(first)) return isRecord(first) && 'x' in first ? levels : 0;
    if (first.length > 0 && typeof first[0] !== 'object') return levels;
    first = first[0];
  }
  return 0;
}

/** GeoJSON, or bare lists: a ring of points, a polygon of rings, or several polygons. Coordinates stay as given. */
export function readJsonOutline({ bytes }: Source): Outline {
  const gatherer = new Gatherer();
  gatherer.visit(parseJson(bytes.toString()), '', 0);
  const { areas, lines } = gatherer;
  if (areas.length > 0) return { shape: { kind: 'union', shapes: areas }, interfaces: lines };
  const { closed, open } = joinPaths(lines);
  if (closed.length > 0) return { shape: { kind: 'fill', rule: 'evenodd', paths: closed }, interfaces: open };
  throw new InputError('the file holds no polygon and no closed line');
}
