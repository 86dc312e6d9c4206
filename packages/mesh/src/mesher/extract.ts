import { boundingBox } from '../geometry.ts';
import type { Boundary, CurvedEdges, Mesh, Region } from '../mesh.ts';
import type { Segment } from './drawing.ts';
import type { Layout } from './layout.ts';
import type { Triangulation } from './triangulation.ts';

/** Replaces each key below `range` by its item's place in a stable sort. Negative keys stay. */
function rank(keys: Int32Array, range: number): number {
  const starts = new Int32Array(range + 1);
  for (let i = 0; i < keys.length; i++) if (keys[i] >= 0) starts[keys[i] + 1]++;
  for (let key = 0; key < range; key++) starts[key + 1] += starts[key];
  for (let i = 0; i < keys.length; i++) if (keys[i] >= 0) keys[i] = starts[keys[i]]++;
  return starts[range];
}

/** Numbers the used vertices row by row, so that neighbours lie near each other in memory. */
function orderVertices({ xy, leaving, pointCount }: Triangulation, { drawing }: Layout): [Int32Array, Float64Array] {
  const { min, max } = boundingBox({ points: Float64Array.from(drawing.xy), spaceDimension: 2 });
  const side = Math.ceil(Math.sqrt(pointCount));
  const bin = (vertex: number, axis: number): number =>
    Math.max(0, Math.min(side - 1, Math.floor((side * (xy[2 * vertex + axis] - min[axis])) / (max[axis] - min[axis]))));
  const numbers = new Int32Array(pointCount);
  for (let vertex = 0; vertex < pointCount; vertex++) {
    numbers[vertex] = leaving[vertex] < 0 ? -1 : bin(vertex, 0) + side * bin(vertex, 1);
  }
  const points = new Float64Array(2 * rank(numbers, side * side));
  for (let vertex = 0; vertex < pointCount; vertex++) {
    if (numbers[vertex] < 0) continue;
    points[2 * numbers[vertex]] = xy[2 * vertex];
    points[2 * numbers[vertex] + 1] = xy[2 * vertex + 1];
  }
  return [numbers, points];
}

/** The cells in the order of their lowest vertices, and their zones. */
function orderCells({ corners, zones, triangleCount }: Triangulation, numbers: Int32Array): [Int32Array, Int32Array] {
  const places = new Int32Array(triangleCount);
  for (let t = 0; t < triangleCount; t++) {
    places[t] = Math.min(numbers[corners[3 * t]], numbers[corners[3 * t + 1]], numbers[corners[3 * t + 2]]);
  }
  rank(places, numbers.length);
  const cells = new Int32Array(3 * triangleCount);
  const cellZones = new Int32Array(triangleCount);
  for (let t = 0; t < triangleCount; t++) {
    cellZones[places[t]] = zones[t];
    for (let k = 0; k < 3; k++) cells[3 * places[t] + k] = numbers[corners[3 * t + k]];
  }
  return [cells, cellZones];
}

/** For each of `names` that some item has, those items. */
function grouped(
  names: readonly string[],
  count: number,
  namesOf: (item: number) => readonly string[],
): [string, number[]][] {
  const groups = new Map(names.map((name): [string, number[]] => [name, []]));
  for (let item = 0; item < count && names.length > 0; item++)
    for (const name of namesOf(item)) groups.get(name)?.push(item);
  return [...groups].filter(([, items]) => items.length > 0);
}

/** The finished mesh of a triangulation. Names that nothing in the domain bears are left out. */
export function extractMesh(mesh: Triangulation, layout: Layout): Mesh {
  const [numbers, points] = orderVertices(mesh, layout);
  const [cells, zones] = orderCells(mesh, numbers);
  const inUse = new Uint8Array(mesh.segments.length);
  for (let edge = 0; edge < cells.length; edge++) if (mesh.walls[edge] >= 0) inUse[mesh.walls[edge]] = 1;
  const segments = mesh.segments.filter((_, wall) => inUse[wall]);
  const ends = (list: readonly Segment[]): Int32Array =>
    Int32Array.from(list.flatMap(({ a, b }) => [numbers[a], numbers[b]]));
  const regions = grouped(layout.regionNames, zones.length, (cell) => layout.zones[zones[cell]]).map(
    ([name, members]): Region => ({ name, cells: Int32Array.from(members) }),
  );
  const boundaries = grouped(layout.boundaryNames, segments.length, (i) => segments[i].names).map(
    ([name, members]): Boundary => ({ name, facets: ends(members.map((i) => segments[i])) }),
  );
  const curved = segments.filter(({ curve }) => curve.kind !== 'line');
  const curves = [...new Set(curved.map(({ curve }) => curve))];
  const curveNumbers = new Map(curves.map((curve, i) => [curve, i]));
  const curvedEdges: CurvedEdges = {
    curves,
    vertices: ends(curved),
    curveOf: Int32Array.from(curved, ({ curve }) => curveNumbers.get(curve) ?? -1),
    parameters: Float64Array.from(curved.flatMap(({ t0, t1 }) => [t0, t1])),
  };
  return {
    cellDimension: 2,
    spaceDimension: 2,
    points,
    cells,
    regions,
    boundaries,
    pointGroups: [],
    ...(curved.length > 0 && { curvedEdges }),
  };
}
