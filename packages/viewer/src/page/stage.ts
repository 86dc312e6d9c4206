import { digitsFor, type FramePacket, type RunPacket, typeset } from '@partita/io/portable';
import { Camera } from './camera.ts';
import { drawChart, nearestIndex } from './chart.ts';
import { ColourBar } from './colour-bar.ts';
import { element, freshContext, iconButton, onNextPaint } from './dom.ts';
import { Film, fieldOf, valuesOf } from './film.ts';
import { Geometry } from './geometry.ts';
import { followGestures } from './gestures.ts';
import { drawArrows, drawBearings, drawDisks } from './marks.ts';
import { seriesColour } from './palette.ts';
import { type Picture, Renderer } from './renderer.ts';
import { Toolbar } from './toolbar.ts';

const NO_WEBGL =
  'This browser has no WebGL 2, which the picture needs. Turn on its graphics acceleration, or use another browser. ' +
  'The plots and the model are shown all the same.';

/** The brush, while it is in the user's hand. */
export interface Tool {
  /** In CSS pixels. */
  readonly radius: number;
  /** Paints a point, or the line to it `from` another. All is in the units of the mesh. */
  paint(point: number[], radius: number, from?: number[]): void;
}

/** The picture of one field in one frame, with all that the pointer does on it. */
export class Stage {
  readonly root: HTMLElement;
  readonly colours = new ColourBar(() => this.compose());
  readonly toolbar = new Toolbar(() => this.compose());
  tool?: Tool;
  /** The name of what is shown, such as `u` or `u.x`. */
  label = '';
  /** The milliseconds that the latest picture took. */
  cost = 0;
  private readonly canvas = element('canvas', { className: 'field', role: 'img', ariaLabel: 'The field' });
  private readonly marks = element('canvas', 'marks');
  private readonly tip = element('output', { className: 'tip', hidden: true });
  private readonly ring = element('div', { className: 'ring', hidden: true });
  private readonly message = element('p', 'message');
  private readonly camera = new Camera(this.canvas);
  private renderer = Renderer.on(this.canvas);
  private readonly redraw = onNextPaint(() => this.draw());
  private shown?: { frame?: FramePacket; run: RunPacket };
  private picture?: Picture;
  /** Where the stroke in progress has last painted. */
  private painted?: number[];
  private seen?: Float64Array;
  private pointer?: readonly [number, number];
  /** For an interval, the x under a place on the screen. */
  private xAt?: (pixel: number) => number;

  constructor(private readonly film: Film) {
    const fit = (): void => {
      this.fit();
      this.redraw();
    };
    const { canvas, marks, message, ring, tip } = this;
    const corner = element('div', 'corner', iconButton('fit', 'Fit the view', fit));
    this.root = element('div', 'stage', canvas, marks, message, this.toolbar.root, this.colours.bar, corner, ring, tip);
    marks.ondblclick = () => this.tool ?? fit();
    followGestures(marks, this.camera, {
      moved: this.redraw,
      hover: (place) => {
        this.pointer = place;
        this.point();
      },
      stroke: (x, y, goesOn) => this.stroke(x, y, goesOn),
    });
    canvas.addEventListener('webglcontextlost', (event) => event.preventDefault());
    canvas.addEventListener('webglcontextrestored', () => {
      this.renderer = Renderer.on(canvas);
      this.redraw();
    });
    new ResizeObserver(this.redraw).observe(canvas);
    document.fonts.ready.then(this.redraw);
  }

  show(frame: FramePacket | undefined, run: RunPacket): void {
    const isNew = !frame || frame !== this.shown?.frame;
    this.shown = { frame, run };
    if (isNew) this.compose();
  }

  private compose(): void {
    const { film, toolbar } = this;
    const { frame, run } = this.shown ?? {};
    const before = this.picture?.geometry;
    this.picture = undefined;
    this.redraw();
    this.root.classList.toggle('empty', !frame);
    this.message.textContent =
      run?.status === 'running' ? 'Waiting for the first frame…' : 'There is no frame to show.';
    if (!frame) return;
    const surface = film.surfaceOf(frame);
    const { field, component, label, layers } = toolbar.show(frame, surface);
    const geometry = before?.surface.id === surface.id ? before : new Geometry(surface);
    const range = this.colours.show(label, {
      frame: Film.rangeOf([frame], field.name, component),
      all: Film.rangeOf(film.frames, field.name, component),
      usual: run?.controls ? 'frame' : 'all',
      given: component === undefined ? run?.ranges.find(([name]) => name === field.name)?.[1] : undefined,
    });
    const outlined = fieldOf(frame, frame.contour?.field);
    const level = outlined?.location === 'vertex' ? valuesOf(outlined) : undefined;
    const places = layers.has('Deformed') ? this.placesIn(frame, geometry) : geometry.rest;
    this.picture = {
      geometry,
      places,
      location: field.location,
      values: valuesOf(field, component),
      range,
      colourMap: this.colours.map,
      level: level && Float32Array.from(level, (value) => value - (frame.contour?.level ?? 0)),
      layers,
    };
    this.label = label;
    this.root.classList.toggle('interval', surface.dimension === 1);
    this.message.textContent = this.renderer || surface.dimension === 1 ? '' : NO_WEBGL;
    const isSameBody = before?.surface.dimension === surface.dimension && before.surface.scale === surface.scale;
    if (!isSameBody) this.fit();
  }

