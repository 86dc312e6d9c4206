// Bakes d3's colour maps into packages/io/generated/colour-maps.ts: loading d3 takes longer than drawing a picture.
import { generate } from '../generate.js';

const LEVELS = 256;

/** d3 gives either `#rrggbb` or `rgb(r, g, b)`. */
function channels(colour) {
  return colour.startsWith('#') ? [...Buffer.from(colour.slice(1), 'hex')] : colour.match(/\d+/g).map(Number);
}

export default async function buildColourMaps() {
  const sources = ['node_modules/d3-scale-chromatic/package.json', import.meta.filename];
  await generate('packages/io/generated/colour-maps.ts', sources, async () => {
    const d3 = await import('d3-scale-chromatic');
    const maps = {
      viridis: d3.interpolateViridis,
      magma: d3.interpolateMagma,
      inferno: d3.interpolateInferno,
      plasma: d3.interpolatePlasma,
      cividis: d3.interpolateCividis,
      turbo: d3.interpolateTurbo,
      'blue-red': (t) => d3.interpolateRdBu(1 - t),
      blues: d3.interpolateBlues,
      greys: d3.interpolateGreys,
    };
    const tables = Object.entries(maps).map(([name, map]) => {
      const levels = Array.from({ length: LEVELS }, (_, i) => [...channels(map(i / (LEVELS - 1))), 255]);
      return [name, Buffer.from(levels.flat()).toString('base64')];
    });
    return `export const tables = ${JSON.stringify(Object.fromEntries(tables))};\n`;
  });
}
