import { indexRange } from '@partita/linalg';
import { centroids, vertexCount } from '@partita/mesh';
import { localNodes, range } from '../elements/lagrange.ts';
import type { Geometry } from './geometry.ts';

/** For each place, the one that stands for it on a periodic mesh. */
function representativePlaces({ mesh, edges }: Geometry, degree: number): Int32Array | undefined {
  const { representatives } = mesh;
  if (!representatives || degree === 0) return undefined;
  if (degree === 1 || !edges) return representatives;
  const first = representatives.length;
  const places = indexRange(0, first + edges.count);
  places.set(representatives);
  const onSeam = new Uint8Array(first);
  representatives.forEach((image, vertex) => {
    if (image !== vertex) onSeam[image] = onSeam[vertex] = 1;
  });
  const seen = new Map<number, number>();
  for (let edge = 0; edge < edges.count; edge++) {
    const a = representatives[edges.vertices[2 * edge]];
    const b = representatives[edges.vertices[2 * edge + 1]];
    if (!onSeam[a] || !onSeam[b]) continue;
    const key = Math.min(a, b) * first + Math.max(a, b);
    places[first + edge] = seen.get(key) ?? first + edge;
    seen.set(key, places[first + edge]);
  }
  return places;
}

/**
 * The nodes of a Lagrange element on some regions. They are numbered in the order of their places (cells for degree 0),
 * so spaces on one mesh agree on them. Periodic images are one node.
 */
export class NodeSet {
  readonly count: number;
  /** The number of nodes of one cell. */
  readonly width: number;
  /** `width` nodes for each cell. They mean nothing for a cell outside the regions. */
  readonly ofCells: Int32Array;
  /** The node at each place, or -1. */
  readonly ofPlaces: Int32Array;
  /** The zones in which the element exists. */
  readonly zones: readonly number[];
  private positions?: Float64Array;

  constructor(
    private readonly geometry: Geometry,
    readonly degree: number,
    regions?: readonly string[],
  ) {
    const { mesh, zones, zoneOf } = geometry;
    const isInside = zones.map((zone) => regions?.some((region) => zone.regions.includes(region)) ?? true);
    this.zones = range(zones.length).filter((zone) => isInside[zone]);
    this.width = localNodes(mesh.cellDimension, degree).length;
    const places = degree === 0 ? indexRange(0, zoneOf.length) : geometry.placesOfCells(degree);
    const placeCount = [zoneOf.length, vertexCount(mesh), geometry.points.length / mesh.spaceDimension][degree];
    const images = representativePlaces(geometry, degree);
    if (!images && !isInside.includes(false)) {
      [this.count, this.ofCells, this.ofPlaces] = [placeCount, places, indexRange(0, placeCount)];
      return;
    }
    const nodes = new Int32Array(placeCount).fill(-1);
    for (let i = 0; i < places.length; i++) {
      if (isInside[zoneOf[Math.floor(i / this.width)]]) nodes[images?.[places[i]] ?? places[i]] = 0;
    }
    let count = 0;
    for (let place = 0; place < placeCount; place++) if (nodes[place] === 0) nodes[place] = count++;
    this.count = count;
    this.ofPlaces = images?.map((image) => nodes[image]) ?? nodes;
    this.ofCells = places.map((place) => this.ofPlaces[place]);
  }

  /** The coordinates of the nodes. */
  get points(): Float64Array {
    if (this.positions) return this.positions;
    const { mesh, points } = this.geometry;
    const { ofPlaces, count } = this;
    const size = mesh.spaceDimension;
    const source = this.degree === 0 ? centroids(mesh) : points;
    this.positions = count === ofPlaces.length ? source.subarray(0, size * count) : new Float64Array(size * count);
    for (let place = ofPlaces.length - 1; place >= 0 && count < ofPlaces.length; place--) {
      if (ofPlaces[place] < 0) continue;
      for (let axis = 0; axis < size; axis++)
        this.positions[size * ofPlaces[place] + axis] = source[size * place + axis];
    }
    return this.positions;
  }

  /** The nodes on simplices with `corners` vertices each, such as the facets of a boundary, in ascending order. */
  on(simplices: Int32Array, corners: number): Int32Array {
    if (this.degree === 0) return new Int32Array(0);
    const { mesh, edges } = this.geometry;
    const nodes = new Set<number>();
    for (let at = 0; at < simplices.length; at += corners) {
      const found = localNodes(corners - 1, this.degree).map(([a, b]) => {
        if (b === undefined || !edges) return this.ofPlaces[simplices[at + a]];
        return this.ofPlaces[vertexCount(mesh) + edges.between(simplices[at + a], simplices[at + b])];
      });
      if (!found.includes(-1)) for (const node of found) nodes.add(node);
    }
    return Int32Array.from(nodes).sort();
  }
}
