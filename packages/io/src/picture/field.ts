import type { Mesh } from '@partita/mesh';
import type { Field, Overlays } from '@partita/physics';
import { checkField } from '../check-field.ts';
import { Canvas, type Raster } from './canvas.ts';
import { type ColourMap, colourTable, RULE } from './colours.ts';
import { displaced, drawOverlays, type FlowStyle, magnificationFor } from './overlays.ts';
import { drawBottomAxis, drawHeading, drawSideAxis, type PictureOptions } from './page.ts';
import { drawBearings, drawOutline, edgeLines, paint, viewNote } from './paint.ts';
import { drawPlot } from './plot.ts';
import { profileOf } from './profile.ts';
import { rimOf } from './rim.ts';
import { magnitude } from './scalars.ts';
import { digitsFor, extentOf, type Interval, isFlat, linearTicks, typeset, widened } from './ticks.ts';
import { type View, viewOf } from './view.ts';

/** The options of `drawField`. */
export interface FieldPictureOptions extends PictureOptions {
  readonly time?: number;
  /** The values at the ends of the colour bar. By default they are the field's least and greatest. */
  readonly range?: Interval;
  /** The default is `viridis`. */
  readonly colourMap?: ColourMap;
  readonly overlays?: Overlays;
  /** How `overlays.flow` is drawn in a plane; the default is `streamlines`. Surfaces and solids get arrows. */
  readonly flowStyle?: FlowStyle;
  /** The factor on `overlays.displacement`. By default a small one is magnified until it shows. */
  readonly magnification?: number;
  /** Whether a corner is cut out of a solid. By default it is, unless the solid is deformed. */
  readonly cutAway?: boolean;
}

/** The least and greatest value that a picture of the field shows; for a vector, of its length. */
function fieldRange(field: Field): Interval | undefined {
  const { values, edgeValues = [] } = magnitude(field);
  return extentOf(values, edgeValues);
}

function describeValues(name: string, extent?: Interval): string {
  if (!extent) return `${name} has no finite values`;
  const [low, high] = extent.map((end) => typeset(end, digitsFor(extent)));
  return isFlat(extent) ? `${name} = ${low} everywhere` : `${name} from ${low} to ${high}`;
}

function drawColourBar(canvas: Canvas, { page: { bar, unit } }: View, table: Int32Array, ends: Interval): void {
  const isUpright = bar.height > bar.width;
  const length = Math.max(bar.width, bar.height);
  for (let i = 0; i < length; i++) {
    const slice = isUpright ? { y: bar.y + length - 1 - i, height: 1 } : { x: bar.x + i, width: 1 };
    canvas.fill({ ...bar, ...slice }, table[Math.floor(((i + 0.5) / length) * table.length)]);
  }
  const axis = { ends, ...linearTicks(ends, Math.max(3, length / (90 * unit))) };
  if (isUpright) drawSideAxis(canvas, unit, bar, axis, 0, 1);
  else drawBottomAxis(canvas, unit, bar, axis, 0);
}

/**
 * A field in colour, with a colour bar: flat for a plane mesh, and as a shaded view for a surface or a solid. On an
 * interval it is a line plot. A vector is drawn by its length.
 */
export function drawField(mesh: Mesh, field: Field, options: FieldPictureOptions = {}): Raster {
  const { title = field.name, time, width, colourMap = 'viridis', overlays = {}, flowStyle = 'streamlines' } = options;
  const { flow, contour, displacement } = overlays;
  for (const given of [field, flow, contour?.field, displacement]) if (given) checkField(mesh, given);
  const scalar = magnitude(field);
  const name = scalar === field ? field.name : `|${field.name}|`;
  const extent = fieldRange(scalar);
  const range = widened(extentOf(options.range ?? []) ?? extent ?? [0, 1]);
  const summary = describeValues(name, extent);
  if (mesh.cellDimension === 1) {
    const axes = { x: { label: 'x' }, y: { label: name, range } };
    return drawPlot([profileOf(mesh, scalar)], { title, subtitle: summary, time, width, ...axes });
  }

  const table = colourTable(colourMap);
  const magnification = displacement ? (options.magnification ?? magnificationFor(mesh, displacement)) : 1;
  const view = viewOf(mesh, {
    width,
    density: mesh.spaceDimension === 3 || field.location === 'cell' ? 2 : 1,
    hasBar: true,
    cutAway: options.cutAway ?? !displacement,
    places: displacement && displaced(mesh, displacement, magnification),
  });
  const { unit } = view.page;
  const canvas = new Canvas(view.page.width, view.page.height);
  // Rounding errors would pick between the two colours in the middle, which is where a constant lies.
  const isConstant = extent && !options.range && isFlat(extent);
  paint(canvas, view, view.skin.restrict(scalar), isConstant ? table.subarray(128, 129) : table, range);
  if (displacement && !view.light) {
    canvas.stroke(edgeLines(view, rimOf(mesh), mesh.points), { colour: RULE, width: unit });
  }
  drawOverlays(canvas, view, overlays, flowStyle);
  drawOutline(canvas, view);
  drawBearings(canvas, view);
  drawColourBar(canvas, view, table, range);
  const deformation = magnification === 1 ? 'deformed to scale' : `deformation magnified ×${typeset(magnification)}`;
  drawHeading(canvas, unit, { title, time, details: [summary, displacement && deformation, viewNote(view)] });
  return canvas.raster;
}
