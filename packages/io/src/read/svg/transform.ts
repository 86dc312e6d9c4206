import { InputError } from '@partita/diagnostics';
import type { Path, Piece, Point2 } from '@partita/mesh';
import { mat2d, vec2 } from 'gl-matrix';
import { checkCoordinate, checkCount, LIMITS } from '../limits.ts';
import { excerpt, plainMinus } from '../numbers.ts';

/** As in SVG's `matrix(a b c d e f)`. Plain arrays keep gl-matrix in double precision. */
export type Matrix = [number, number, number, number, number, number];

export const NUMBER = /[+-]?(?:\d+\.?\d*|\.\d+)(?:e[+-]?\d+)?/gi;
export const identity = (): Matrix => [1, 0, 0, 1, 0, 0];
export const translation = (x: number, y: number): Matrix => [1, 0, 0, 1, x, y];

export function product(...factors: readonly Matrix[]): Matrix {
  const result = identity();
  for (const factor of factors) mat2d.multiply(result, result, factor);
  return result;
}

/** Refuses an attribute with too many of the `things` that `pattern` matches, before any of them is stored. */
export function checkMatches(text: string, pattern: RegExp, limit: number, things: string): void {
  if (text.length <= limit) return;
  const finder = new RegExp(pattern);
  for (let count = 1; finder.test(text); count++) checkCount(count, limit, things);
}

/** The numbers of a list, such as a polygon's `points`. */
export function numberList(text: string, what: string): number[] {
  checkMatches(text, NUMBER, LIMITS.attributeNumbers, 'numbers in one attribute');
  const plain = plainMinus(text);
  const stray = /[^\s,]+/.exec(plain.replace(NUMBER, ' '));
  if (stray) throw new InputError(`expected numbers in the ${what}, but found ${excerpt(stray[0])}`);
  return (plain.match(NUMBER) ?? []).map(Number);
}

const radians = (degrees: number): number => (degrees * Math.PI) / 180;

function rotation(degrees: number): Matrix {
  // Quarter turns are exact, so that sides which should coincide do.
  const [cos, sin] = [Math.cos, Math.sin]
    .map((part) => part(radians(degrees)))
    .map((value) => (degrees % 90 === 0 ? Math.round(value) : value));
  return [cos, sin, -sin, cos, 0, 0];
}

/** By name: the numbers of arguments that each takes, and its matrix. */
const OPERATIONS: ReadonlyMap<string, readonly [readonly number[], (...values: number[]) => Matrix]> = new Map([
  ['matrix', [[6], (a, b, c, d, e, f) => [a, b, c, d, e, f]]],
  ['translate', [[1, 2], (x, y = 0) => translation(x, y)]],
  ['translateX', [[1], (x) => translation(x, 0)]],
  ['translateY', [[1], (y) => translation(0, y)]],
  ['scale', [[1, 2], (x, y = x) => [x, 0, 0, y, 0, 0]]],
  ['scaleX', [[1], (x) => [x, 0, 0, 1, 0, 0]]],
  ['scaleY', [[1], (y) => [1, 0, 0, y, 0, 0]]],
  ['rotate', [[1, 3], (angle, x = 0, y = 0) => product(translation(x, y), rotation(angle), translation(-x, -y))]],
  ['skewX', [[1], (angle) => [1, 0, Math.tan(radians(angle)), 1, 0, 0]]],
  ['skewY', [[1], (angle) => [1, Math.tan(radians(angle)), 0, 1, 0, 0]]],
]);

export function parseTransform(text = ''): Matrix {
  const steps = text.trim() === 'none' ? [] : text.split(')').filter((step) => /[^\s,]/.test(step));
  return steps.reduce((matrix, step) => {
    const [name, list = ''] = step.split('(');
    const [counts, build] = OPERATIONS.get(name.replace(',', '').trim()) ?? [];
    const values = numberList(list.replace(/px|deg/g, ''), 'transform');
    if (build && counts?.includes(values.length)) return product(matrix, build(...values));
    throw new InputError(`${excerpt(`${step.trim()})`)} is no transform`);
  }, identity());
}

/** The matrix that fits a `viewBox` into a viewport of this size, as `preserveAspectRatio` says. */
export function viewportMatrix([left, top, ...box]: readonly number[], size: Point2, aspect = 'xMidYMid'): Matrix {
  let scales = size.map((length, axis) => length / box[axis]);
  if (!aspect.includes('none')) scales = scales.map(() => (aspect.includes('slice') ? Math.max : Math.min)(...scales));
  const [x, y] = ['x', 'Y'].map((letter, axis) => {
    const share = aspect.includes(`${letter}Min`) ? 0 : aspect.includes(`${letter}Max`) ? 1 : 0.5;
    return share * (size[axis] - scales[axis] * box[axis]);
  });
  return [scales[0], 0, 0, scales[1], x - scales[0] * left, y - scales[1] * top];
}

/** An affine map takes each kind of piece to the same kind, so curves stay exact. */
export function transformPath({ start, pieces }: Path, matrix: Matrix): Path {
  const by =
    (map: Matrix) =>
    (point: Point2): Point2 => {
      const image: [number, number] = [0, 0];
      vec2.transformMat2d(image, point, map);
      image.forEach(checkCoordinate);
      return image;
    };
  const place = by(matrix);
  const turn = by([matrix[0], matrix[1], matrix[2], matrix[3], 0, 0]);
  const moved = pieces.map((piece): Piece => {
    const to = place(piece.to);
    if (piece.kind === 'line') return { kind: 'line', to };
    if (piece.kind === 'cubic')
      return { kind: 'cubic', to, controls: [place(piece.controls[0]), place(piece.controls[1])] };
    return { ...piece, to, centre: place(piece.centre), axes: [turn(piece.axes[0]), turn(piece.axes[1])] };
  });
  return { start: place(start), pieces: moved };
}
