import { InputError, unknownName } from '@partita/diagnostics';
import { tables } from '../../generated/colour-maps.ts';

/** The four bytes of a pixel, red lowest. */
export type Colour = number;

export const OPAQUE = 0xff << 24;

function rgb(hex: number): Colour {
  return OPAQUE | ((hex & 0xff) << 16) | (hex & 0xff00) | (hex >> 16);
}

export const PAPER = rgb(0xffffff);
export const INK = rgb(0x1b2130);
export const SOFT_INK = rgb(0x596275);
export const RULE = rgb(0xa9b0bd);
export const FAINT = rgb(0xe9ecf1);
/** Where a field does not live. */
export const ABSENT = rgb(0xdfe2e8);

const SERIES = [0x2563eb, 0xe8590c, 0x0f9d6b, 0xd6336c, 0x7c3aed, 0x0ea5c6, 0xc99400, 0x8c5a3c, 0x6b9a12, 0x475569].map(
  rgb,
);

export const SERIES_COLOURS = SERIES.length;

/** The colours come round again, darker and then lighter. */
export function seriesColour(index: number): Colour {
  const round = Math.floor(index / SERIES.length) % 3;
  return mix(SERIES[index % SERIES.length], round === 1 ? INK : PAPER, round === 0 ? 0 : 0.4);
}

/** The colour that lies `share` of the way from `under` to `over`. */
export function mix(under: Colour, over: Colour, share: number): Colour {
  const weight = (256 * share + 0.5) | 0;
  const rest = 256 - weight;
  const redAndBlue = (Math.imul(under & 0xff00ff, rest) + Math.imul(over & 0xff00ff, weight)) >>> 8;
  const green = ((under & 0xff00) * rest + (over & 0xff00) * weight) >>> 8;
  return OPAQUE | (redAndBlue & 0xff00ff) | (green & 0xff00);
}

/** Whether dark ink shows better on a colour than white does. */
export function isLight(colour: Colour): boolean {
  return 3 * (colour & 0xff) + 6 * ((colour >> 8) & 0xff) + ((colour >> 16) & 0xff) > 1450;
}

/** The name of a colour map. */
export type ColourMap = keyof typeof tables;

export const COLOUR_MAPS = Object.keys(tables) as readonly ColourMap[];

/** The 256 colours of a map, from low to high. */
export function colourTable(name: ColourMap): Int32Array {
  if (!COLOUR_MAPS.includes(name)) throw new InputError(unknownName('colour map', name, COLOUR_MAPS));
  return new Int32Array(new Uint8Array(Buffer.from(tables[name], 'base64')).buffer);
}
