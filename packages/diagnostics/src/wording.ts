import { distance } from 'fastest-levenshtein';

const MOST_NAMES_LISTED = 16;

/** The message for a `name` that is none of `valid`: it offers the nearest one, and lists the others if they are few. */
export function unknownName(kind: string, name: string, valid: Iterable<string>): string {
  const names = [...new Set(valid)];
  if (names.length === 0) return `unknown ${kind} '${name}': there are none here`;
  const typed = name.slice(0, 200);
  const cost = (other: string): number =>
    distance(typed.toLowerCase(), other.toLowerCase()) +
    distance(typed, other) / 1000 -
    (other.startsWith(typed) ? 2 : 0);
  const nearest = names.reduce((best, other) => (cost(other) < cost(best) ? other : best));
  const list = names.length > 1 && names.length <= MOST_NAMES_LISTED ? ` (known: ${names.join(', ')})` : '';
  return `unknown ${kind} '${name}'; did you mean '${nearest}'?${list}`;
}

/** A number for a message, to a few significant digits. */
export function formatNumber(value: number, digits = 4): string {
  const rounded = Number(value.toPrecision(digits));
  const size = Math.abs(rounded);
  return size !== 0 && (size < 1e-3 || size >= 1e7) ? rounded.toExponential().replace('e+', 'e') : String(rounded);
}

/** A point for a message, as `(x, y)`. */
export function formatPoint(coordinates: ArrayLike<number>): string {
  return `(${Array.from(coordinates, (value) => formatNumber(value)).join(', ')})`;
}

/** A count with its noun, as in `1,024 cells`. */
export function counted(count: number, noun: string, plural = `${noun}s`): string {
  return `${String(count).replace(/\B(?=(\d{3})+$)/g, ',')} ${count === 1 ? noun : plural}`;
}
