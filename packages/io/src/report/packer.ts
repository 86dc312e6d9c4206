import { boundingBox, cellCount, type Mesh } from '@partita/mesh';
import type { Field, Frame } from '@partita/physics';
import { digest } from '../keep/digest.ts';
import { magnificationFor } from '../picture/overlays.ts';
import { along, magnitude } from '../picture/scalars.ts';
import { extentOf, type Interval } from '../picture/ticks.ts';
import { type FramePacket, type Levels, type PackedField, type SurfacePacket, TOP_LEVEL } from './packets.ts';
import { type Sheet, sheetOf } from './sheet.ts';

/** For each cell or each vertex of the mesh, a bit for each colour of the decomposition that covers it. */
export type Colouring = () => Uint8Array | undefined;

/**
 * Whether single precision resolves an interval finely. Converting to it needs no loop in JavaScript, which in a short
 * run would take longer than all the rest of the report.
 */
function suitsSingles([low, high]: Interval): boolean {
  const size = Math.max(-low, high);
  return high - low >= size / 16 && size > 1e-30 && size < 1e30;
}

function levelsOf(values: Float64Array, isPrecise: boolean): Levels {
  const range = extentOf(values) ?? [0, 0];
  if (isPrecise && suitsSingles(range)) return { range, levels: new Float32Array(values) };
  const low = range[0] / 2;
  const factor = Math.min(TOP_LEVEL / (range[1] / 2 - low), Number.MAX_VALUE);
  const levels = new Uint16Array(values.length);
  for (let i = 0; i < values.length; i++) {
    const level = (values[i] / 2 - low) * factor + 0.5;
    levels[i] = level >= 0 && level <= TOP_LEVEL + 1 ? level : TOP_LEVEL + 1;
  }
  return { range, levels };
}

function coloursOn(sheet: Sheet, mesh: Mesh, colours: Uint8Array): Uint8Array {
  const isOfCells = colours.length === cellCount(mesh);
  if (isOfCells && sheet.triangles === mesh.cells) return colours;
  const corners = mesh.cellDimension + 1;
  const values = isOfCells
    ? Float64Array.from(colours)
    : new Float64Array(cellCount(mesh)).map((_, cell) => colours[mesh.cells[corners * cell]]);
  return Uint8Array.from(sheet.restrict({ name: '', location: 'cell', components: 1, values }));
}

function surfaceOf(sheet: Sheet, mesh: Mesh, colours?: Uint8Array): SurfacePacket {
  const { dimension, triangles, axes, quartered, thinned } = sheet;
  const { min, max } = boundingBox(mesh);
  const centre = min.map((low, k) => (low + max[k]) / 2);
  const scale = Math.hypot(...min.map((low, k) => max[k] - low)) / 2;
  // The coordinates of a map are too large for single precision.
  const isNear = centre.every((x) => suitsSingles([x - scale, x + scale]));
  const points = new Float32Array(isNear ? sheet.points : sheet.points.map((x, at) => x - centre[at % dimension]));
  return {
    kind: 'surface',
    id: digest([points, `${triangles.length} ${centre}`]).slice(0, 16),
    dimension,
    yDown: mesh.yDown,
    centre,
    scale,
    origin: isNear ? centre.map(() => 0) : centre,
    points,
    triangles: points.length / dimension <= 2 ** 16 ? new Uint16Array(triangles) : triangles,
    outside: axes && axes.lastIndexOf(-1) + 1,
    quartered,
    colours: colours && coloursOn(sheet, mesh, colours),
    thinned,
  };
}

/** Turns the frames of a run into packets. What it makes of a mesh is kept for as long as the frames share that. */
export class Packer {
  private known?: { mesh: Mesh; sheet: Sheet; surface: SurfacePacket };

  constructor(private readonly colouring?: Colouring) {}

  /** A frame that `isPrecise` keeps single precision where that is better than 16 bits. */
  pack(
    { mesh, time, fields, overlays = {} }: Frame,
    isPrecise = false,
  ): { surface: SurfacePacket; frame: FramePacket } {
    if (this.known?.mesh !== mesh) {
      const isQuadratic = fields.some(({ edgeValues }) => edgeValues);
      const sheet = sheetOf(mesh, isQuadratic);
      this.known = { mesh, sheet, surface: surfaceOf(sheet, mesh, this.colouring?.()) };
    }
    const { sheet, surface } = this.known;
    const packed = (field: Field): PackedField => {
      const { name, location, components: length } = field;
      const component = (k: number): Field => (length === 1 ? field : along(field, [...Array(k).fill(0), 1]));
      const components = Array.from({ length }, (_, k) => levelsOf(sheet.restrict(component(k)), isPrecise));
      const isWhole = length === 1 && sheet.triangles === mesh.cells && !field.edgeValues;
      const whole = magnitude(field);
      const range = isWhole ? components[0].range : (extentOf(whole.values, whole.edgeValues ?? []) ?? [0, 0]);
      return { name, location, range, components };
    };
    const named = (field: Field): string | PackedField => (fields.includes(field) ? field.name : packed(field));
    const { flow, displacement, contour, disks } = overlays;
    const frame: FramePacket = {
      kind: 'frame',
      surface: surface.id,
      time,
      fields: fields.map(packed),
      flow: flow && named(flow),
      displacement: displacement && { field: named(displacement), magnification: magnificationFor(mesh, displacement) },
      contour: contour && { field: named(contour.field), level: contour.level },
      disks,
    };
    return { surface, frame };
  }
}
