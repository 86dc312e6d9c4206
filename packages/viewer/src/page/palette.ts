import { COLOUR_TABLES } from '@partita/io/portable';

export type ColourMap = keyof typeof COLOUR_TABLES;

export const COLOUR_MAPS = Object.keys(COLOUR_TABLES) as ColourMap[];
export const INK = '#e9ecf3';
export const SOFT_INK = '#929bb0';
export const RULE = '#232938';

const SERIES = ['#5eead4', '#fbbf24', '#f472b6', '#60a5fa', '#a3e635', '#c084fc', '#fb923c', '#e2e8f0'];

export const seriesColour = (index: number): string => SERIES[index % SERIES.length];

/** 256 colours of four bytes, from low to high. */
export function colourTable(name: ColourMap): Uint8Array {
  return Uint8Array.from(atob(COLOUR_TABLES[name]), (letter) => letter.charCodeAt(0));
}

export function gradientOf(name: ColourMap): string {
  const table = colourTable(name);
  const stops = Array.from({ length: 18 }, (_, i) => `rgb(${table.subarray(60 * i, 60 * i + 3).join()})`);
  return `linear-gradient(to right, ${stops.join()})`;
}

/** A table with an entry for each set of a decomposition's colours: its own for one, and white for an overlap. */
export function subdomainTable(): Uint8Array {
  const table = new Uint8Array(1024).fill(255);
  for (let colour = 0; colour < 8; colour++) {
    const channel = (k: number): number => Number.parseInt(SERIES[(colour + 2) % 8].slice(1 + 2 * k, 3 + 2 * k), 16);
    table.set([0, 1, 2].map(channel), 4 << colour);
  }
  return table;
}
