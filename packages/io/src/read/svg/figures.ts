import { InputError, locating } from '@partita/diagnostics';
import type { Path, Point2, Shape } from '@partita/mesh';
import { checkCount, LIMITS } from '../limits.ts';
import { excerpt } from '../numbers.ts';
import { checkPointCount } from '../outline/rings.ts';
import type { XmlElement } from '../xml.ts';
import { lengthOf, pathsOf } from './shapes.ts';
import { marksOf, type Style, StyleSheet, tagOf } from './style.ts';
import {
  identity,
  type Matrix,
  numberList,
  parseTransform,
  product,
  transformPath,
  translation,
  viewportMatrix,
} from './transform.ts';

/** A visible shape or line of a drawing, in the drawing's user units. */
export interface Figure {
  readonly tag: string;
  readonly paths: readonly Path[];
  readonly style: Style;
  /** Its own name, or that of the nearest group that has one. */
  readonly name?: string;
  /** It shows only within all of these. */
  readonly clips: readonly Shape[];
}

/** What an element takes from its ancestors. */
interface Context {
  readonly matrix: Matrix;
  readonly viewport: Point2;
  readonly style: Style;
  readonly lineage: readonly ReadonlySet<string>[];
  readonly name?: string;
  readonly clips: readonly Shape[];
}

const CONTAINERS = ['svg', 'g', 'a', 'switch'];
/** The ids that editors make up. */
const AUTOMATIC_NAME =
  /^(path|rect|rectangle|circle|ellipse|oval|polygon|polyline|line|vector|shape|use|g|group|layer|ebene|calque|capa|page|patch|figure|axes|surface|svg|XMLID)[-_ ]?\d[-_\d]*$/i;
/** What browsers assume for a drawing that gives no size. */
const DEFAULT_VIEWPORT: Point2 = [300, 150];

function nameOf({ attributes }: XmlElement): string | undefined {
  const name = (attributes['inkscape:label'] ?? attributes['data-name'] ?? attributes.id)?.trim().normalize();
  return name && !AUTOMATIC_NAME.test(name) ? name : undefined;
}

export const isZero = (opacity = '1'): boolean => Number.parseFloat(opacity) === 0;

function descendants(element: XmlElement): XmlElement[] {
  return [element, ...element.children.flatMap(descendants)];
}

class FigureFinder {
  private readonly byId = new Map<string | undefined, XmlElement>();
  private readonly sheet: StyleSheet;
  /** The elements being drawn, to catch those that contain themselves. */
  private readonly open = new Set<XmlElement>();
  private visits = 0;
  private points = 0;

  constructor(private readonly root: XmlElement) {
    const elements = descendants(root);
    for (const element of elements.toReversed()) this.byId.set(element.attributes.id, element);
    this.sheet = new StyleSheet(elements.filter((element) => tagOf(element) === 'style').map(({ text }) => text));
  }

  /** The figures of an element. `referrer` is the element that calls it up, if it is drawn only so. */
  visit(element: XmlElement, outer: Context, referrer?: XmlElement): Figure[] {
    return locating({ line: element.line }, () => {
      if (this.open.has(element)) throw new InputError('this element refers to itself');
      checkCount(this.open.size, LIMITS.nesting, 'levels of nesting');
      checkCount(++this.visits, LIMITS.drawnElements, 'elements to draw');
      this.open.add(element);
      const figures = this.figuresOf(element, outer, referrer);
      this.open.delete(element);
      return figures;
    });
  }

