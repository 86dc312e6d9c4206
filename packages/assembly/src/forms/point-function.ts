import { formatPoint, InputError } from '@partita/diagnostics';
import { apply, buildFunction, type Expression, emit, product, sum, variable } from '@partita/formula';
import { PointLocator } from '@partita/mesh';
import { Access, namedArrays } from './compiler/access.ts';
import { ElementTensor } from './compiler/element-tensor.ts';
import { localNodes, REFERENCE, range } from './elements/lagrange.ts';
import { atomsOf, parseAtom, replacer } from './language/atoms.ts';
import { AbsenceError } from './language/lowering.ts';
import { fingerprinter } from './language/properties.ts';
import type { Source } from './language/source.ts';
import type { Tensor } from './language/tensor.ts';
import { Batch } from './space/batch.ts';
import type { FormSpace } from './space/form-space.ts';
import type { NodeSet } from './space/node-set.ts';

/** A point with the cell that holds it. */
export interface CellPoint {
  readonly cell: number;
  /** Its coordinates in the reference cell. */
  readonly reference: readonly number[];
  readonly point: ArrayLike<number>;
  readonly cellSize: number;
}

type Vector = Float64Array | undefined;
/** The point's coordinates start at `points[at]`. */
type Evaluate = (
  out: Float64Array,
  cell: number,
  reference: readonly number[],
  points: ArrayLike<number>,
  at: number,
  x: Vector,
  rate: Vector,
) => void;

/** A point counts as inside up to this share of its cell's size: a mesh only approximates a curved boundary. */
const REACH = 0.25;
const INVERSION_STEPS = 8;

/** Compiles what `expressions` makes from a cell's basis and map, and from the given point's coordinates. */
function compileAt(
  space: FormSpace,
  isCurved: boolean,
  expressions: (element: ElementTensor, position: Expression[]) => readonly Expression[],
): Evaluate {
  const { mesh, geometry, fields } = space;
  const rule = { points: [], weights: [] };
  const element = new ElementTensor({ ...mesh, sideCount: 1, isFacet: false, isCurved, rule, fields }, []);
  const access = new Access(space, new Batch(geometry, [undefined], false, isCurved));
  const position = range(mesh.spaceDimension).map((axis) => variable(`points[at + ${axis}]`));
  const { statements, values } = emit(expressions(element, position), (name) => {
    const direction = (REFERENCE as readonly string[]).indexOf(name);
    return direction >= 0 ? `reference[${direction}]` : name.startsWith('points[') ? name : access.read(name);
  });
  const code = [access.declarations(), statements, ...values.map((value, i) => `out[${i}] = ${value};`)].join('\n');
  return buildFunction(['out', 'item', 'reference', 'points', 'at', 'value', 'rate'], code, namedArrays(access.arrays));
}

/** A formula of any shape, to evaluate at points or to interpolate. It may use fields and their derivatives. */
export class PointFunction {
  readonly shape: readonly number[];
  readonly components: number;
  /** The zones in which the formula has a meaning. */
  readonly zones: readonly number[];
  readonly usesUnknowns: boolean;
  private readonly tensors: (Tensor | AbsenceError)[];
  private readonly evaluators: Evaluate[] = [];
  /** For straight and for curved cells: a step towards a point's reference coordinates, and the cell's size. */
  private readonly inverters: Evaluate[] = [];
  private readonly change = new Float64Array(4);
  /** Whether it is one formula of position and time, which needs no cell. */
  private readonly isPlain: boolean;
  /** The rate if none is given. */
  private readonly zeros?: Float64Array;