  /** One magnification serves all frames, so that they can be compared. */
  private placesIn(frame: FramePacket, geometry: Geometry): Float32Array {
    const field = fieldOf(frame, frame.displacement?.field);
    if (field?.location !== 'vertex' || frame.surface !== geometry.surface.id) return geometry.rest;
    const reach = (other: FramePacket): number => fieldOf(other, other.displacement?.field)?.range[1] ?? 0;
    const farthest = this.film.frames.reduce((best, other) => (reach(other) > reach(best) ? other : best));
    const magnification = farthest.displacement?.magnification ?? 1;
    this.toolbar.showMagnification(magnification);
    return geometry.displaced(field, magnification);
  }

  private fit(): void {
    const { geometry, places } = this.picture ?? {};
    if (geometry && places) this.camera.fit(geometry.surface, geometry.rest, places);
  }

  private draw(): void {
    const began = performance.now();
    const { picture, camera, renderer } = this;
    const frame = this.shown?.frame;
    const pen = freshContext(this.marks);
    renderer?.clear();
    this.seen = undefined;
    if (picture?.geometry.surface.dimension === 1) {
      const lines = [{ colour: seriesColour(0), values: picture.values }];
      this.xAt = drawChart(pen, { x: this.abscissae(picture), lines, range: picture.range, padding: [64, 20, 20, 20] });
    } else if (picture && frame && renderer) {
      renderer.draw(picture, camera);
      const flow = picture.layers.has('Velocity') && Toolbar.flowOf(frame);
      if (flow) drawArrows(pen, picture, camera, flow);
      drawDisks(pen, picture.geometry, camera, frame);
      drawBearings(pen, picture.geometry, camera);
      renderer.finish();
    }
    this.point();
    this.cost = performance.now() - began;
  }

  private abscissae({ geometry: { surface, rest }, values, location }: Picture): Float64Array {
    const { centre, scale } = surface;
    return values.map((_, i) => centre[0] + (scale * (rest[3 * i] + rest[3 * (location === 'cell' ? i + 1 : i)])) / 2);
  }

  /** The point of the mesh at a place on the screen, the value there, and the length of a pixel. */
  private probe(x: number, y: number): { point: number[]; value: number; pixel: number } | undefined {
    const { picture, xAt } = this;
    if (!picture) return undefined;
    const { geometry, values } = picture;
    const { dimension, centre, scale } = geometry.surface;
    if (dimension === 1) {
      const abscissae = this.abscissae(picture);
      const index = nearestIndex(abscissae, xAt?.(x) ?? 0);
      return xAt && { point: [abscissae[index]], value: values[index], pixel: xAt(1) - xAt(0) };
    }
    this.seen ??= this.camera.project(picture.places);
    const hit = geometry.pick(this.seen, x, y, picture.layers.has('Cut'));
    if (!hit) return undefined;
    const { triangle, weights } = hit;
    const local = geometry.pointAt(triangle, weights);
    const value =
      picture.location === 'cell'
        ? values[triangle]
        : weights.reduce((sum, weight, a) => sum + weight * values[geometry.triangles[3 * triangle + a]], 0);
    return { point: centre.map((x0, k) => x0 + scale * local[k]), value, pixel: scale / this.camera.magnification };
  }

  private stroke(x: number, y: number, goesOn: boolean): boolean {
    const { tool } = this;
    const found = tool && this.probe(x, y);
    if (found) tool.paint(found.point, tool.radius * found.pixel, goesOn ? this.painted : undefined);
    this.painted = found?.point;
    return tool !== undefined;
  }

  /** Shows the value under the pointer, and the brush around it. */
  private point(): void {
    const { tip, ring, tool, picture, pointer = [0, 0] } = this;
    const [x, y] = pointer;
    const found = this.pointer && this.probe(x, y);
    tip.hidden = !found;
    ring.hidden = !found || !tool;
    if (!found || !picture) return;
    const decimals = Math.max(0, Math.min(20, -Math.floor(Math.log10(found.pixel))));
    const place = found.point.map((coordinate) => typeset(Number(coordinate.toFixed(decimals)), 12));
    const value = Number.isNaN(found.value) ? 'is absent' : `= ${typeset(found.value, digitsFor(picture.range))}`;
    tip.replaceChildren(element('b', {}, `${this.label} ${value}`), element('span', {}, `at (${place.join(', ')})`));
    const isLeft = x > this.canvas.clientWidth - tip.offsetWidth - 24;
    tip.style.translate = `${isLeft ? x - tip.offsetWidth - 14 : x + 14}px ${Math.max(4, y - tip.offsetHeight - 10)}px`;
    Object.assign(ring.style, { left: `${x}px`, top: `${y}px`, padding: `${tool?.radius ?? 0}px` });
  }
}
