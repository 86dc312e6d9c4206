import { parseDecimal } from './numbers.ts';
import type { Scanner } from './scanner.ts';

const COMMA = ','.charCodeAt(0);

/** Commas part the numbers, unless blanks do that already and the commas can only be decimal ones. */
function rowWithCommas(scanner: Scanner): number[] {
  const text = scanner.line().replace(/#.*/, '').trim();
  const decimalCommas = /\d\s+[^\s,]/.test(text) && !/\.|\D,|,\D/.test(text);
  const words = text.split(decimalCommas ? /\s+/ : /[\s,]+/).filter((word) => word !== '');
  return words.map((word) => parseDecimal(word) ?? scanner.unexpected('a number', word));
}

/** The numbers on the next line that is not blank; there must be at least `least`. */
export function readRow(scanner: Scanner, least: number): number[] {
  if (scanner.atEnd()) scanner.truncated();
  const { bytes } = scanner;
  let at = scanner.at;
  while (at < bytes.length && bytes[at] !== COMMA && bytes[at] !== 0x0a) at++;
  const row = bytes[at] === COMMA ? rowWithCommas(scanner) : [];
  if (bytes[at] !== COMMA) while (!scanner.atLineEnd()) row.push(scanner.number());
  if (row.length >= least) return row;
  if (scanner.atEnd()) scanner.truncated();
  return scanner.fail(`expected ${least} numbers on this line of the ${scanner.section}, but found ${row.length}`);
}

/** Reads the `count` rows of a list of `things`, each of at least `least` numbers. */
export function readRows(
  scanner: Scanner,
  things: string,
  count: number,
  least: number,
  take: (row: number[]) => void,
): void {
  scanner.section = `list of ${things}`;
  for (let left = scanner.plausible(count, things); left > 0; left--) take(readRow(scanner, least));
}
