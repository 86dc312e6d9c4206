import { formatNumber } from '@partita/diagnostics';

export type Interval = readonly [low: number, high: number];

export interface Tick {
  readonly value: number;
  /** Absent for a minor tick. */
  readonly label?: string;
}

export interface Ticks {
  readonly ticks: readonly Tick[];
  /** What turns the labels into values, such as `×10⁻⁶ + 1`. Mostly empty. */
  readonly note: string;
}

/** Labels that would need more digits than this are counted from an offset. */
const MOST_DIGITS = 5;

/** An end that misses a tick by this share of a step, a pixel at most, still gets it. */
const END_SLACK = 0.005;

const withMinus = (text: string): string => text.replace('-', '−');

function powerOfTen(exponent: number): string {
  return `10${Array.from(String(exponent), (digit) => '⁰¹²³⁴⁵⁶⁷⁸⁹'[Number(digit)] ?? '⁻').join('')}`;
}

/** A number as it is printed in books. */
export function typeset(value: number, digits = 4): string {
  if (!Number.isFinite(value)) return withMinus(String(value));
  const [mantissa, exponent] = formatNumber(value, digits).split('e');
  return withMinus(mantissa) + (exponent ? `×${powerOfTen(Number(exponent))}` : '');
}

/** The finite values' least and greatest, if there are any. */
export function extentOf(...lists: readonly ArrayLike<number>[]): Interval | undefined {
  let low = Infinity;
  let high = -Infinity;
  for (const values of lists) {
    for (let i = 0; i < values.length; i++) {
      const value = values[i];
      if (value < low && value > -Infinity) low = value;
      if (value > high && value < Infinity) high = value;
    }
  }
  return low <= high ? [low, high] : undefined;
}

/** Whether the ends differ by no more than rounding errors do. */
export function isFlat([low, high]: Interval): boolean {
  return high - low <= Math.max(1e-13 * Math.max(-low, high), 1e-300);
}

/** The interval itself, or one around it if it is flat. */
export function widened(interval: Interval): Interval {
  if (!isFlat(interval)) return interval;
  const [middle] = interval;
  const half = Math.abs(middle) < 1e-290 ? 1 : Math.abs(middle) / 10;
  return [Math.max(middle - half, -Number.MAX_VALUE), Math.min(middle + half, Number.MAX_VALUE)];
}

/** Where a value lies, from 0 at the low end to 1 at the high. Halving keeps huge values from overflowing. */
export function shareOf(value: number, interval: Interval): number {
  return (value / 2 - interval[0] / 2) / (interval[1] / 2 - interval[0] / 2);
}

/** The digits that tell the ends of an interval apart. */
export function digitsFor(interval: Interval): number {
  const [low, high] = interval;
  return isFlat(interval) ? 6 : Math.max(4, Math.ceil(Math.log10(Math.max(-low, high) / (high - low))) + 2);
}

/** The number near `value` that is 1, 2 or 5 times a power of ten. */
export function roundNumber(value: number): number {
  const exponent = Math.floor(Math.log10(value));
  const leading = value / 10 ** exponent;
  return Number(`${leading < 1.5 ? 1 : leading < 3.2 ? 2 : leading < 7.1 ? 5 : 10}e${exponent}`);
}

/** About `count` round values. */
export function linearTicks(interval: Interval, count: number): Ticks {
  const [low, high] = widened(interval);
  const step = roundNumber(Math.min(1e308, high / count - low / count));
  const stepExponent = Math.floor(Math.log10(step) + 1e-9);
  const needsOffset = Math.max(-low, high) / step > 10 ** MOST_DIGITS;
  const coarse = 10 ** (stepExponent + 2);
  const offset = needsOffset ? Math.trunc((Math.abs(low) > Math.abs(high) ? low : high) / coarse) * coarse : 0;
  const largest = Math.floor(Math.log10(Math.max(Math.abs(low - offset), Math.abs(high - offset), step)));
  const exponent = largest >= 5 || largest < -3 ? largest : 0;
  const decimals = Math.max(0, exponent - stepExponent);
  const ticks: Tick[] = [];
  for (let i = Math.ceil((low - offset) / step - END_SLACK); i <= (high - offset) / step + END_SLACK; i++) {
    ticks.push({ value: offset + i * step, label: withMinus((i * (step / 10 ** exponent)).toFixed(decimals)) });
  }
  const factor = exponent === 0 ? '' : `×${powerOfTen(exponent)}`;
  const shift = offset === 0 ? '' : `${offset < 0 ? '−' : '+'} ${typeset(Math.abs(offset), 14)}`;
  return { ticks, note: `${factor} ${shift}`.trim() };
}

/** Ticks for a logarithmic axis, at most about `count` of them labelled. Interval and values are the logarithms. */
export function logarithmicTicks([low, high]: Interval, count: number): Ticks {
  const decades = high - low;
  if (decades < 0.8) {
    const { ticks, note } = linearTicks([10 ** low, 10 ** high], count);
    return { ticks: ticks.map(({ value, label }) => ({ value: Math.log10(value), label })), note };
  }
  const stride = Math.ceil(decades / (1.5 * count));
  const ticks: Tick[] = [];
  for (let exponent = Math.floor(low); exponent <= high; exponent++) {
    for (let leading = 1; leading < (decades > 9 ? 2 : 10); leading++) {
      const value = exponent + Math.log10(leading);
      if (value < low || value > high) continue;
      let label: string | undefined;
      if (decades < 2.5 && [1, 2, 5].includes(leading)) label = typeset(leading * 10 ** exponent);
      else if (leading === 1 && exponent % stride === 0) label = powerOfTen(exponent);
      ticks.push({ value, label });
    }
  }
  return { ticks, note: '' };
}
