import type { Canvas } from './canvas.ts';
import { type Colour, INK } from './colours.ts';
import { shortened, textWidth } from './glyphs.ts';
import { labelStyle, MARGIN } from './page.ts';

export interface LegendEntry {
  readonly name: string;
  /** Draws the sample around a point. It has 11 units of room on either side. */
  readonly drawSample?: (canvas: Canvas, x: number, y: number) => void;
}

export interface Legend {
  readonly height: number;
  draw(canvas: Canvas, top: number): void;
}

const MOST_ENTRIES = 30;
const SAMPLE_WIDTH = 30;
const ROW_HEIGHT = 22;

export function swatch(colour: Colour, unit: number, thickness: number): LegendEntry['drawSample'] {
  return (canvas, x, y) =>
    canvas.fill(
      { x: x - 10 * unit, y: y - (thickness / 2) * unit, width: 20 * unit, height: thickness * unit },
      colour,
    );
}

/** Sets entries in centred rows across a picture of the given width. */
export function layOutLegend(entries: readonly LegendEntry[], width: number, unit: number): Legend {
  const style = { ...labelStyle(unit), colour: INK };
  const room = width - 2 * MARGIN * unit;
  const gap = 20 * unit;
  const shown = entries.slice(0, MOST_ENTRIES);
  if (entries.length > shown.length) shown.push({ name: `and ${entries.length - shown.length} more` });
  const rows: { used: number; items: (LegendEntry & { x: number })[] }[] = [];
  for (const entry of shown) {
    const name = shortened(entry.name, style, room - SAMPLE_WIDTH * unit);
    const length = SAMPLE_WIDTH * unit + textWidth(name, style);
    if (rows.length === 0 || rows[rows.length - 1].used + length > room) rows.push({ used: 0, items: [] });
    const row = rows[rows.length - 1];
    row.items.push({ ...entry, name, x: row.used });
    row.used += length + gap;
  }
  return {
    height: rows.length === 0 ? 0 : Math.round((ROW_HEIGHT * rows.length + 14) * unit),
    draw(canvas, top) {
      rows.forEach(({ used, items }, i) => {
        const y = Math.round(top + (ROW_HEIGHT * i + 8) * unit);
        for (const { name, x, drawSample } of items) {
          const left = Math.round((width - used + gap) / 2 + x);
          drawSample?.(canvas, left + 11 * unit, y);
          canvas.text(name, left + SAMPLE_WIDTH * unit, y + 5 * unit, style);
        }
      });
    },
  };
}
