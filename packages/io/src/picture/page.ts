import { InputError } from '@partita/diagnostics';
import type { Canvas, Rect, TextStyle } from './canvas.ts';
import { INK, RULE, SOFT_INK } from './colours.ts';
import { textWidth } from './glyphs.ts';
import { type Interval, shareOf, type Ticks, typeset } from './ticks.ts';

export interface PictureOptions {
  readonly title?: string;
  /** In pixels. The default suits the shape of what is drawn; the height follows from it. */
  readonly width?: number;
}

/** The size of a picture, and the place of its subject. */
export interface Page {
  readonly width: number;
  readonly height: number;
  /** The factor on all sizes of text, lines and margins. */
  readonly unit: number;
  readonly area: Rect;
}

const WIDTHS: Interval = [200, 8000];
export const MARGIN = 24;
export const HEADING_HEIGHT = 84;

/** Text grows with a large picture, but stays legible in a small one. */
export function unitFor(width: number, naturalWidth: number): number {
  if (!(Number.isInteger(width) && width >= WIDTHS[0] && width <= WIDTHS[1])) {
    throw new InputError(`a picture's width must be a whole number from ${WIDTHS[0]} to ${WIDTHS[1]}, not ${width}`);
  }
  return Math.max(Math.min(0.7, width / 420), width / naturalWidth);
}

export function labelStyle(unit: number): TextStyle {
  return { size: Math.round(13 * unit), colour: SOFT_INK };
}

/** The title, the time at its right, and a line of details under it. */
export function drawHeading(
  canvas: Canvas,
  unit: number,
  { title, time, details }: { title: string; time?: number; details: readonly (string | undefined)[] },
): void {
  const margin = Math.round(MARGIN * unit);
  const room = canvas.width - 2 * margin;
  const clock = time === undefined ? '' : `t = ${typeset(time, 6)}`;
  const clockStyle = { size: Math.round(17 * unit), colour: INK, anchor: 1 };
  const titleRoom = room - ((clock && canvas.text(clock, canvas.width - margin, 38 * unit, clockStyle) + margin) || 0);
  const size = (height: number) => ({ size: Math.round(height * unit), bold: true });
  const font = textWidth(title.slice(0, room), size(20)) <= titleRoom ? size(20) : size(16);
  canvas.text(title, margin, 38 * unit, { ...font, colour: INK, room: titleRoom });
  const line = details.filter(Boolean).join('  ·  ');
  canvas.text(line, margin, 60 * unit, { size: Math.round(14 * unit), colour: SOFT_INK, room });
}

export interface Axis extends Ticks {
  /** The values at the left and right, or at the bottom and top. */
  readonly ends: Interval;
}

/** The pixel column of a value along the bottom of `area`. */
export function columnOf(value: number, { ends }: Axis, area: Rect): number {
  return area.x + Math.max(0, Math.min(area.width - 1, Math.floor(shareOf(value, ends) * area.width)));
}

/** The pixel row of a value along the side of `area`. */
export function rowOf(value: number, { ends }: Axis, area: Rect): number {
  return area.y + Math.max(0, Math.min(area.height - 1, Math.floor((1 - shareOf(value, ends)) * area.height)));
}

/** A ruler under `area`, `gap` away from it. Labels that would collide are left out. */
export function drawBottomAxis(canvas: Canvas, unit: number, area: Rect, axis: Axis, gap: number): void {
  const style = { ...labelStyle(unit), anchor: 0.5 };
  const weight = Math.ceil(unit - 0.5);
  const y = area.y + area.height + Math.round(gap * unit);
  canvas.fill({ x: area.x, y, width: area.width, height: weight }, RULE);
  let free = -Infinity;
  for (const { value, label } of axis.ticks) {
    const x = columnOf(value, axis, area);
    canvas.fill({ x, y, width: weight, height: (label ? 6 : 3) * unit }, RULE);
    if (!label || x - textWidth(label, style) / 2 < free) continue;
    free = x + canvas.text(label, x + weight / 2, y + 21 * unit, style) / 2 + 6 * unit;
  }
  canvas.text(axis.note, area.x + area.width, y + 38 * unit, { ...style, anchor: 1 });
}

/** A ruler at the left of `area` (`side` -1) or at its right (1). */
export function drawSideAxis(canvas: Canvas, unit: number, area: Rect, axis: Axis, gap: number, side: -1 | 1): void {
  const style = { ...labelStyle(unit), anchor: side < 0 ? 1 : 0 };
  const weight = Math.ceil(unit - 0.5);
  const x = (side < 0 ? area.x : area.x + area.width) + side * Math.round(gap * unit);
  canvas.fill({ x: Math.min(x, x + side * weight), y: area.y, width: weight, height: area.height }, RULE);
  let last = Infinity;
  for (const { value, label } of axis.ticks) {
    const y = rowOf(value, axis, area);
    const length = Math.round((label ? 6 : 3) * unit);
    canvas.fill({ x: side < 0 ? x - length : x, y, width: length, height: weight }, RULE);
    if (!label || Math.abs(y - last) < 14 * unit) continue;
    canvas.text(label, x + side * 10 * unit, y + 5 * unit, style);
    last = y;
  }
  const noteWidth = textWidth(axis.note, style);
  const start = Math.max(4, Math.min(canvas.width - 4 - noteWidth, side < 0 ? x - noteWidth : area.x));
  canvas.text(axis.note, start, area.y - 10 * unit, labelStyle(unit));
}
