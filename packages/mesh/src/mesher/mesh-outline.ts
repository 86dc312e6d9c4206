import { formatNumber, formatPoint, InputError, locating, type Place } from '@partita/diagnostics';
import { checkLength } from '../limits.ts';
import type { Mesh } from '../mesh.ts';
import type { Outline } from '../outline.ts';
import { totalArea, UNIT_AREA, watchCells } from './estimate.ts';
import { extractMesh } from './extract.ts';
import { advanceFront } from './front.ts';
import { latticePoints } from './lattice.ts';
import { type Layout, layOut, sampled, triangulateZones } from './layout.ts';
import { QualityRefiner } from './quality.ts';
import { arcLength, type Size } from './sampling.ts';
import { Smoother } from './smoothing.ts';

/** The options of `meshOutline`. */
export interface MeshOptions {
  /** The wanted edge length, as a number or a function of x and y. The default gives about 10,000 triangles. */
  readonly size?: Size;
  /** @internal Where the size was given, for the errors that it causes. */
  readonly sizePlace?: Place;
}

const DEFAULT_CELLS = 10_000;
/** At the default size, edges stray from their curves by no more than sweeps this share of the area. */
const DEFAULT_AREA_ERROR = 1e-3;
/** The shortest edge worth making, in units of the distance at which points merge. */
const FLOOR = 8;

/** Refuses sizes that are no lengths, or that the coordinates have too few digits for. */
function guarded(size: Size, floor: number): Size {
  const tooSmall = (value: number): string =>
    `${formatNumber(value)}, too small for the digits of the outline's coordinates: ask for a coarser mesh`;
  if (typeof size === 'number') {
    checkLength('the size', size);
    if (size < floor) throw new InputError(`the size is ${tooSmall(size)}`);
    return size;
  }
  return (x, y) => {
    const value = size(x, y);
    if (value >= floor) return value;
    const fault = value > 0 ? tooSmall(value) : `${formatNumber(value)}, but must be positive`;
    throw new InputError(`the size at ${formatPoint([x, y])} is ${fault}`);
  };
}

function fill(layout: Layout, wanted: Size | undefined): Mesh {
  const { coarse, tolerance } = layout;
  const area = totalArea(coarse);
  const edgesOf = (size: Size): number =>
    layout.drawing.segments.reduce((sum, segment) => sum + arcLength(segment, size), 0);
  const perimeter = edgesOf(1);
  const usual = Math.max(Math.sqrt(area / UNIT_AREA / DEFAULT_CELLS), perimeter / DEFAULT_CELLS, FLOOR * tolerance);
  const size = guarded(wanted ?? usual, FLOOR * tolerance);
  const watch = watchCells(coarse, size, edgesOf(size));
  const deviation = wanted === undefined ? (DEFAULT_AREA_ERROR * area) / perimeter : Infinity;
  const drawing = sampled(layout, size, deviation);
  const lattice = typeof size === 'number' ? latticePoints(drawing, size) : [];
  const mesh = triangulateZones(drawing, lattice);
  mesh.dropOutside();
  advanceFront(mesh, size, watch);
  const smoother = new Smoother(mesh, [drawing.xy.length / 2, (drawing.xy.length + lattice.length) / 2]);
  smoother.run(3);
  new QualityRefiner(mesh, size, FLOOR * tolerance).run();
  smoother.run(4);
  return extractMesh(mesh, layout);
}

/**
 * Meshes a plane domain with nearly equilateral triangles of the wanted size. Angles are at least 25 degrees, except
 * where the outline forces less, and the points on a curved outline lie on its curves.
 */
export function meshOutline(outline: Outline, options: MeshOptions = {}): Mesh {
  const { size, sizePlace = {} } = options;
  const layout = layOut(outline);
  const mesh = locating(sizePlace, () => fill(layout, size));
  return outline.yDown ? { ...mesh, yDown: true } : mesh;
}
