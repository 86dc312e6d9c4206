import { InputError } from '@partita/diagnostics';
import type { Path, Piece, Point2 } from '@partita/mesh';
import svgpath from 'svgpath';
import { checkCount, LIMITS } from '../limits.ts';
import { plainMinus } from '../numbers.ts';
import { checkMatches, NUMBER } from './transform.ts';

/** A multiple of the number of arguments of every command but the arc, whose flags need no separators. */
const NUMBERS_PER_COMMAND = 1200;
const MOST_ARC_NUMBERS = 100_000;
/** Relative commands add up rounding errors; a gap below this fraction of the coordinates is no gap. */
const ROUNDING = 1e-12;

/** svgpath takes quadratic time over the numbers after one letter, so long runs get their letter again and again. */
function withShortRuns(data: string): string {
  return data.replace(/([a-df-z])([^a-df-z]{2000}[^a-df-z]*)/gi, (_, letter: string, run: string) => {
    const isArc = letter.toLowerCase() === 'a';
    const again = { M: 'L', m: 'l' }[letter] ?? letter;
    let count = 0;
    const parted = run.replaceAll(',', ' ').replace(NUMBER, (number) => {
      if (isArc) checkCount(count, MOST_ARC_NUMBERS, 'numbers after one arc command');
      return count++ % NUMBERS_PER_COMMAND === 0 && count > 1 && !isArc ? again + number : number;
    });
    return letter + parted;
  });
}

/** An elliptic arc by its centre, from its end points (SVG 1.1, appendix F.6). Radii that are too small grow. */
function arc(from: Point2, to: Point2, [radiusX, radiusY, degrees, large, sweep]: readonly number[]): Piece {
  const [cos, sin] = [Math.cos((degrees * Math.PI) / 180), Math.sin((degrees * Math.PI) / 180)];
  const [dx, dy] = [(from[0] - to[0]) / 2, (from[1] - to[1]) / 2];
  // Half the chord, where the ellipse is the unit circle.
  const half = [(cos * dx + sin * dy) / Math.abs(radiusX), (cos * dy - sin * dx) / Math.abs(radiusY)];
  const length = Math.hypot(half[0], half[1]);
  if (!(length > 1e-9 && length < Infinity)) return { kind: 'line', to };
  const growth = length > 1 - ROUNDING ? length : 1;
  const [u, v] = half.map((value) => value / growth);
  const [a, b] = [growth * Math.abs(radiusX), growth * Math.abs(radiusY)];
  const offset = (large === sweep ? -1 : 1) * Math.sqrt((growth / length) ** 2 - 1);
  const [cu, cv] = [offset * v, -offset * u];
  const start = Math.atan2(v - cv, u - cu);
  const small = 2 * Math.asin(length / growth);
  return {
    kind: 'arc',
    to,
    centre: [to[0] + dx + cos * a * cu - sin * b * cv, to[1] + dy + sin * a * cu + cos * b * cv],
    axes: [
      [a * cos, a * sin],
      [-b * sin, b * cos],
    ],
    angles: [start, start + (sweep ? 1 : -1) * (large ? 2 * Math.PI - small : small)],
  };
}

function pieceOf([command, ...values]: readonly [string, ...number[]], from: Point2, start: Point2): Piece {
  const point = (i: number): Point2 => [values[i], values[i + 1]];
  const end: Point2 =
    command === 'H'
      ? [values[0], from[1]]
      : command === 'V'
        ? [from[0], values[0]]
        : values.length > 0
          ? point(values.length - 2)
          : start;
  const scale = Math.max(...[...from, ...start].map(Math.abs));
  const to = Math.hypot(end[0] - start[0], end[1] - start[1]) <= ROUNDING * scale ? start : end;
  if (command === 'A') return arc(from, to, values);
  if (command === 'C') return { kind: 'cubic', to, controls: [point(0), point(2)] };
  if (command === 'R') throw new InputError("the path is not valid: bad command 'R'");
  if (command !== 'Q') return { kind: 'line', to };
  const towards = ([x, y]: Point2): Point2 => [(x + 2 * values[0]) / 3, (y + 2 * values[1]) / 3];
  return { kind: 'cubic', to, controls: [towards(from), towards(to)] };
}

/** The subpaths of a path's `d` attribute. */
export function parsePathData(data: string): Path[] {
  checkMatches(data, /[a-df-z]/gi, LIMITS.outlinePoints, 'points in the outline');
  checkMatches(data, NUMBER, LIMITS.attributeNumbers, 'numbers in one attribute');
  const parsed = svgpath(withShortRuns(plainMinus(data)));
  if (parsed.err) throw new InputError(`the path is not valid: ${parsed.err.replace(/^SvgPath: | \(at pos.*/g, '')}`);

  const paths: { start: Point2; pieces: Piece[] }[] = [];
  for (const segment of parsed.abs().unshort().segments) {
    if (segment[0] === 'M') paths.push({ start: [segment[1], segment[2]], pieces: [] });
    else {
      const { start, pieces } = paths[paths.length - 1];
      pieces.push(pieceOf(segment, pieces.at(-1)?.to ?? start, start));
      if (segment[0] === 'Z') paths.push({ start, pieces: [] });
    }
  }
  return paths.filter(({ pieces }) => pieces.length > 0);
}
