// Bakes the outlines of Inter's letters into packages/io/generated/font.ts, so that pictures need no font library.
import { readFileSync } from 'node:fs';
import { generate } from '../generate.js';

const SUBSETS = ['latin', 'latin-ext', 'greek', 'cyrillic', 'vietnamese'];
const WEIGHTS = { regular: 400, bold: 600 };
/** Latin with its accents, Greek, Cyrillic, punctuation, and the minus sign. */
const RANGES = [
  [0x20, 0x17f],
  [0x1a0, 0x1b0],
  [0x218, 0x21b],
  [0x384, 0x3ce],
  [0x400, 0x45f],
  [0x1ea0, 0x1ef9],
  [0x2010, 0x2033],
  [0x20ac, 0x20ac],
  [0x2212, 0x2212],
];
const UNITS_PER_EM = 512;

const CAP_HEIGHT = 372;
/** Signs that the subsets lack, made by turning or mirroring a letter. */
const DERIVED = {
  '∇': ['Δ', (x, y) => [x, -CAP_HEIGHT - y]],
  '∂': ['6', (x, y, advance) => [advance - x, y]],
  '∞': ['8', (x, y) => [CAP_HEIGHT / 8 - y, -0.85 * x]],
};

const fontFile = (subset, weight) => `node_modules/@fontsource/inter/files/inter-${subset}-${weight}-normal.woff`;

/** The hollow box that stands for missing letters, as the corners of its two contours. */
const BOX = [
  [
    [48, 0],
    [48, -372],
    [272, -372],
    [272, 0],
  ],
  [
    [80, -32],
    [240, -32],
    [240, -340],
    [80, -340],
  ],
];

/** The contours of a glyph, with y down. Each step is the end of a line, or the end and control point of a parabola. */
function outlineOf(glyph) {
  const outline = [];
  for (const { type, x, y, x1, y1 } of glyph.getPath(0, 0, UNITS_PER_EM).commands) {
    if (type === 'M') outline.push([]);
    if (type !== 'Z') outline.at(-1).push(type === 'Q' ? [x, y, x1, y1] : [x, y]);
  }
  return outline;
}

/** Contours are stored relative to their start, and only once: most letters are others with an accent. */
function entry(code, advance, outline, contours) {
  const placed = outline.flatMap((points) => {
    const [start] = points;
    const rounded = points.map((point) => point.map((value, k) => Math.round(value - start[k % 2] + 1e-6)));
    const steps = rounded.slice(1).map((point, i) => point.map((value, k) => value - rounded[i][k % 2]).join(' '));
    const contour = steps.filter((step) => step !== '0 0').join(',');
    if (!contours.has(contour)) contours.set(contour, contours.size);
    return [contours.get(contour), ...start.map(Math.round)];
  });
  return `;${code}:${[Math.round(advance), ...placed].join(' ')}`;
}

function bake(fonts, contours) {
  let face = entry(0xfffd, 320, BOX, contours);
  for (const [first, last] of RANGES) {
    for (let code = first; code <= last; code++) {
      const letter = String.fromCodePoint(code);
      const font = fonts.find((subset) => subset.charToGlyphIndex(letter) > 0);
      if (!font) continue;
      const glyph = font.charToGlyph(letter);
      face += entry(code, (glyph.advanceWidth * UNITS_PER_EM) / font.unitsPerEm, outlineOf(glyph), contours);
    }
  }
  for (const [sign, [letter, move]] of Object.entries(DERIVED)) {
    const font = fonts.find((subset) => subset.charToGlyphIndex(letter) > 0);
    const glyph = font.charToGlyph(letter);
    const advance = (glyph.advanceWidth * UNITS_PER_EM) / font.unitsPerEm;
    const moved = (step) => [0, 2].flatMap((k) => (k < step.length ? move(step[k], step[k + 1], advance) : []));
    const outline = outlineOf(glyph).map((steps) => steps.map(moved));
    face += entry(sign.codePointAt(0), sign === '∞' ? 1.25 * CAP_HEIGHT : advance, outline, contours);
  }
  return `${face};`;
}

export default async function buildFont() {
  const sources = Object.values(WEIGHTS).flatMap((weight) => SUBSETS.map((subset) => fontFile(subset, weight)));
  await generate('packages/io/generated/font.ts', [...sources, import.meta.filename], async () => {
    const { default: opentype } = await import('opentype.js');
    const load = (file) => opentype.parse(Uint8Array.from(readFileSync(file)).buffer);
    const contours = new Map();
    const faces = Object.entries(WEIGHTS).map(([name, weight]) => {
      const face = bake(
        SUBSETS.map((subset) => load(fontFile(subset, weight))),
        contours,
      );
      return `export const ${name}: string = '${face}';\n`;
    });
    const shared = `export const contours: readonly string[] = ${JSON.stringify([...contours.keys()])};\n`;
    return `export const UNITS_PER_EM = ${UNITS_PER_EM};\n${shared}${faces.join('')}`;
  });
}
