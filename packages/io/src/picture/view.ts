import type { Box, Mesh } from '@partita/mesh';
import type { Field } from '@partita/physics';
import { type Camera, cameraFor, projectAxis, seenBox } from './camera.ts';
import type { Rect } from './canvas.ts';
import { type Coverage, rasterise, sampleRow } from './coverage.ts';
import { HEADING_HEIGHT, MARGIN, type Page, unitFor } from './page.ts';
import { shade } from './shading.ts';
import { type Skin, solidSkin, surfaceSkin } from './skin.ts';

export interface ViewOptions {
  readonly width?: number;
  /** Samples along each side of a pixel. */
  readonly density: number;
  readonly hasBar: boolean;
  readonly cutAway: boolean;
  /** Where the vertices are drawn, if the mesh is deformed. */
  readonly places?: Float64Array;
}

/** Domains that are wider than this, for their height, get their colour bar underneath. */
const WIDE = 1.9;
/** The length of the longer side of the subject, in units. */
const SUBJECT = 660;
const WIDE_SUBJECT = 1000;
const NARROWEST_PAGE = 560;
/** A domain that would be thinner than this many pixels is stretched, and the picture says so. */
const THINNEST = 5;
const STRETCHED = 40;
const MOST_SAMPLES = 2 ** 24;

/** The page for a subject with the given width for its height. It depends on no field, so all frames are alike. */
function layOut(aspect: number, hasAxes: boolean, { width: given, hasBar }: ViewOptions): Page & { bar: Rect } {
  const isWide = aspect > WIDE;
  const left = hasAxes ? 76 : 56;
  const right = hasBar && !isWide ? 124 : hasAxes ? 44 : 56;
  const longest = isWide ? WIDE_SUBJECT : SUBJECT;
  const naturalWidth = Math.max(NARROWEST_PAGE, Math.round(left + longest * Math.min(1, aspect) + right));
  const width = given ?? naturalWidth;
  const unit = unitFor(width, naturalWidth);
  const room = Math.floor(width - (left + right) * unit);
  const height = Math.min(room / aspect, (SUBJECT * width) / naturalWidth);
  const visible = (length: number): number => Math.round(length < THINNEST ? STRETCHED * unit : length);
  const size = { width: visible(height * aspect), height: visible(height) };
  const area = { x: Math.round(left * unit + (room - size.width) / 2), y: Math.round(HEADING_HEIGHT * unit), ...size };
  const bottom = area.y + area.height + Math.round((hasAxes ? 56 : 2 * MARGIN) * unit);
  const thickness = Math.round(16 * unit);
  const length = Math.round(0.5 * width);
  const bar = isWide
    ? { x: area.x + Math.round((area.width - length) / 2), y: bottom, width: length, height: thickness }
    : { ...area, x: area.x + area.width + Math.round(28 * unit), width: thickness };
  return { width, height: bottom + (hasBar && isWide ? Math.round(66 * unit) : 0), unit, area, bar };
}

/** A mesh as it lies in a picture. */
export class View {
  readonly camera: Camera;
  readonly page: Page & { readonly bar: Rect };
  readonly density: number;
  /** What the page's area shows, in the camera's axes. */
  readonly window: Box;
  /** Pixels for each unit of length along the camera's axes. */
  readonly scales: readonly number[];
  /** How many times a very thin domain is drawn too high (over 1) or too wide (under 1). Mostly 1. */
  readonly stretch: number;
  readonly skin: Skin;
  readonly coverage: Coverage;
  /** In a view of space, the light on each sample. */
  readonly light?: Float32Array;

  constructor(
    readonly mesh: Mesh,
    options: ViewOptions,
  ) {
    const { places = mesh.points, cutAway } = options;
    const dimension = mesh.spaceDimension;
    this.camera = cameraFor(mesh);
    const atRest = seenBox(this.camera, mesh.points);
    const moved = places === mesh.points ? atRest : seenBox(this.camera, places);
    const [restWidth, restHeight] = atRest.max.map((end, axis) => end - atRest.min[axis]);
    // A deformed shape needs room to move, above all across a slender body.
    const leeway = options.places ? 0.15 * Math.max(restWidth, restHeight) : 0;
    const aspect = (restWidth + leeway) / (restHeight + leeway);
    this.page = layOut(aspect, dimension === 2, options);

    const { area } = this.page;
    const min = atRest.min.map((end, axis) => Math.min(end, moved.min[axis]));
    const max = atRest.max.map((end, axis) => Math.max(end, moved.max[axis]));
    const sides = [area.width, area.height];
    const fits = sides.map((side, axis) => side / (max[axis] - min[axis]));
    const distortion = (aspect * area.height) / area.width;
    this.stretch = Math.abs(Math.log(distortion)) > 0.5 ? distortion : 1;
    const scale = Math.min(fits[0], fits[1] / this.stretch);
    this.scales = [scale, scale * this.stretch, scale];
    const spare = min.map((end, axis) => (axis < 2 ? (sides[axis] / this.scales[axis] - (max[axis] - end)) / 2 : 0));
    this.window = { min: min.map((end, axis) => end - spare[axis]), max: max.map((end, axis) => end + spare[axis]) };

    const affordable = Math.floor(Math.sqrt(MOST_SAMPLES / (area.width * area.height)));
    this.density = Math.max(1, Math.min(options.density, affordable));
    this.skin = mesh.cellDimension === 3 ? solidSkin(mesh, places, cutAway) : surfaceSkin(mesh, places);
    const screen = this.place(this.skin.points, this.density, [-0.5, -0.5, 0]);
    const size = { columns: this.density * area.width, rows: this.density * area.height };
    this.coverage = rasterise(screen, dimension, this.skin.triangles, size, this.skin.isCut);
    if (dimension === 3) this.light = shade(screen, this.skin.triangles, this.coverage);
  }

  private place(points: Float64Array, zoom: number, origin: readonly number[]): Float64Array {
    const screen = new Float64Array(points.length);
    for (const [axis, direction] of this.camera.entries()) {
      const scale = zoom * this.scales[axis];
      const factors = direction.map((part) => scale * part);
      projectAxis(points, factors, origin[axis] - scale * this.window.min[axis], screen, axis);
    }
    return screen;
  }

  /** Where points lie on the page, in pixels, with their depth in a view of space. */
  project(points: ArrayLike<number>): Float64Array {
    return this.place(Float64Array.from(points), 1, [this.page.area.x, this.page.area.y, 0]);
  }

  /** A scalar field at every sample: NaN where it does not show. */
  sample(field: Field): Float64Array {
    const { columns, rows } = this.coverage;
    const values = this.skin.restrict(field);
    const samples = new Float64Array(columns * rows);
    for (let row = 0; row < rows; row++) {
      sampleRow(this.coverage, this.skin.triangles, values, row, samples.subarray(row * columns));
    }
    return samples;
  }
}

const latestViews = new WeakMap<Mesh, Map<number, { key: string; view: View }>>();

/** The view of a mesh. Fields and frames of one mesh share it, unless the mesh is deformed. */
export function viewOf(mesh: Mesh, options: ViewOptions): View {
  if (options.places) return new View(mesh, options);
  const key = JSON.stringify(options);
  const views = latestViews.get(mesh) ?? new Map<number, { key: string; view: View }>();
  const latest = views.get(options.density);
  if (latest?.key === key) return latest.view;
  const view = new View(mesh, options);
  latestViews.set(mesh, views.set(options.density, { key, view }));
  return view;
}