  private figuresOf(element: XmlElement, outer: Context, referrer?: XmlElement): Figure[] {
    const tag = tagOf(element);
    const lineage = [marksOf(element), ...outer.lineage];
    const style = this.sheet.styleOf(element, lineage, outer.style);
    if (style.display === 'none' || isZero(style.opacity)) return [];
    const isContainer =
      CONTAINERS.includes(tag) || (referrer !== undefined && (tag === 'symbol' || tag === 'clipPath'));
    const own = isContainer || tag === 'use' ? [] : pathsOf(tag, element, outer.viewport);
    if (!isContainer && tag !== 'use' && own.length === 0) return [];
    if (style.mask?.startsWith('url'))
      throw new InputError('masks cannot be read; subtract the shapes in the editor, or use a clip path');

    // A copy goes by its own name rather than the original's.
    const name =
      element === this.root
        ? undefined
        : referrer
          ? (nameOf(referrer) ?? nameOf(element) ?? outer.name)
          : (nameOf(element) ?? outer.name);
    let context: Context = {
      ...outer,
      lineage,
      style,
      name,
      matrix: product(outer.matrix, parseTransform(style.transform)),
    };
    if (tag === 'svg' || tag === 'symbol') context = this.enterViewport(element, context, referrer);
    if (style['clip-path']?.startsWith('url'))
      context = { ...context, clips: [...context.clips, ...this.clipOf(style['clip-path'], element, context)] };

    if (isContainer) return element.children.flatMap((child) => this.visit(child, context));
    if (tag === 'use') return this.copy(element, context);
    if (style.visibility === 'hidden' || style.visibility === 'collapse') return [];
    this.count(own);
    // Each figure brings its own copy of its clip paths to the mesher.
    for (const clip of context.clips) this.count(pathsIn(clip));
    return [{ tag, paths: own.map((path) => transformPath(path, context.matrix)), style, name, clips: context.clips }];
  }

  private count(paths: readonly Path[]): void {
    for (const { pieces } of paths) this.points += pieces.length;
    checkPointCount(this.points);
  }

  private enterViewport(element: XmlElement, context: Context, referrer?: XmlElement): Context {
    const { viewport } = context;
    const box = numberList(element.attributes.viewBox ?? '', 'viewBox');
    const hasBox = box.length === 4 && box[2] > 0 && box[3] > 0;
    if (hasBox && element === this.root) return { ...context, viewport: [box[2], box[3]] };
    const [width, height] = ['width', 'height'].map(
      (name, axis) =>
        (referrer && lengthOf(referrer, name, viewport)) ?? lengthOf(element, name, viewport) ?? viewport[axis],
    );
    const [x, y] = ['x', 'y'].map((name) => (element === this.root ? 0 : (lengthOf(element, name, viewport) ?? 0)));
    const fit = hasBox ? viewportMatrix(box, [width, height], element.attributes.preserveAspectRatio) : identity();
    return {
      ...context,
      matrix: product(context.matrix, translation(x, y), fit),
      viewport: hasBox ? [box[2], box[3]] : [width, height],
    };
  }

  private copy(use: XmlElement, context: Context): Figure[] {
    const link = Object.entries(use.attributes).find(([name]) => /(^|:)href$/.test(name))?.[1] ?? '';
    const original = link.startsWith('#') ? this.byId.get(link.slice(1)) : undefined;
    if (!original) throw new InputError(`<use> refers to ${excerpt(link)}, which is not in this file`);
    const [x, y] = ['x', 'y'].map((name) => lengthOf(use, name, context.viewport) ?? 0);
    return this.visit(original, { ...context, matrix: product(context.matrix, translation(x, y)) }, use);
  }

  private clipOf(link: string, element: XmlElement, context: Context): Shape[] {
    const clip = this.byId.get(/#([^"')\s]+)/.exec(link)?.[1] ?? '');
    if (!clip) return [];
    if (clip.attributes.clipPathUnits === 'objectBoundingBox')
      throw new InputError('clip paths in units of the bounding box cannot be read');
    const figures = this.visit(clip, { ...context, style: {}, clips: [] }, element);
    return [{ kind: 'union', shapes: figures.map((figure) => areaOf(figure, figure.style['clip-rule'])) }];
  }
}

function pathsIn(shape: Shape): readonly Path[] {
  return 'shapes' in shape ? shape.shapes.flatMap(pathsIn) : shape.paths;
}

/** What a figure covers when it is filled by `rule`. A `name` goes to that area and to its rim. */
export function areaOf({ paths, clips }: Figure, rule?: string, name?: string): Shape {
  const named = paths.map((path) => ({ ...path, boundary: name }));
  const fill: Shape = { kind: 'fill', rule: rule === 'evenodd' ? rule : 'nonzero', paths: named };
  return { ...(clips.length > 0 ? { kind: 'intersection', shapes: [fill, ...clips] } : fill), region: name };
}

/** The figures of a drawing, in the order in which they are painted. */
export function findFigures(root: XmlElement): Figure[] {
  return new FigureFinder(root).visit(root, {
    matrix: identity(),
    viewport: DEFAULT_VIEWPORT,
    style: {},
    lineage: [],
    clips: [],
  });
}
