import { formatNumber, InputError } from '@partita/diagnostics';
import { boundingBox } from '../geometry.ts';
import type { Outline, Point2 } from '../outline.ts';
import { arrange } from './arrangement.ts';
import { triangulate } from './delaunay.ts';
import { type Drawing, joinStretches, type Segment, subdivide, withoutLoosePoints } from './drawing.ts';
import { type Face, findFaces } from './faces.ts';
import { cutsAlong, type Size } from './sampling.ts';
import { DOMAIN, ShapeTree } from './shape-tree.ts';
import { type Triangulation, triangleOf } from './triangulation.ts';

/** What an outline comes to, before any size is chosen. */
export interface Layout {
  /** The lines that the mesh must follow. The owner z + 1 is zone z, which lies to the left of its rim. */
  readonly drawing: Drawing;
  /** The names of the regions that each zone belongs to. */
  readonly zones: readonly (readonly string[])[];
  /** A triangulation of the domain without inner points. */
  readonly coarse: Triangulation;
  /** Points closer than this are one point. */
  readonly tolerance: number;
  /** The names of regions and boundaries, in the order of the outline. */
  readonly regionNames: readonly string[];
  readonly boundaryNames: readonly string[];
}

const NO_AREA = 'the outline encloses no area';
/** A circumradius takes the sixth power of lengths, which must stay within the range of numbers. */
const EXTENTS = [1e-35, 1e35];

function toleranceOf({ xy, segments }: Drawing): number {
  if (segments.length === 0) throw new InputError(NO_AREA);
  if (!xy.every(Number.isFinite)) throw new InputError('the outline has a coordinate that is not a finite number');
  const { min, max } = boundingBox({ points: Float64Array.from(xy), spaceDimension: 2 });
  const extent = Math.max(max[0] - min[0], max[1] - min[1]);
  if (extent === 0) throw new InputError(NO_AREA);
  if (extent < EXTENTS[0] || extent > EXTENTS[1]) {
    throw new InputError(`the outline is ${formatNumber(extent)} across: choose units that bring this nearer to 1`);
  }
  const rounding = 8 * Number.EPSILON * Math.max(...[...min, ...max].map(Math.abs));
  if (rounding > 1e-4 * extent) {
    throw new InputError('the outline is too small for its distance from the origin: numbers have only 16 digits');
  }
  return Math.max(1e-10 * extent, rounding);
}

/** For each face, the simple shapes that hold it and the regions that seeds give it. */
function contentsOf(
  tree: ShapeTree,
  mesh: Triangulation,
  faces: readonly Face[],
): { simple: number[]; seeded: string[] }[] {
  const contents = faces.map(({ windings }) => ({ simple: tree.filledBy(windings), seeded: [] as string[] }));
  const faceAt = ([x, y]: Point2): number => mesh.zones[mesh.locate(x, y, 0)] ?? 0;
  tree.shapes.forEach((shape, number) => {
    if (shape?.kind !== 'enclosed') return;
    const reachedFrom = (starts: number[]): Set<number> => {
      const reached = new Set(starts);
      for (const face of reached) {
        for (const edge of faces[face].rim) {
          const closed = mesh.segments[mesh.walls[edge]].owners.some((owner) => Math.abs(owner) === number);
          if (!closed) reached.add(mesh.zones[triangleOf(mesh.twins[edge])]);
        }
      }
      return reached;
    };
    const outside = reachedFrom([0, ...shape.holes.map(faceAt)]);
    for (const [face, { simple }] of contents.entries()) if (!outside.has(face)) simple.push(number);
    for (const { at, region } of shape.seeds) {
      for (const face of reachedFrom([faceAt(at)])) if (!outside.has(face)) contents[face].seeded.push(region);
    }
  });
  return contents;
}

/** Resolves an outline's crossings, fill rules and combinations into zones and the lines between them. */
export function layOut(outline: Outline): Layout {
  const tree = new ShapeTree(outline);
  const flat = subdivide(tree.drawing, (segment) => cutsAlong(segment, Infinity, Infinity));
  const tolerance = toleranceOf(flat);
  const arranged = arrange(flat, tolerance);
  if (arranged.segments.length === 0) throw new InputError(NO_AREA);
  const coarse = triangulate(arranged);
  const zones: string[][] = [];
  const zoneNumbers = new Map<string, number>();
  const zoneOfFace = contentsOf(tree, coarse, findFaces(coarse)).map(({ simple, seeded }) => {
    const holding = tree.holding(simple);
    if (!holding.has(DOMAIN)) return -1;
    const names = [
      ...new Set([...[...holding].flatMap((shape) => tree.shapes[shape]?.region ?? []), ...seeded]),
    ].sort();
    const key = JSON.stringify(names);
    const zone = zoneNumbers.get(key) ?? zones.push(names) - 1;
    zoneNumbers.set(key, zone);
    return zone;
  });
  if (zones.length === 0) throw new InputError(NO_AREA);
  coarse.zones = coarse.zones.map((face) => zoneOfFace[face]);
  const segments = arranged.segments.flatMap((segment): Segment[] => {
    const edge = coarse.findEdge(segment.a, segment.b);
    const [left, right] = [edge, coarse.twins[edge]].map((side) => coarse.zones[triangleOf(side)] + 1);
    const followed = left !== right || (left > 0 && segment.owners.some((owner) => tree.isLine(Math.abs(owner))));
    return followed ? [{ ...segment, owners: [left, -right].filter((owner) => owner !== 0) }] : [];
  });
  coarse.dropOutside();
  const regionNames = tree.shapes.flatMap((shape) => [
    ...(shape?.region === undefined ? [] : [shape.region]),
    ...(shape?.kind === 'enclosed' ? shape.seeds.map(({ region }) => region) : []),
  ]);
  return {
    drawing: withoutLoosePoints(joinStretches({ xy: arranged.xy, segments })),
    zones,
    coarse,
    tolerance,
    regionNames: [...new Set(regionNames)],
    boundaryNames: [...new Set(tree.drawing.segments.flatMap(({ names }) => names))],
  };
}

/** A layout's lines in edges of the wanted size that stray from their curves by at most `deviation`. */
export function sampled({ drawing, tolerance }: Layout, size: Size, deviation: number): Drawing {
  return arrange(
    subdivide(drawing, (segment) => cutsAlong(segment, size, deviation)),
    tolerance,
  );
}

/** Triangulates a sampled layout and further points. Triangles outside the domain get the zone -1. */
export function triangulateZones(drawing: Drawing, further?: ArrayLike<number>): Triangulation {
  const mesh = triangulate(drawing, further);
  const zoneOfFace = findFaces(mesh).map(
    ({ windings }) => ([...windings].find(([, turns]) => turns > 0)?.[0] ?? 0) - 1,
  );
  const { zones } = mesh;
  for (let triangle = 0; triangle < mesh.triangleCount; triangle++) zones[triangle] = zoneOfFace[zones[triangle]];
  return mesh;
}
