import { bold, regular, UNITS_PER_EM } from '../../generated/font.ts';

/** A letter in pixels, placed relative to the pen on the baseline. */
export interface Glyph {
  readonly advance: number;
  readonly left: number;
  readonly top: number;
  readonly width: number;
  /** How much of each pixel the letter covers, by rows. */
  readonly coverage: Float32Array;
}

export interface Font {
  /** The height of the em, in pixels. */
  readonly size: number;
  readonly bold?: boolean;
}

/** The hollow box that stands for a letter which the font lacks. */
const MISSING = '320M48 0L48 -372L272 -372L272 0M80 -32L240 -32L240 -340L80 -340';
const SUPERSCRIPT = /[⁰¹²³⁴-ⁿ]/;
const SUBSCRIPT = /[₀-ₜᵢⱼ]/;
/** Mathematical signs, and the letters that look like them. */
const LOOKALIKES: Readonly<Record<string, string>> = { '∆': 'Δ', '∑': 'Σ', '∏': 'Π', '⋅': '·', '∗': '*' };

function lookUp(face: string, letter: string): string | undefined {
  const at = face.indexOf(`\n${letter}`);
  return at < 0 ? undefined : face.slice(at + 1 + letter.length, face.indexOf('\n', at + 1));
}

/** The straight edges (x, y, x, y) of an outline of moves, lines and parabolas. */
function flatten(outline: string, scale: number, rise: number): number[] {
  const edges: number[] = [];
  for (const contour of outline.split('M').slice(1)) {
    const ring: number[] = [];
    for (const step of contour.split(/[LQ]/)) {
      const [a, b, c, d] = step.split(' ');
      if (c === undefined) {
        ring.push(+a, +b);
        continue;
      }
      const x = ring[ring.length - 2];
      const y = ring[ring.length - 1];
      ring.push((x + 2 * +a + +c) / 4, (y + 2 * +b + +d) / 4, +c, +d);
    }
    for (let i = 0, j = ring.length - 2; i < ring.length; j = i, i += 2) {
      edges.push(ring[j] * scale, ring[j + 1] * scale - rise, ring[i] * scale, ring[i + 1] * scale - rise);
    }
  }
  return edges;
}

/** Adds the signed area to the right of an edge to `steps`, as differences along each row. */
function addEdge(steps: Float32Array, width: number, x0: number, y0: number, x1: number, y1: number): void {
  const pieces = Math.ceil(2 * Math.abs(x1 - x0)) || 1;
  const slope = (x1 - x0) / (y1 - y0);
  for (let piece = 0; piece < pieces; piece++) {
    const start = y0 + ((y1 - y0) * piece) / pieces;
    const end = start + (y1 - y0) / pieces;
    const [top, bottom] = y0 < y1 ? [start, end] : [end, start];
    for (let row = Math.floor(top); row < bottom; row++) {
      const from = Math.max(top, row);
      const to = Math.min(bottom, row + 1);
      const x = x0 + slope * ((from + to) / 2 - y0);
      const column = Math.floor(x);
      const height = y0 < y1 ? to - from : from - to;
      steps[row * width + column] += height * (column + 1 - x);
      steps[row * width + column + 1] += height * (x - column);
    }
  }
}

function render(outline: string, scale: number, rise: number): Glyph {
  const edges = flatten(outline, scale, rise);
  const xs = edges.filter((_, i) => i % 4 === 0);
  const ys = edges.filter((_, i) => i % 4 === 1);
  const left = Math.floor(Math.min(0, ...xs));
  const top = Math.floor(Math.min(0, ...ys));
  const width = Math.ceil(Math.max(0, ...xs)) - left + 2;
  const coverage = new Float32Array(width * (Math.ceil(Math.max(0, ...ys)) - top));
  for (let i = 0; i < edges.length; i += 4) {
    if (edges[i + 1] === edges[i + 3]) continue;
    addEdge(coverage, width, edges[i] - left, edges[i + 1] - top, edges[i + 2] - left, edges[i + 3] - top);
  }
  for (let i = 0, sum = 0; i < coverage.length; i++) {
    sum += coverage[i];
    coverage[i] = Math.min(1, Math.abs(sum));
  }
  return { advance: Number.parseInt(outline, 10) * scale, left, top, width, coverage };
}

const rendered = new Map<string, Glyph>();

function glyphOf(letter: string, font: Font): Glyph {
  const key = `${letter}${font.size}${font.bold}`;
  let glyph = rendered.get(key);
  if (!glyph) {
    const face = font.bold ? bold : regular;
    const shift = SUPERSCRIPT.test(letter) ? 0.36 : SUBSCRIPT.test(letter) ? -0.16 : 0;
    const plain = LOOKALIKES[letter] ?? letter.normalize('NFKD')[0];
    const outline = (shift ? undefined : lookUp(face, letter)) ?? lookUp(face, plain) ?? MISSING;
    glyph = render(outline, ((shift ? 0.74 : 1) * font.size) / UNITS_PER_EM, Math.round(shift * font.size));
    rendered.set(key, glyph);
  }
  return glyph;
}

/** The letters of one line of text. An accent that the font lacks is left off its letter. */
export function glyphsOf(text: string, font: Font): Glyph[] {
  const line = text
    .normalize('NFC')
    .replace(/[\p{Cc}\s]/gu, ' ')
    .replace(/[\u0300-\u036f]/g, '');
  return Array.from(line, (letter) => glyphOf(letter, font));
}

export function textWidth(text: string, font: Font): number {
  return glyphsOf(text, font).reduce((sum, { advance }) => sum + advance, 0);
}

/** As much of `text` as fits into `width`, with an ellipsis if that is not all. */
export function shortened(text: string, font: Font, width: number): string {
  const letters = Array.from(text.slice(0, Math.max(0, width)));
  if (text.length <= width && textWidth(text, font) <= width) return text;
  let used = textWidth('…', font);
  const count = letters.findIndex((letter) => {
    used += textWidth(letter, font);
    return used > width;
  });
  return `${letters.slice(0, count).join('').trimEnd()}…`;
}
