import { type Colour, isLight, mix, PAPER } from './colours.ts';
import { type Font, type Glyph, glyphsOf, shortened } from './glyphs.ts';

/** A picture: red, green, blue and alpha for each pixel, by rows from the top. */
export interface Raster {
  readonly width: number;
  readonly height: number;
  readonly data: Uint8Array;
}

export interface Rect {
  readonly x: number;
  readonly y: number;
  readonly width: number;
  readonly height: number;
}

/** The points of a line: x, y, x, y, ... in pixels. A pixel's centre lies at a half. */
export type Polyline = readonly number[];

export interface Pen {
  readonly colour: Colour;
  readonly width: number;
  readonly opacity?: number;
  /** Takes the place of `colour` where the ground is light. */
  readonly onLight?: Colour;
  /** Nothing is drawn outside this. */
  readonly within?: Rect;
}

export interface TextStyle extends Font {
  readonly colour: Colour;
  /** The share of the text that lies before the given point: 0 (the default), 0.5 or 1. */
  readonly anchor?: number;
  /** Longer text is cut short. */
  readonly room?: number;
  /** Whether the text reads upwards. */
  readonly upright?: boolean;
}

/** A white raster to draw on, with anti-aliasing. */
export class Canvas {
  readonly pixels: Int32Array;
  /** How much of each pixel the current stroke covers. Its segments overlap, but must not darken each other. */
  private readonly coverage: Uint8Array;
  private readonly touched: number[] = [];

  constructor(
    readonly width: number,
    readonly height: number,
  ) {
    this.pixels = new Int32Array(width * height).fill(PAPER);
    this.coverage = new Uint8Array(width * height);
  }

  get raster(): Raster {
    return { width: this.width, height: this.height, data: new Uint8Array(this.pixels.buffer) };
  }

  /** Fills whole pixels, so that the edges are crisp. */
  fill(rect: Rect, colour: Colour): void {
    const left = Math.max(0, Math.round(rect.x));
    const right = Math.min(this.width, Math.round(rect.x + rect.width));
    const bottom = Math.min(this.height, Math.round(rect.y + rect.height));
    for (let y = Math.max(0, Math.round(rect.y)); y < bottom; y++) {
      for (let at = y * this.width + left; at < y * this.width + right; at++) this.pixels[at] = colour;
    }
  }

  /** Copies a raster that fits at the given whole pixel. */
  paste({ width, height, data }: Raster, x: number, y: number): void {
    const bytes = this.raster.data;
    for (let row = 0; row < height; row++) {
      bytes.set(data.subarray(4 * width * row, 4 * width * (row + 1)), 4 * ((y + row) * this.width + x));
    }
  }

  /** Draws lines with round ends and joints. */
  stroke(lines: readonly Polyline[], { colour, width, opacity = 1, onLight = colour, within }: Pen): void {
    const { pixels, coverage, touched } = this;
    const bounds = within ?? { x: 0, y: 0, width: this.width, height: this.height };
    const reach = Math.max(width, 1) / 2 + 0.5;
    for (const line of lines) {
      for (let i = 2; i < line.length; i += 2)
        this.cover(line[i - 2], line[i - 1], line[i], line[i + 1], reach, bounds);
    }
    const strength = (opacity * Math.min(width, 1)) / 255;
    for (let i = 0; i < touched.length; i++) {
      const at = touched[i];
      pixels[at] = mix(pixels[at], isLight(pixels[at]) ? onLight : colour, strength * coverage[at]);
      coverage[at] = 0;
    }
    touched.length = 0;
  }

  disk(x: number, y: number, radius: number, colour: Colour, within?: Rect): void {
    this.stroke([[x, y, x, y]], { colour, width: 2 * radius, within });
  }

  private cover(x0: number, y0: number, x1: number, y1: number, reach: number, bounds: Rect): void {
    const { coverage, touched, width } = this;
    const dx = x1 - x0;
    const dy = y1 - y0;
    const inverse = 1 / (dx * dx + dy * dy || 1);
    const bottom = Math.min(bounds.y + bounds.height, Math.max(y0, y1) + reach - 0.5);
    for (let row = Math.max(bounds.y, Math.ceil(Math.min(y0, y1) - reach - 0.5)); row < bottom; row++) {
      const y = row + 0.5 - y0;
      // Only the stretch of the segment that comes within reach of this row counts.
      const enters = dy === 0 ? 0 : dx * Math.min(1, Math.max(0, (y - reach) / dy));
      const leaves = dy === 0 ? dx : dx * Math.min(1, Math.max(0, (y + reach) / dy));
      const left = Math.max(bounds.x, Math.ceil(x0 + Math.min(enters, leaves) - reach - 0.5));
      const right = Math.min(bounds.x + bounds.width, x0 + Math.max(enters, leaves) + reach - 0.5);
      for (let column = left; column < right; column++) {
        const x = column + 0.5 - x0;
        const along = Math.min(1, Math.max(0, (x * dx + y * dy) * inverse));
        const across = x - along * dx;
        const down = y - along * dy;
        const share = (255 * Math.min(1, reach - Math.sqrt(across * across + down * down))) | 0;
        const at = row * width + column;
        if (share <= coverage[at]) continue;
        if (coverage[at] === 0) touched.push(at);
        coverage[at] = share;
      }
    }
  }

  /** Writes one line with its baseline through the given point, and returns its width. */
  text(text: string, x: number, y: number, style: TextStyle): number {
    const glyphs = glyphsOf(style.room === undefined ? text : shortened(text, style, style.room), style);
    const width = glyphs.reduce((sum, { advance }) => sum + advance, 0);
    let pen = -width * (style.anchor ?? 0);
    for (const glyph of glyphs) {
      if (style.upright) this.stamp(glyph, x, y - pen, style);
      else this.stamp(glyph, x + pen, y, style);
      pen += glyph.advance;
    }
    return width;
  }

  /** The baseline falls on a whole pixel, but the letter is moved along it by fractions, for even spacing. */
  private stamp({ left, top, width, coverage }: Glyph, x: number, y: number, { colour, upright }: TextStyle): void {
    const start = Math.floor(upright ? -y : x);
    const fraction = (upright ? -y : x) - start;
    const baseline = Math.round(upright ? x : y);
    for (let i = 1; i < coverage.length; i++) {
      const share = coverage[i] + fraction * (coverage[i - 1] - coverage[i]);
      if (share < 0.01) continue;
      const along = start + left + (i % width);
      const across = baseline + top + ((i / width) | 0);
      const column = upright ? across : along;
      const at = (upright ? -along : across) * this.width + column;
      if (column < 0 || column >= this.width || at < 0 || at >= this.pixels.length) continue;
      this.pixels[at] = mix(this.pixels[at], colour, share * (1.3 - 0.3 * share));
    }
  }
}
