import { InputError } from '@partita/diagnostics';
import Papa from 'papaparse';
import { excerpt, parseDecimal, plainMinus } from '../numbers.ts';

/** Where two fit equally well, the earlier wins: with any other delimiter, a comma is a decimal one. */
const DELIMITERS = ['\t', ';', '|', ' ', ','];
const SAMPLE_LINES = 200;
/** A number with any marks for decimals and thousands. */
const NUMERIC = /^[+-]?(\d+([.,'\u2019 ]\d{3})*([.,]\d+|\.)?|[.,]\d+)([eEdD][+-]?\d+)?$/;
/** A number whose only mark may stand for decimals as well as for thousands. */
const TWO_READINGS = /^[+-]?[1-9]\d{0,2}[.,]\d{3}$/;

export interface Row {
  readonly line: number;
  /** Trimmed, without the empty ones at the end; none on a blank line. */
  readonly cells: readonly string[];
}

export const isNumeric = (cell: string): boolean => cell.length < 100 && NUMERIC.test(cell);

function split(line: string, delimiter: string): string[] {
  const text = plainMinus(line.replace(/^\s*[([]([^()[\]]*)[)\]],?\s*$/, '$1'));
  const cells =
    delimiter === ' '
      ? text
          .trim()
          .split(/\s+/)
          .map((cell) => cell.replace(/^"|"$/g, ''))
      : text.includes('"')
        ? (Papa.parse<string[]>(text, { delimiter }).data[0] ?? [])
        : text.split(delimiter);
  const trimmed = cells.map((cell) => cell.trim().replace(/^"(.*)"$/, '$1'));
  while (trimmed.at(-1) === '') trimmed.pop();
  return trimmed;
}

/** The rows of a table, with the delimiter that makes numbers of most of them. Comments are left out. */
export function readTable(lines: readonly string[]): { rows: Row[]; delimiter: string } {
  const sample = lines.filter((line) => /\d/.test(line)).slice(0, SAMPLE_LINES);
  const scores = DELIMITERS.map(
    (delimiter) => sample.filter((line) => split(line, delimiter).filter(isNumeric).length >= 2).length,
  );
  const delimiter = DELIMITERS[scores.indexOf(Math.max(...scores))];
  const rows = lines.flatMap((text, i) =>
    /^\s*(#|%|\/\/)/.test(text) ? [] : { line: i + 1, cells: split(text.replace(/\s#.*/, ''), delimiter) },
  );
  return { rows, delimiter };
}

/** The decimal mark that a number proves, if it proves any. */
function provenMark(cell: string): string | undefined {
  const last = /[.,](?=[^.,]*$)/.exec(cell)?.[0];
  if (!last || TWO_READINGS.test(cell)) return undefined;
  const repeated = cell.indexOf(last) < cell.lastIndexOf(last);
  return repeated === (last === '.') ? ',' : '.';
}

/** The values of numeric cells, which must agree on their decimal mark. */
export function parseCells(cells: readonly { text: string; line: number }[], delimiter: string): number[] {
  let mark = cells.map(({ text }) => provenMark(text)).find((proven) => proven !== undefined);
  const doubtful = cells.find(({ text }) => TWO_READINGS.test(text));
  if (!mark && doubtful) {
    mark = doubtful.text.includes(',') ? ',' : '.';
    // Decimal commas go with semicolons, and numbers that all have three decimals are no thousands.
    if ((mark === ',') !== (delimiter === ';') && !cells.every(({ text }) => TWO_READINGS.test(text))) {
      const readings = `${doubtful.text.replace(mark, '.')} or ${doubtful.text.replace(mark, '')}`;
      throw new InputError(
        `${excerpt(doubtful.text)} may mean ${readings}; save the numbers without separators for thousands`,
        { line: doubtful.line },
      );
    }
  }
  const thousands = mark === ',' ? /[.'\u2019 ]/g : /[,'\u2019 ]/g;
  return cells.map(({ text, line }) => {
    const value = (provenMark(text) ?? mark) === mark ? parseDecimal(text.replace(thousands, '')) : undefined;
    if (value !== undefined) return value;
    throw new InputError(`${excerpt(text)} does not use the decimal mark '${mark}' of the numbers before it`, { line });
  });
}
