import { InputError, type KeyPath } from '@partita/diagnostics';
import type { FormulaContext } from '@partita/formula';
import { difference, ellipse, type Outline, type Point2, polygon, type Shape } from '@partita/mesh';
import type { FileShape, Pair, PlaneShape, PolygonShape } from './settings.ts';
import type { Source } from './source.ts';
import { readRange } from './structured.ts';

const RECTANGLE_SIDES = ['bottom', 'right', 'top', 'left'];
const HEXAGON_SIDES = ['upper-right', 'top', 'upper-left', 'lower-left', 'bottom', 'lower-right'];

function readPoint(point: Pair, context: FormulaContext, path: KeyPath): Point2 {
  if (typeof point[0] === 'number' && typeof point[1] === 'number' && Number.isFinite(point[0] + point[1])) {
    return [point[0], point[1]];
  }
  const [x, y] = context.numbers(point, path);
  return [x, y];
}

export function readPoints(points: readonly Pair[], least: number, context: FormulaContext, path: KeyPath): Point2[] {
  if (points.length < least)
    throw new InputError(`this needs at least ${least} points, but has ${points.length}`, { path });
  return points.map((point, i) => readPoint(point, context, [...path, i]));
}

/** The shape with all its paths named `boundary`, in place of any names that they had. */
export function withBoundary(shape: Shape, boundary: string | undefined): Shape {
  if ('shapes' in shape) return { ...shape, shapes: shape.shapes.map((part) => withBoundary(part, boundary)) };
  const paths = shape.paths.map(({ start, pieces }) => ({
    start,
    pieces: pieces.map((piece) => ({ ...piece, boundary })),
  }));
  return { ...shape, paths };
}

/** Reads plane shapes, and remembers what only the finished mesh or the whole outline can use. */
export class ShapeReader {
  /** The names that sides got by default. They name parts of the outer boundary only. */
  readonly sideNames = new Set<string>();
  /** The outlines that came from files. */
  readonly outlines: Outline[] = [];

  constructor(private readonly source: Source) {}

  /** Only a shape that adds to the domain names its sides by default: the left side of a notch is not `left`. */
  read(entry: PlaneShape, path: KeyPath, adds: boolean): Shape {
    const plain = this.plain(entry, path, adds);
    const shape =
      entry.boundary === undefined || entry.shape === 'polygon' ? plain : withBoundary(plain, String(entry.boundary));
    return entry.region === undefined ? shape : { kind: 'union', shapes: [shape], region: String(entry.region) };
  }

  private withSides(corners: Point2[], sides: string[], named: boolean): Shape {
    if (named) for (const name of sides) this.sideNames.add(name);
    return polygon(corners, named ? { sides } : {});
  }

  private plain(entry: PlaneShape, path: KeyPath, adds: boolean): Shape {
    const { context } = this.source;
    switch (entry.shape) {
      case 'rectangle': {
        const [x, y] = (['x', 'y'] as const).map((axis) => readRange(entry[axis], context, [...path, axis]));
        const corners = [0, 1, 3, 2].map((bits): Point2 => [x[bits & 1], y[bits >> 1]]);
        return this.withSides(corners, RECTANGLE_SIDES, adds && entry.boundary === undefined);
      }
      case 'hexagon': {
        const side = context.positive(entry.side ?? 1, [...path, 'side']);
        const heights = [0, 1, 1, 0, -1, -1].map((sign) => (sign * side * Math.sqrt(3)) / 2);
        const corners = [1, 0.5, -0.5, -1, -0.5, 0.5].map((x, k): Point2 => [side * x, heights[k]]);
        return this.withSides(corners, HEXAGON_SIDES, adds && entry.boundary === undefined);
      }
      case 'disk': {
        const radius = context.positive(entry.radius ?? 1, [...path, 'radius']);
        return ellipse(readPoint(entry.centre ?? [0, 0], context, [...path, 'centre']), [radius, radius]);
      }
      case 'ellipse': {
        const [a, b] = entry.radii.map((radius, axis) => context.positive(radius, [...path, 'radii', axis]));
        const angle = (context.number(entry.angle ?? 0, [...path, 'angle']) * Math.PI) / 180;
        return ellipse(readPoint(entry.centre ?? [0, 0], context, [...path, 'centre']), [a, b], { angle });
      }
      case 'polygon':
        return this.polygon(entry, path);
      case undefined:
        return this.file(entry, path, adds);
      default: {
        if (entry.shapes.length === 0)
          throw new InputError('there must be at least one shape', { path: [...path, 'shapes'] });
        const shapes = entry.shapes.map((part, i) =>
          this.read(part, [...path, 'shapes', i], adds && (i === 0 || entry.shape !== 'difference')),
        );
        return { kind: entry.shape, shapes };
      }
    }
  }

  private polygon({ points, sides, holes = [], boundary }: PolygonShape, path: KeyPath): Shape {
    const { context } = this.source;
    const corners = readPoints(points, 3, context, [...path, 'points']);
    const closed = String(corners[0]) === String(corners[corners.length - 1]);
    if (sides && sides.length !== corners.length && !(closed && sides.length === corners.length - 1)) {
      const count = corners.length - (closed ? 1 : 0);
      throw new InputError(`the polygon has ${count} sides, but there are ${sides.length} names`, {
        path: [...path, 'sides'],
      });
    }
    const cutOut = Object.entries(holes).map(([key, hole]) => {
      const inner = [...path, 'holes', Array.isArray(holes) ? Number(key) : key];
      const shape = Array.isArray(hole) ? polygon(readPoints(hole, 3, context, inner)) : this.read(hole, inner, false);
      return Array.isArray(holes) ? shape : withBoundary(shape, key);
    });
    return difference(
      polygon(corners, { boundary: boundary?.toString(), sides: sides?.map((name) => name?.toString()) }),
      ...cutOut,
    );
  }

  private file({ file }: FileShape, path: KeyPath, adds: boolean): Shape {
    const geometry = this.source.files.get(file);
    if (!geometry || 'cells' in geometry) {
      throw new InputError(`'${file}' holds a mesh, but only an outline can serve as a shape`, {
        path: [...path, 'file'],
      });
    }
    if (adds) this.outlines.push(geometry);
    return geometry.shape;
  }
}
