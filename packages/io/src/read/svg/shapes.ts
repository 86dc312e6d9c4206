import { InputError } from '@partita/diagnostics';
import { type Path, type Point2, polyline } from '@partita/mesh';
import { excerpt, parseDecimal } from '../numbers.ts';
import type { XmlElement } from '../xml.ts';
import { parsePathData } from './path-data.ts';
import { numberList } from './transform.ts';

/** In user units, as CSS fixes them. */
const UNITS = new Map(
  Object.entries({ '': 1, px: 1, in: 96, cm: 96 / 2.54, mm: 96 / 25.4, pt: 96 / 72, pc: 16, em: 16 }),
);

/** An attribute that is a length, in user units. Percentages refer to the size of the `viewport`. */
export function lengthOf({ attributes }: XmlElement, name: string, viewport: Point2): number | undefined {
  const text = attributes[name]?.trim();
  if (!text || text === 'auto') return undefined;
  const unit = /(%|[a-z]{2})?$/.exec(text)?.[0] ?? '';
  const whole = name === 'r' ? Math.hypot(...viewport) / Math.SQRT2 : viewport[/y|height/.test(name) ? 1 : 0];
  const value = parseDecimal(text.slice(0, text.length - unit.length).trim());
  const factor = unit === '%' ? whole / 100 : UNITS.get(unit);
  if (value === undefined || factor === undefined)
    throw new InputError(`${name} must be a length, but is ${excerpt(text)}`);
  return value * factor;
}

/** A rectangle whose corners are quarters of an ellipse. Sides of no length are left out, so it may be an ellipse. */
function roundedBox(left: number, top: number, width: number, height: number, rx: number, ry: number): Path[] {
  if (!(width > 0 && height > 0)) return [];
  const [right, bottom] = [left + width, top + height];
  if (!(rx > 0 && ry > 0))
    return [
      polyline([
        [left, top],
        [right, top],
        [right, bottom],
        [left, bottom],
        [left, top],
      ]),
    ];
  const [x0, y0] = [left + rx, top + ry];
  const [x1, y1] = [2 * rx < width ? right - rx : x0, 2 * ry < height ? bottom - ry : y0];
  const corners: [centre: Point2, from: Point2, to: Point2][] = [
    [
      [x1, y1],
      [right, y1],
      [x1, bottom],
    ],
    [
      [x0, y1],
      [x0, bottom],
      [left, y1],
    ],
    [
      [x0, y0],
      [left, y0],
      [x0, top],
    ],
    [
      [x1, y0],
      [x1, top],
      [right, y0],
    ],
  ];
  const pieces = corners.flatMap(([centre, , to], k) => {
    const next = corners[(k + 1) % 4][1];
    const quarter = {
      kind: 'arc',
      to,
      centre,
      axes: [
        [rx, 0],
        [0, ry],
      ],
      angles: [(k * Math.PI) / 2, ((k + 1) * Math.PI) / 2],
    } as const;
    return next[0] === to[0] && next[1] === to[1] ? [quarter] : [quarter, { kind: 'line', to: next } as const];
  });
  return [{ start: corners[0][1], pieces }];
}

function pointPath(list: string, closed: boolean): Path[] {
  const numbers = numberList(list, 'points');
  if (numbers.length % 2 === 1)
    throw new InputError(`the points need two numbers each, but there are ${numbers.length}`);
  const points = Array.from({ length: numbers.length / 2 }, (_, i): Point2 => [numbers[2 * i], numbers[2 * i + 1]]);
  return points.length < 2 ? [] : [polyline(closed ? [...points, points[0]] : points)];
}

/** The paths of an element in its own coordinates; none if it is no shape. */
export function pathsOf(tag: string, element: XmlElement, viewport: Point2): Path[] {
  const given = (name: string): number | undefined => lengthOf(element, name, viewport);
  const length = (name: string): number => given(name) ?? 0;
  const radii = (): number[] => [given('rx') ?? length('ry'), given('ry') ?? length('rx')];
  switch (tag) {
    case 'path':
      return parsePathData(element.attributes.d ?? '');
    case 'polygon':
    case 'polyline':
      return pointPath(element.attributes.points ?? '', tag === 'polygon');
    case 'line':
      return [
        polyline([
          [length('x1'), length('y1')],
          [length('x2'), length('y2')],
        ]),
      ];
    case 'rect': {
      const [width, height, [rx, ry]] = [length('width'), length('height'), radii()];
      return roundedBox(length('x'), length('y'), width, height, Math.min(rx, width / 2), Math.min(ry, height / 2));
    }
    case 'circle':
    case 'ellipse': {
      const [rx, ry] = tag === 'circle' ? [length('r'), length('r')] : radii();
      return roundedBox(length('cx') - rx, length('cy') - ry, 2 * rx, 2 * ry, rx, ry);
    }
    default:
      return [];
  }
}