  constructor(
    private readonly space: FormSpace,
    private readonly source: Source,
  ) {
    const { path } = source;
    let shape = source.shape;
    this.tensors = space.geometry.zones.map((_, zone) => {
      try {
        const tensor = space.lower({ ...source, shape }, 'cell', zone);
        shape = tensor.shape;
        return tensor;
      } catch (error) {
        if (error instanceof AbsenceError) return error;
        throw error;
      }
    });
    this.zones = range(this.tensors.length).filter((zone) => 'entries' in this.tensors[zone]);
    const first = this.tensorIn(this.zones[0] ?? 0);
    [this.shape, this.components] = [first.shape, first.entries.length];
    const entries = this.zones.flatMap((zone) => this.tensorIn(zone).entries);
    if (atomsOf(entries, 'test').length > 0) throw new InputError('only a residual can have test functions', { path });
    this.zeros = atomsOf(entries, 'rate').length > 0 ? new Float64Array(space.size) : undefined;
    this.usesUnknowns = atomsOf(entries, 'value', 'rate').some(({ index }) => index < space.unknowns.length);
    const fingerprint = fingerprinter();
    this.isPlain =
      this.zones.length === this.tensors.length &&
      atomsOf(entries, 'value', 'rate', 'normal', 'size').length === 0 &&
      atomsOf(entries, 'position').every(({ axes }) => axes.length === 0) &&
      entries.every((entry, i) => fingerprint(entry) === fingerprint(first.entries[i % this.components]));
  }

  /** Finds a cell for `point` in which the formula has a meaning, or refuses a point outside the mesh. */
  locate(point: readonly number[], locator = new PointLocator(this.space.mesh)): CellPoint {
    const { mesh, geometry } = this.space;
    const corners = mesh.cellDimension + 1;
    const verticesOf = (cell: number): number[] => [...mesh.cells.subarray(corners * cell, corners * (cell + 1))];
    const { cell: nearest, weights, distance } = locator.locate(point);
    const touched = verticesOf(nearest).filter((_, k) => weights[k] > 1e-9);
    const fits = (zone: number, cell: number): boolean =>
      this.zones.includes(zone) && touched.every((vertex) => verticesOf(cell).includes(vertex));
    const cell = fits(geometry.zoneOf[nearest], nearest) ? nearest : geometry.zoneOf.findIndex(fits);
    if (cell < 0) this.tensorIn(geometry.zoneOf[nearest]);

    const site = this.within(
      cell,
      range(mesh.spaceDimension).map((axis) => point[axis] ?? 0),
    );
    const mayBulge = mesh.curvedEdges || mesh.sphere || mesh.grid?.mapped !== false;
    if (distance <= (mayBulge ? REACH : 1e-6) * site.cellSize) return site;
    throw new InputError(`the point ${formatPoint(point)} is outside the domain`);
  }

  /** Finds the reference coordinates of a point in or near `cell`, by Newton's method on the cell's map. */
  within(cell: number, point: ArrayLike<number>): CellPoint {
    const { mesh, geometry } = this.space;
    const { isCurved } = geometry.zones[geometry.zoneOf[cell]];
    this.inverters[Number(isCurved)] ??= compileAt(this.space, isCurved, ({ maps: [map] }, target) => [
      ...map.gradients.map(({ entries }) =>
        sum(entries.map((g, i) => product(g, apply('-', target[i], map.position[i])))),
      ),
      map.size,
    ]);
    const { change } = this;
    const reference: number[] = Array(mesh.cellDimension).fill(1 / (mesh.cellDimension + 1));
    for (let i = 0; i < (isCurved ? INVERSION_STEPS : 1); i++) {
      this.inverters[Number(isCurved)](change, cell, reference, point, 0, undefined, undefined);
      for (let k = 0; k < reference.length; k++) reference[k] += change[k];
    }
    return { cell, reference, point, cellSize: change[reference.length] };
  }

  /** The entries at a point, in row-major order. */
  at({ cell, reference, point }: CellPoint, x?: Float64Array, rate = this.zeros): Float64Array {
    const out = new Float64Array(this.components);
    this.evaluator(this.space.geometry.zoneOf[cell])(out, cell, reference, point, 0, x, rate);
    return out;
  }

