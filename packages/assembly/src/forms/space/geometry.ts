import {
  boundingBox,
  cellCount,
  type Edges,
  edgeMidpoints,
  LOCAL_EDGES,
  type Mesh,
  meshEdges,
  pickRows,
  vertexCount,
} from '@partita/mesh';
import { range } from '../elements/lagrange.ts';
import { curvedCells } from './curved-cells.ts';

/** Cells that lie in the same regions, and are all straight or all curved. */
export interface Zone {
  readonly regions: readonly string[];
  readonly isCurved: boolean;
}

/** The mesh as elements see it. Its places are the vertices and, for quadratic elements, then the edges' midpoints. */
export class Geometry {
  /** The coordinates of the places. */
  readonly points: Float64Array;
  /** For quadratic elements only. */
  readonly edges?: Edges;
  readonly zones: Zone[] = [];
  readonly zoneOf: Int32Array;
  private quadraticCells?: Int32Array;
  private order?: Int32Array;

  constructor(
    readonly mesh: Mesh,
    isQuadratic: boolean,
    /** For a part of a mesh: the geometry of the whole, and the part's cells in it. */
    whole?: { readonly geometry: Geometry; readonly cells: Int32Array },
  ) {
    this.points = mesh.points;
    this.zoneOf = new Int32Array(cellCount(mesh));
    this.zones.push({ regions: [], isCurved: false });
    for (const { name, cells } of mesh.regions)
      this.split(cells, (zone) => ({ ...zone, regions: [...zone.regions, name] }));
    if (isQuadratic) {
      this.edges = meshEdges(mesh);
      this.points = new Float64Array(mesh.points.length + this.edges.count * mesh.spaceDimension);
      this.points.set(mesh.points);
      this.points.set(edgeMidpoints(mesh, this.edges), mesh.points.length);
      if (!whole && (mesh.curvedEdges || mesh.sphere)) {
        this.split(curvedCells(mesh, this.edges, this.points), (zone) => ({ ...zone, isCurved: true }));
      }
    }
    if (whole) this.inherit(whole.geometry, whole.cells);
    else if (this.zones.length > 1) this.dropEmptyZones();
  }

  /** The zone of the cell that has a facet's slot. */
  zoneAt(slot: number): number {
    return this.zoneOf[Math.floor(slot / (this.mesh.cellDimension + 1))];
  }

  /** The places of each cell, in the order of the local nodes of degree 1 or 2. */
  placesOfCells(degree: number): Int32Array {
    const { mesh, edges } = this;
    if (degree < 2 || !edges) return mesh.cells;
    if (!this.quadraticCells) {
      const [corners, sides] = [mesh.cellDimension + 1, LOCAL_EDGES[mesh.cellDimension].length];
      const places = new Int32Array(this.zoneOf.length * (corners + sides));
      const first = vertexCount(mesh);
      for (let cell = 0, at = 0; at < places.length; cell++) {
        for (let k = 0; k < corners; k++) places[at++] = mesh.cells[corners * cell + k];
        for (let k = 0; k < sides; k++) places[at++] = first + edges.ofCells[sides * cell + k];
      }
      this.quadraticCells = places;
    }
    return this.quadraticCells;
  }

  /** The cells of some zones, ordered so that runs of them are compact. Undefined stands for all, in the mesh's order. */
  cellsOf(zones: readonly number[]): Int32Array | undefined {
    const isAll = zones.length === this.zones.length;
    if (isAll && this.mesh.grid) return undefined;
    this.order ??= mortonOrder(this.mesh);
    const isWanted = this.zones.map((_, zone) => zones.includes(zone));
    return isAll ? this.order : this.order.filter((cell) => isWanted[this.zoneOf[cell]]);
  }

  /** Takes all zones of the whole, even empty ones, so that a formula has the same meaning on every rank. */
  private inherit(whole: Geometry, cells: Int32Array): void {
    const { points, zones, zoneOf } = this;
    const size = this.mesh.spaceDimension;
    zones.splice(0, zones.length, ...whole.zones);
    zoneOf.set(pickRows(whole.zoneOf, 1, cells));
    if (!this.edges) return;
    // Whether an edge keeps its curve depends on the cells beyond it too.
    const own = this.placesOfCells(2);
    const theirs = pickRows(whole.placesOfCells(2), own.length / cells.length, cells);
    for (let i = 0; i < own.length; i++) {
      for (let axis = 0; axis < size; axis++) points[size * own[i] + axis] = whole.points[size * theirs[i] + axis];
    }
  }

  private split(cells: ArrayLike<number>, change: (zone: Zone) => Zone): void {
    const { zones, zoneOf } = this;
    const successors = zones.map(() => -1);
    for (let i = 0; i < cells.length; i++) {
      const zone = zoneOf[cells[i]];
      if (zone >= successors.length) continue;
      if (successors[zone] < 0) successors[zone] = zones.push(change(zones[zone])) - 1;
      zoneOf[cells[i]] = successors[zone];
    }
  }

  private dropEmptyZones(): void {
    const { zones, zoneOf } = this;
    const isUsed = new Uint8Array(zones.length);
    for (let cell = 0; cell < zoneOf.length; cell++) isUsed[zoneOf[cell]] = 1;
    const kept = range(zones.length).filter((zone) => isUsed[zone]);
    const numbers = zones.map((_, zone) => kept.indexOf(zone));
    for (let cell = 0; cell < zoneOf.length; cell++) zoneOf[cell] = numbers[zoneOf[cell]];
    zones.splice(0, zones.length, ...kept.map((zone) => zones[zone]));
  }
}

const MORTON_BITS = 18;

/** The cells along a Z-shaped curve through their first vertices. */
function mortonOrder(mesh: Mesh): Int32Array {
  const { points, cells, spaceDimension: size } = mesh;
  const { min, max } = boundingBox(mesh);
  const bits = MORTON_BITS / size;
  const scale = (2 ** bits - 1) / Math.max(...max.map((high, axis) => high - min[axis]));
  const keys = new Int32Array(vertexCount(mesh));
  for (let i = 0; i < points.length; i++) {
    const axis = i % size;
    const step = (points[i] - min[axis]) * scale;
    for (let bit = 0; bit < bits; bit++) keys[(i - axis) / size] |= ((step >> bit) & 1) << (size * bit + axis);
  }
  const corners = mesh.cellDimension + 1;
  const ends = new Int32Array(2 ** MORTON_BITS);
  const order = new Int32Array(cellCount(mesh));
  for (let cell = 0; cell < order.length; cell++) ends[keys[cells[corners * cell]]]++;
  for (let key = 1; key < ends.length; key++) ends[key] += ends[key - 1];
  for (let cell = order.length - 1; cell >= 0; cell--) order[--ends[keys[cells[corners * cell]]]] = cell;
  return order;
}
