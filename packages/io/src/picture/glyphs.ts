import { bold, contours, regular, UNITS_PER_EM } from '../../generated/font.ts';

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

/** Stands for any letter that the font lacks: a hollow box. */
const MISSING = '\ufffd';
const SUPERSCRIPT = /[⁰¹²³⁴-ⁿ]/;
const SUBSCRIPT = /[₀-ₜᵢⱼ]/;
/** Mathematical signs that the font lacks, and what is written for them. */
const SPELLINGS: Readonly<Record<string, string>> = {
  '∆': 'Δ',
  '∑': 'Σ',
  '∏': 'Π',
  '⋅': '·',
  '∗': '*',
  '≤': '<=',
  '≥': '>=',
  '≠': '!=',
  '≈': '~',
  '→': '->',
  '√': 'sqrt',
};

/** A letter's advance, then the number and the starting point of each of its contours. */
function lookUp(face: string, letter: string): number[] | undefined {
  const key = `;${letter.codePointAt(0)}:`;
  const at = face.indexOf(key);
  return at < 0
    ? undefined
    : face
        .slice(at + key.length, face.indexOf(';', at + 1))
        .split(' ')
        .map(Number);
}

/** The straight edges (x, y, x, y) of an outline. A contour's steps, lines or parabolas, are relative to the pen. */
function flatten(outline: readonly number[], scale: number, rise: number): number[] {
  const edges: number[] = [];
  for (let at = 1; at < outline.length; at += 3) {
    let x = outline[at + 1];
    let y = outline[at + 2];
    const ring = [x, y];
    for (const step of contours[outline[at]].split(',')) {
      const move = step.split(' ').map(Number);
      if (move.length === 4) ring.push(x + move[2] / 2 + move[0] / 4, y + move[3] / 2 + move[1] / 4);
      x += move[0];
      y += move[1];
      ring.push(x, y);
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
    const top = Math.max(0, Math.min(start, end));
    const bottom = Math.max(start, end);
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

function render(outline: readonly number[], scale: number, rise: number): Glyph {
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
  return { advance: outline[0] * scale, left, top, width, coverage };
}

const rendered = new Map<string, Glyph>();

function glyphOf(letter: string, font: Font): Glyph {
  const key = `${letter}${font.size}${font.bold}`;
  let glyph = rendered.get(key);
  if (!glyph) {
    const face = font.bold ? bold : regular;
    const shift = SUPERSCRIPT.test(letter) ? 0.36 : SUBSCRIPT.test(letter) ? -0.16 : 0;
    const plain = letter.normalize('NFKD')[0];
    const outline = (shift ? undefined : lookUp(face, letter)) ?? lookUp(face, plain) ?? lookUp(face, MISSING) ?? [0];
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
    .replace(/\p{Sm}/gu, (sign) => SPELLINGS[sign] ?? sign)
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