  /**
   * Makes a function that writes the values at all `nodes`, or at those `chosen`, one node after the other. Where cells
   * disagree, as on a gradient, it takes their mean. Nodes at which the formula has no meaning are an error unless a
   * value for them is given as `missing`.
   */
  interpolator(
    nodes: NodeSet,
    chosen?: Int32Array,
    missing?: number,
  ): (out: Float64Array, x?: Vector, rate?: Vector) => void {
    const { mesh, geometry } = this.space;
    const { components } = this;
    const { points, ofCells, width } = nodes;
    const count = chosen?.length ?? nodes.count;
    const values = new Float64Array(components);
    if (this.isPlain) {
      const evaluate = this.evaluator(0);
      return (out) => {
        for (let i = 0; i < count; i++) {
          evaluate(values, 0, [], points, mesh.spaceDimension * (chosen ? chosen[i] : i), undefined, undefined);
          for (let c = 0; c < components; c++) out[components * i + c] = values[c];
        }
      };
    }
    const references = localNodes(mesh.cellDimension, nodes.degree).map((vertices) =>
      range(mesh.cellDimension).map((k) => (vertices.includes(k + 1) ? 1 / vertices.length : 0)),
    );
    const rank = new Int32Array(nodes.count).fill(-1);
    for (let i = 0; i < count; i++) rank[chosen ? chosen[i] : i] = i;
    const counts = new Int32Array(count);
    const isUsed = geometry.zones.map((_, zone) => nodes.zones.includes(zone) && this.zones.includes(zone));
    const visits = new Int32Array(ofCells.length);
    let visitCount = 0;
    for (let i = 0; i < ofCells.length; i++) {
      if (!isUsed[geometry.zoneOf[(i / width) | 0]] || rank[ofCells[i]] < 0) continue;
      visits[visitCount++] = i;
      counts[rank[ofCells[i]]]++;
    }
    if (missing === undefined && counts.includes(0)) for (const zone of nodes.zones) this.tensorIn(zone);
    return (out, x, rate = this.zeros) => {
      for (let i = 0; i < components * count; i++)
        out[i] = counts[Math.floor(i / components)] > 0 ? 0 : (missing as number);
      for (let visit = 0; visit < visitCount; visit++) {
        const i = visits[visit];
        const cell = Math.floor(i / width);
        const evaluate = this.evaluator(geometry.zoneOf[cell]);
        evaluate(values, cell, references[i % width], points, mesh.spaceDimension * ofCells[i], x, rate);
        const target = rank[ofCells[i]];
        for (let c = 0; c < components; c++) out[components * target + c] += values[c] / counts[target];
      }
    };
  }

  private tensorIn(zone: number): Tensor {
    const tensor = this.tensors[zone];
    if ('entries' in tensor) return tensor;
    throw tensor.within({ path: this.source.path });
  }

  private evaluator(zone: number): Evaluate {
    this.evaluators[zone] ??= compileAt(this.space, this.space.geometry.zones[zone].isCurved, (element, position) =>
      this.tensorIn(zone).entries.map(
        replacer((name) => {
          const part = parseAtom(name);
          return part?.kind === 'position' && part.axes.length === 0 ? position[part.component] : element.valueOf(part);
        }),
      ),
    );
    return this.evaluators[zone];
  }
}

/** Sets a coefficient, or an unknown's part of `x`, to the interpolant of a formula, which may use the fields. */
export function interpolate(space: FormSpace, name: string, formula: Source | string, x?: Float64Array): void {
  const { nodes, vector, components, size } = space.field(name);
  const source = typeof formula === 'string' ? { formula, path: [] } : formula;
  const values = new Float64Array(size);
  const interpolant = new PointFunction(space, { ...source, shape: vector ? [components] : [] });
  interpolant.interpolator(nodes)(values, x);
  space.part?.distributionOf([space.field(name)]).halo.refresh(values);
  requireFinite(values, nodes, source);
  space.valuesOf(name, x).set(values);
}

/** Refuses interpolated values that are not finite, and tells where. */
export function requireFinite(values: Float64Array, nodes: NodeSet, { path }: Source, chosen?: Int32Array): void {
  const bad = values.findIndex((value) => !Number.isFinite(value));
  if (bad < 0) return;
  const rank = Math.floor((bad * (chosen?.length ?? nodes.count)) / values.length);
  const [node, size] = [chosen?.[rank] ?? rank, nodes.points.length / nodes.count];
  const place = formatPoint(nodes.points.subarray(size * node, size * (node + 1)));
  throw new InputError(`the value is ${values[bad]} at ${place}`, { path });
}
