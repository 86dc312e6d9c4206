import { InputError } from '@partita/diagnostics';
import type { Curve, Outline, Path, Point2, Shape } from '../outline.ts';
import { addPoint, type Drawing, type Segment } from './drawing.ts';

const DEEPEST_NESTING = 200;
/** The number of the domain's own shape. */
export const DOMAIN = 1;

/** The shapes of an outline, numbered so that each comes before its parts, and the drawing of all its paths. */
export class ShapeTree {
  /** Number 0 stands for no shape. */
  readonly shapes: (Shape | undefined)[] = [undefined];
  private readonly parents = [0];
  private readonly xy: number[] = [];
  private readonly vertices = new Map<string, number>();
  private readonly segments: Segment[] = [];
  readonly drawing: Drawing = { xy: this.xy, segments: this.segments };
  /** The owner of the interfaces, which is no shape. */
  private readonly interfaces: number;

  constructor({ shape, regions = [], interfaces = [] }: Outline) {
    for (const root of [shape, ...regions]) this.add(root, 0, 0);
    this.interfaces = this.shapes.length;
    for (const path of interfaces) this.draw(path, this.interfaces, false);
  }

  private add(shape: Shape, parent: number, depth: number): void {
    if (depth > DEEPEST_NESTING) throw new InputError(`shapes are nested more than ${DEEPEST_NESTING} deep`);
    const number = this.shapes.push(shape) - 1;
    this.parents.push(parent);
    if ('shapes' in shape) for (const part of shape.shapes) this.add(part, number, depth + 1);
    else for (const path of shape.paths) this.draw(path, number, shape.kind === 'fill');
  }

  private vertexAt(point: Point2): number {
    const key = String(point);
    const vertex = this.vertices.get(key) ?? addPoint(this.xy, point);
    this.vertices.set(key, vertex);
    return vertex;
  }

  private draw({ start, pieces, boundary }: Path, owner: number, close: boolean): void {
    const owners = [owner];
    let [a, from] = [this.vertexAt(start), start];
    for (const piece of close ? [...pieces, { kind: 'line', to: start } as const] : pieces) {
      const { to } = piece;
      if (piece.kind === 'line' && to[0] === from[0] && to[1] === from[1]) continue;
      const curve: Curve = { ...piece, from };
      const b = this.vertexAt(to);
      const name = curve.boundary ?? boundary;
      this.segments.push({ a, b, curve, t0: 0, t1: 1, owners, names: name === undefined ? [] : [name] });
      [a, from] = [b, to];
    }
  }

  /** Whether the mesh follows an owner's paths even where both sides are alike. */
  isLine(owner: number): boolean {
    return owner === this.interfaces || this.shapes[owner]?.kind === 'enclosed';
  }

  /** The simple shapes that fill a place with these winding numbers. */
  filledBy(windings: ReadonlyMap<number, number>): number[] {
    return [...windings.keys()].filter((owner) => {
      const shape = this.shapes[owner];
      return shape?.kind === 'fill' && (shape.rule === 'nonzero' || (windings.get(owner) ?? 0) % 2 !== 0);
    });
  }

  /** All shapes that hold a place, given the simple ones that do. The cost does not grow with the shapes that do not. */
  holding(simple: readonly number[]): Set<number> {
    const { shapes, parents } = this;
    const partsHolding = new Map<number, number>();
    for (const shape of simple) for (let up = shape; up > 0; up = parents[up]) partsHolding.set(up, 0);
    const holding = new Set<number>();
    for (const number of [...partsHolding.keys()].sort((a, b) => b - a)) {
      const shape = shapes[number];
      const parts = partsHolding.get(number) ?? 0;
      if (shape?.kind === 'union' && parts === 0) continue;
      if (shape?.kind === 'intersection' && parts < shape.shapes.length) continue;
      if (shape?.kind === 'difference' && !(parts === 1 && holding.has(number + 1))) continue;
      holding.add(number);
      partsHolding.set(parents[number], (partsHolding.get(parents[number]) ?? 0) + 1);
    }
    return holding;
  }
}
