import {
  apply,
  COORDINATES,
  compile,
  constant,
  constantValue,
  differentiate,
  type Expression,
  fold,
  sum,
} from '@partita/formula';
import { type Box, type Path, type Point2, polyline } from '@partita/mesh';

const COMPARISONS = ['<', '<=', '>', '>=', '==', '!='];
/** The sides of a comparison count as equal if they differ by this share of their magnitudes and of the domain's extent. */
const ROUNDING = 1e-9;
/** Equality makes `<` and `>` false, so for them the share stays below users' own margins, as in `x > 1 - 1e-10`. */
const STRICT_ROUNDING = 1e-14;

/** The condition with its comparisons proof against rounding, so that `x == 0.3` finds the points that were put there. */
export function forgiving(condition: Expression, extent: number): Expression {
  return fold<Expression>((node, operands) => {
    if (node.kind !== 'apply') return node;
    const exact = apply(node.operation, ...operands);
    if (!COMPARISONS.includes(node.operation)) return exact;
    const isStrict = ['<', '>'].includes(node.operation);
    // With a margin as small as that of `x < 1e-15`, the user has allowed for rounding already.
    const isMargin = (side: Expression): boolean => Math.abs(constantValue(side) || extent) < ROUNDING * extent;
    if (isStrict && operands.some(isMargin)) return exact;
    const gap = apply('-', ...operands);
    const slopes = COORDINATES.map((name) => apply('abs', differentiate(gap, name)));
    const scale = sum([apply('*', constant(extent), sum(slopes)), ...operands.map((side) => apply('abs', side))]);
    const equal = apply('<', apply('abs', gap), apply('*', constant(isStrict ? STRICT_ROUNDING : ROUNDING), scale));
    // A slope can be infinite, as that of sqrt(x) at 0.
    const level = apply('&&', equal, apply('<', scale, constant(Number.MAX_VALUE)));
    return apply('if', level, constant(['<=', '>=', '=='].includes(node.operation) ? 1 : 0), exact);
  })(condition);
}

/** Expressions that vanish wherever `a` equals `b`, freed of an outer root, `hypot`, `abs`, `min` or `max`. */
function levelsOf(a: Expression, b: Expression): Expression[] {
  if (a.kind === 'constant' && b.kind !== 'constant') return levelsOf(b, a);
  if (a.kind !== 'apply') return [apply('-', a, b)];
  const square = (value: Expression): Expression => apply('*', value, value);
  switch (a.operation) {
    case 'sqrt':
      return levelsOf(a.operands[0], square(b));
    case 'hypot':
      return levelsOf(sum(a.operands.map(square)), square(b));
    case 'abs':
      return [b, apply('negate', b)].flatMap((value) => levelsOf(a.operands[0], value));
    case 'min':
    case 'max':
      return a.operands.flatMap((operand) => levelsOf(operand, b));
    default:
      return [apply('-', a, b)];
  }
}

/** The straight line or ellipse on which an expression vanishes, as far as it matters in the box; otherwise nothing. */
function zeroCurve(level: Expression, { min, max }: Box): Path[] {
  const axes = COORDINATES.slice(0, 2);
  const slopes = axes.map((name) => differentiate(level, name));
  const [xx, xy, , yy] = slopes.flatMap((slope) =>
    axes.map((name) => constantValue(differentiate(slope, name)) ?? NaN),
  );
  const [x, y] = [(min[0] + max[0]) / 2, (min[1] + max[1]) / 2];
  const [value, gx, gy] = [level, ...slopes].map((expression) => compile(expression, axes)(x, y));
  if (xx === 0 && xy === 0 && yy === 0) {
    const [steepness, reach] = [Math.hypot(gx, gy), Math.hypot(max[0] - min[0], max[1] - min[1])];
    const [nx, ny, away] = [gx / steepness, gy / steepness, -value / steepness];
    if (!(Math.abs(away) < reach)) return [];
    return [polyline([-reach, reach].map((along): Point2 => [x + away * nx - along * ny, y + away * ny + along * nx]))];
  }
  const determinant = xx * yy - xy * xy;
  const [dx, dy] = [(xy * gy - yy * gx) / determinant, (xy * gx - xx * gy) / determinant];
  const depth = -2 * value - gx * dx - gy * dy;
  if (!(determinant > 0 && depth / xx > 0)) return [];
  const centre: Point2 = [x + dx, y + dy];
  const height = Math.sqrt((depth * xx) / determinant);
  const first: Point2 = [Math.sqrt(depth / xx), 0];
  const start: Point2 = [centre[0] + first[0], centre[1]];
  const second: Point2 = [(-xy / xx) * height, height];
  return [{ start, pieces: [{ kind: 'arc', to: start, centre, axes: [first, second], angles: [0, 2 * Math.PI] }] }];
}

/** The straight lines and ellipses along which a condition of x and y may change. */
export function edgesOfCondition(condition: Expression, box: Box): Path[] {
  const levels: Expression[] = [];
  fold((node) => {
    if (node.kind === 'apply' && COMPARISONS.includes(node.operation))
      levels.push(...levelsOf(node.operands[0], node.operands[1]));
  })(condition);
  return levels.flatMap((level) => zeroCurve(level, box));
}
