import { InputError } from '@partita/diagnostics';
import type { Scanner } from '../scanner.ts';

export interface ElementShape {
  readonly dimension: number;
  /** 0 for a polygon, which may have any number. */
  readonly corners: number;
  /** The corners around each face of a solid that is no simplex, as Gmsh, Medit and VTK all number them. */
  readonly faces?: readonly (readonly number[])[];
}

const solid = (corners: number, faces: string): ElementShape => ({
  dimension: 3,
  corners,
  faces: faces.split(' ').map((face) => Array.from(face, Number)),
});

export const SHAPES = {
  point: { dimension: 0, corners: 1 },
  segment: { dimension: 1, corners: 2 },
  triangle: { dimension: 2, corners: 3 },
  quadrangle: { dimension: 2, corners: 4 },
  polygon: { dimension: 2, corners: 0 },
  tetrahedron: { dimension: 3, corners: 4 },
  pyramid: solid(5, '0123 014 124 234 304'),
  prism: solid(6, '012 345 0143 1254 2035'),
  hexahedron: solid(8, '0123 4567 0154 1265 2376 3047'),
} satisfies Record<string, ElementShape>;

/** By dimension. */
export const SIMPLICES: readonly ElementShape[] = [SHAPES.point, SHAPES.segment, SHAPES.triangle, SHAPES.tetrahedron];

/** A growing array of numbers that stays off the JavaScript heap. */
export class NumberList<Values extends Int32Array | Float64Array> {
  length = 0;
  /** The first `length` entries count. */
  values: Values;

  constructor(private readonly Storage: new (length: number) => Values) {
    this.values = new Storage(16);
  }

  push(value: number): void {
    if (this.length === this.values.length) {
      const larger = new this.Storage(2 * this.length);
      larger.set(this.values);
      this.values = larger;
    }
    this.values[this.length++] = value;
  }

  toArray(): Values {
    return this.values.slice(0, this.length) as Values;
  }
}

export interface DraftGroup {
  readonly dimension: number;
  /** The group's number, or its name where the file gives it none. */
  readonly key: number | string;
  name?: string;
  readonly elements: number[];
}

/** The nodes, elements and groups of a file as it lists them. `finishMesh` makes a mesh of them. */
export class MeshDraft {
  /** Three for each node. */
  readonly coordinates = new NumberList(Float64Array);
  readonly shapes: ElementShape[] = [];
  /** The corners of element e are `corners.values` from `starts.values[e]` up to `starts.values[e + 1]`. */
  readonly corners = new NumberList(Int32Array);
  readonly starts = new NumberList(Int32Array);
  /** For each edge of a plane cell of second order: the nodes at its ends, and that between them. */
  readonly edgeNodes = new NumberList(Int32Array);
  /** Nodes closer than this fraction of the mesh's extent are one vertex. */
  weldTolerance?: number;
  /** A number for each node, 0 for none. They name the boundaries of a file that does not list its facets. */
  nodeMarkers?: readonly number[];
  yDown = false;
  private readonly groupsByDimension = SIMPLICES.map(() => new Map<number | string, DraftGroup>());
  private readonly positions = new NumberList(Int32Array);

  constructor(
    /** Tells which line each element comes from. */
    private readonly scanner?: Scanner,
  ) {
    this.starts.push(0);
  }

  get nodeCount(): number {
    return this.coordinates.length / 3;
  }

  get groups(): DraftGroup[] {
    return this.groupsByDimension.flatMap((groups) => [...groups.values()]);
  }

  addNode(x: number, y: number, z = 0): void {
    this.coordinates.push(x);
    this.coordinates.push(y);
    this.coordinates.push(z);
  }

  /** Adds an element and returns its index. `nodes` count from 0; those of higher order follow the corners. */
  addElement(shape: ElementShape, nodes: ArrayLike<number>, group?: number | string): number {
    const element = this.shapes.push(shape) - 1;
    this.positions.push(this.scanner?.start ?? 0);
    const count = shape.corners || nodes.length;
    const least = shape.corners || 3;
    if (nodes.length < least) this.fail(element, `a cell has ${nodes.length} nodes, but needs ${least}`);
    for (let k = 0; k < count; k++) this.corners.push((nodes[k] | 0) === nodes[k] ? nodes[k] : -1);
    this.starts.push(this.corners.length);
    // A cell of second order has a node on each edge, and perhaps one in its centre.
    if (shape.dimension === 2 && nodes.length >> 1 === count) {
      for (let k = 0; k < count; k++) for (const i of [k, (k + 1) % count, count + k]) this.edgeNodes.push(nodes[i]);
    }
    if (group !== undefined) this.group(shape.dimension, group).elements.push(element);
    return element;
  }

  group(dimension: number, key: number | string): DraftGroup {
    let group = this.groupsByDimension[dimension].get(key);
    if (!group) {
      group = { dimension, key, elements: [] };
      this.groupsByDimension[dimension].set(key, group);
    }
    return group;
  }

  fail(element: number, reason: string): never {
    throw new InputError(reason, this.scanner?.placeOf(this.positions.values[element]));
  }
}
