import { InputError } from '@partita/diagnostics';
import type { Outline, Path, Shape } from '@partita/mesh';
import { checkCount, LIMITS } from '../limits.ts';
import { joinPaths } from '../outline/rings.ts';
import type { Source } from '../source.ts';
import { parseXml } from '../xml.ts';
import { areaOf, type Figure, findFigures, isZero } from './figures.ts';

const WHITE = /^(white|#fff|#ffffff|#ffffffff|rgba?\((255,255,255|100%,100%,100%)(,1)?\))$/;
const NO_PAINT = /^(none|transparent|#[\da-f]{6}00|rgba\(.*,0\))$/;

const colour = (paint: string): string => paint.toLowerCase().replace(/\s/g, '');
const isStroked = ({ style }: Figure): boolean => !NO_PAINT.test(colour(style.stroke ?? 'none'));

/** A single straight stroke covers nothing, although its fill is black unless it says otherwise. */
function isFilled({ style, paths }: Figure): boolean {
  const spansArea = paths.some(({ pieces }) => pieces.length > 1 || pieces[0].kind !== 'line');
  return spansArea && !NO_PAINT.test(colour(style.fill ?? 'black')) && !isZero(style['fill-opacity']);
}

/** White without a stroke looks like the paper: it is a background, or it cuts a hole. */
const isPaper = (figure: Figure): boolean => WHITE.test(colour(figure.style.fill ?? '')) && !isStroked(figure);

const linesOf = ({ paths, name }: Figure): Path[] => paths.map((path) => ({ ...path, boundary: name }));

/** What is left when the figures are painted in order. */
function paint(figures: readonly Figure[], erases: (figure: Figure) => boolean): Shape {
  let painted: Shape[] = [];
  let erased: Shape[] = [];
  let layers = 0;
  const layer = (): Shape => ({ kind: 'difference', shapes: [{ kind: 'union', shapes: painted }, ...erased] });
  for (const figure of figures) {
    const area = areaOf(figure, figure.style['fill-rule'], figure.name);
    if (erases(figure)) {
      if (painted.length > 0) erased.push({ ...area, region: undefined });
      continue;
    }
    if (erased.length > 0) {
      checkCount(++layers, LIMITS.nesting / 2, 'alternating layers of white and coloured shapes');
      [painted, erased] = [[layer()], []];
    }
    painted.push(area);
  }
  return layer();
}

/**
 * The filled part of an SVG drawing, in its user units; named lines in it are interfaces. A drawing of lines alone
 * gives what its closed lines enclose.
 */
export function readSvg({ bytes }: Source): Outline {
  const figures = findFigures(parseXml(bytes.toString()));
  const filled = figures.filter(isFilled);
  const lines = figures.filter((figure) => !isFilled(figure) && isStroked(figure));
  const interfaces = lines.filter(({ name }) => name !== undefined).flatMap(linesOf);
  if (!filled.every(isPaper)) return { shape: paint(filled, isPaper), interfaces, yDown: true };
  const { closed, open } = joinPaths((filled.length + lines.length > 0 ? lines : figures).flatMap(linesOf));
  if (closed.length > 0) {
    const named = open.filter(({ pieces }) => pieces.some(({ boundary }) => boundary !== undefined));
    return { shape: { kind: 'fill', rule: 'evenodd', paths: closed }, interfaces: named, yDown: true };
  }
  if (filled.length > 0) return { shape: paint(filled, () => false), interfaces, yDown: true };
  const advice =
    open.length > 0 ? 'close its lines, or fill them' : 'text and embedded pictures must be converted to paths first';
  throw new InputError(`the drawing has no filled shape and no closed line; ${advice}`);
}
