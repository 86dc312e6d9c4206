import { InputError, locating } from '@partita/diagnostics';
import { type Outline, type Point2, polyline } from '@partita/mesh';
import { checkCoordinate, LIMITS } from '../limits.ts';
import { excerpt } from '../numbers.ts';
import type { Source } from '../source.ts';
import { checkPointCount, distance } from './rings.ts';
import { isNumeric, parseCells, type Row, readTable } from './table.ts';

/** Titles of columns, without what follows them, such as a unit. */
const TITLES = {
  x: /^(point_|pos_?|coord_?)?(x|lon|lng|long|longitude|easting|east)(?![a-z])/i,
  y: /^(point_|pos_?|coord_?)?(y|lat|latitude|northing|north)(?![a-z])/i,
  ring: /^(ring|part|polygon|loop|contour|path)(?![a-z])/i,
  boundary: /^boundary$/i,
};
/** A ring that is not closed in the file may have a last side this much longer than its others. */
const LONGEST_CLOSING_SIDE = 1.5;

interface Corner {
  readonly at: Point2;
  readonly line: number;
  readonly ring?: string;
  readonly boundary?: string;
  readonly afterBlank: boolean;
}

const isData = ({ cells }: Row): boolean => cells.filter(isNumeric).length >= 2;

/** The columns of x and y where no titles name them: all numeric ones but a running number and a constant height. */
function guessColumns(data: readonly Row[]): number[] {
  const column = (k: number): string[] => data.map(({ cells }) => cells[k]);
  const [{ cells, line }] = data;
  let numeric = cells.flatMap((cell, k) => (isNumeric(cell) ? k : []));
  const counts = column(numeric[0]).every((cell, i) => Number(cell) === Number(cells[numeric[0]]) + i);
  if (numeric.length > 2 && counts) numeric = numeric.slice(1);
  if (numeric.length === 3 && new Set(column(numeric[2])).size === 1) numeric.pop();
  if (numeric.length === 2) return numeric;
  const advice = 'title the columns x and y, and if the commas are decimal ones, part the columns with semicolons';
  throw new InputError(`there are ${numeric.length} columns of numbers, so x and y are ambiguous; ${advice}`, { line });
}

/** Where the points start. A damaged first row must be refused, not skipped like a title, a unit or a count. */
function firstPointRow(rows: readonly Row[], firstSound: number, delimiter: string, titles?: Row): number {
  const count = String(rows.filter(isData).length);
  const width = rows[firstSound].cells.length;
  return rows.findIndex(({ cells, line }, i) => {
    if (i === firstSound) return true;
    if (titles) return line > titles.line && cells.some(isNumeric);
    if (cells.length === 1) return isNumeric(cells[0]) && cells[0] !== count;
    return delimiter === ' ' ? isNumeric(cells[0] ?? '') : cells.length === width && cells.some(isNumeric);
  });
}

function readCorners(text: string): Corner[] {
  const lines = text.trimEnd().split('\n', LIMITS.outlinePoints + 1);
  checkPointCount(lines.length);
  const { rows, delimiter } = readTable(lines);
  const first = rows.findIndex(isData);
  if (first < 0) throw new InputError('no row holds two numbers, x and y');
  const above = rows.slice(0, first).filter(({ cells }) => cells.length > 0);
  const titles = above.findLast(
    ({ cells }) => cells.some((cell) => TITLES.x.test(cell)) && cells.some((cell) => TITLES.y.test(cell)),
  );
  const titled = (pattern: RegExp): number => titles?.cells.findIndex((cell) => pattern.test(cell)) ?? -1;
  const last = rows.findLastIndex(({ cells }) => cells.some((cell) => /^[-+.]?\d/.test(cell)));
  const start = firstPointRow(rows, first, delimiter, titles);
  const body = rows.slice(start, last + 1).filter(({ cells }) => cells.join() !== titles?.cells.join());
  const data = body.filter(({ cells }) => cells.length > 0);
  const columns = titles ? [titled(TITLES.x), titled(TITLES.y)] : guessColumns(data.filter(isData));
  const width = (titles ?? rows[first]).cells.length;
  const texts = data.flatMap(({ cells, line }) => {
    if (cells.slice(width).some(isNumeric)) {
      const advice = delimiter === ',' ? '; if its commas are decimal ones, part the columns with semicolons' : '';
      throw new InputError(`this row has ${cells.length} columns, but the first has ${width}${advice}`, { line });
    }
    return columns.map((k, axis) => {
      if (isNumeric(cells[k] ?? '')) return { text: cells[k], line };
      throw new InputError(`expected a number for ${'xy'[axis]}, but found ${cells[k] ? excerpt(cells[k]) : 'none'}`, {
        line,
      });
    });
  });
  const values = parseCells(texts, delimiter);
  const afterBlank = new Set(body.filter((_, i) => body[i - 1]?.cells.length === 0));
  const [ring, boundary] = [titled(TITLES.ring), titled(TITLES.boundary)];
  return data.map((row, i) => {
    const { cells, line } = row;
    const at = [values[2 * i], values[2 * i + 1]] as const;
    locating({ line }, () => at.forEach(checkCoordinate));
    return {
      at,
      line,
      ring: cells[ring],
      boundary: cells[boundary]?.normalize() || undefined,
      afterBlank: afterBlank.has(row),
    };
  });
}

function splitBefore(
  corners: readonly Corner[],
  startsAnew: (corner: Corner, run: readonly Corner[]) => boolean,
): Corner[][] {
  const runs: Corner[][] = [];
  for (const corner of corners) {
    const run = runs.at(-1);
    if (run && !startsAnew(corner, run)) run.push(corner);
    else runs.push([corner]);
  }
  return runs;
}

/** Blank rows part rings if what lies between them can be rings; between fewer than 3 points they mean nothing. */
function splitAtBlanks(corners: Corner[]): Corner[][] {
  const blocks = splitBefore(corners, ({ afterBlank }) => afterBlank);
  if (blocks.length === 1 || blocks.some((block) => block.length < 3)) return [corners];
  for (const block of blocks) {
    const longest = block.reduce((most, { at }, i) => Math.max(most, distance(at, block[Math.max(i - 1, 0)].at)), 0);
    if (distance(block[0].at, block[block.length - 1].at) <= LONGEST_CLOSING_SIDE * longest) continue;
    const reason = 'a blank row may or may not start a new ring here; delete it, or end each ring with its first point';
    throw new InputError(reason, { line: (block === blocks[0] ? blocks[1] : block)[0].line - 1 });
  }
  return blocks;
}

const isClosed = (ring: readonly Corner[]): boolean =>
  ring.length > 3 && distance(ring[0].at, ring[ring.length - 1].at) === 0;

/** A list of points, one in each row. A ring ends where it returns to its first point, or where its `ring` column changes. */
export function readPointList({ bytes }: Source): Outline {
  const rings = splitBefore(readCorners(bytes.toString()), (corner, run) =>
    corner.ring === undefined ? isClosed(run) && distance(corner.at, run[0].at) > 0 : corner.ring !== run[0].ring,
  ).flatMap((ring) => (isClosed(ring) || ring[0].ring !== undefined ? [ring] : splitAtBlanks(ring)));
  const paths = rings.map((ring) => {
    if (ring.length < 3)
      throw new InputError(`a ring needs at least 3 points, but this one has ${ring.length}`, { line: ring[0].line });
    const sides = ring.map(({ boundary }) => boundary);
    return polyline(
      [...ring, ring[0]].map(({ at }) => at),
      undefined,
      sides,
    );
  });
  return { shape: { kind: 'fill', rule: 'evenodd', paths } };
}
