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

const fontFile = (subset, weight) => `node_modules/@fontsource/inter/files/inter-${subset}-${weight}-normal.woff`;

/** A line for each letter: the letter, its advance, and its outline as an SVG path with y down. */
function bake(fonts) {
  let lines = '\n';
  for (const [first, last] of RANGES) {
    for (let code = first; code <= last; code++) {
      const letter = String.fromCodePoint(code);
      const font = fonts.find((subset) => subset.charToGlyphIndex(letter) > 0);
      if (!font) continue;
      const glyph = font.charToGlyph(letter);
      const steps = glyph
        .getPath(0, 0, UNITS_PER_EM)
        .commands.filter(({ type }) => type !== 'Z')
        .map(({ type, x1, y1, x, y }) => type + (type === 'Q' ? [x1, y1, x, y] : [x, y]).map(Math.round).join(' '))
        .filter((step, i, all) => !(step[0] === 'L' && ` ${all[i - 1].slice(1)}`.endsWith(` ${step.slice(1)}`)));
      lines += `${letter}${Math.round((glyph.advanceWidth * UNITS_PER_EM) / font.unitsPerEm)}${steps.join('')}\n`;
    }
  }
  return lines;
}

export default async function buildFont() {
  const sources = Object.values(WEIGHTS).flatMap((weight) => SUBSETS.map((subset) => fontFile(subset, weight)));
  await generate('packages/io/generated/font.ts', [...sources, import.meta.filename], async () => {
    const { default: opentype } = await import('opentype.js');
    const load = (file) => opentype.parse(Uint8Array.from(readFileSync(file)).buffer);
    const faces = Object.entries(WEIGHTS).map(([name, weight]) => {
      const lines = bake(SUBSETS.map((subset) => load(fontFile(subset, weight))));
      return `export const ${name}: string = ${JSON.stringify(lines)};\n`;
    });
    return `export const UNITS_PER_EM = ${UNITS_PER_EM};\n${faces.join('')}`;
  });
}
