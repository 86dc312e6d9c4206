import { Canvas, type Raster, type Rect } from './canvas.ts';
import { FAINT, INK, mix, PAPER } from './colours.ts';
import { textWidth } from './glyphs.ts';
import { drawHeading, HEADING_HEIGHT, labelStyle, MARGIN } from './page.ts';

/** One place in a contact sheet. */
export interface Tile {
  /** Best drawn about 360 pixels wide. Absent for a case that failed. */
  readonly picture?: Raster;
  readonly caption?: string;
  /** Stands in place of a missing picture. */
  readonly note?: string;
}

/** The options of `drawContactSheet`. */
export interface ContactSheetOptions {
  readonly title?: string;
  readonly subtitle?: string;
  /** By default the sheet is about square. */
  readonly columns?: number;
}

const GAP = 12;
const CAPTION_HEIGHT = 30;
const LINE_HEIGHT = 19;
const EMPTY_TILE = { width: 320, height: 240 };

function drawNote(canvas: Canvas, note: string, { x, y, width, height }: Rect): void {
  const style = { ...labelStyle(1), anchor: 0.5, room: width - 2 * GAP };
  const lines: string[] = [];
  for (const word of note.split(/\s+/)) {
    const longer = `${lines.at(-1)} ${word}`;
    if (lines.length > 0 && textWidth(longer, style) <= style.room) lines[lines.length - 1] = longer;
    else lines.push(word);
  }
  const most = Math.max(1, Math.floor(height / LINE_HEIGHT) - 1);
  const shown = [...lines.slice(0, most - 1), lines.slice(most - 1).join(' ')].filter(Boolean);
  canvas.fill({ x, y, width, height }, mix(FAINT, PAPER, 0.6));
  shown.forEach((line, i) => {
    canvas.text(line, x + width / 2, y + height / 2 + (i + 0.75 - shown.length / 2) * LINE_HEIGHT, style);
  });
}

/** Pictures side by side, row after row, each under its caption. */
export function drawContactSheet(tiles: readonly Tile[], options: ContactSheetOptions = {}): Raster {
  const { title, subtitle } = options;
  const columns = Math.max(1, Math.round(options.columns ?? Math.ceil(Math.sqrt(tiles.length))));
  const pictures = tiles.flatMap(({ picture }) => picture ?? []);
  const largest = (side: 'width' | 'height'): number =>
    pictures.reduce((most, picture) => Math.max(most, picture[side]), 0) || EMPTY_TILE[side];
  const [width, height] = [largest('width'), largest('height')];
  const captionHeight = tiles.some(({ caption }) => caption) ? CAPTION_HEIGHT : 1;
  const top = title || subtitle ? HEADING_HEIGHT - (subtitle ? 6 : MARGIN) : MARGIN;
  const [across, down] = [width + 2 + GAP, height + captionHeight + 1 + GAP];
  const rows = Math.ceil(tiles.length / columns);
  const canvas = new Canvas(2 * MARGIN + columns * across - GAP, top + rows * down - GAP + MARGIN);
  drawHeading(canvas, 1, { title: title ?? '', details: [subtitle] });
  tiles.forEach(({ picture, caption = '', note = '' }, i) => {
    const card = { x: MARGIN + (i % columns) * across, y: top + Math.floor(i / columns) * down };
    const inside = { x: card.x + 1, y: card.y + captionHeight, width, height };
    canvas.fill({ ...card, width: across - GAP, height: down - GAP }, FAINT);
    canvas.fill(inside, PAPER);
    const style = { size: 14, bold: true, colour: INK, anchor: 0.5, room: width - GAP };
    canvas.text(caption, inside.x + width / 2, card.y + 20, style);
    if (picture) canvas.paste(picture, inside.x + ((width - picture.width) >> 1), inside.y);
    else drawNote(canvas, note, inside);
  });
  return canvas.raster;
}
