// The Matrix Market exchange format (Boisvert, Pozo and Remington 1996).

import { InputError, unknownName } from '@partita/diagnostics';
import { fromTriplets, rowsOf } from '../iterative/sparse/algebra.ts';
import { inOrder, type Matrix, type MatrixLike, toMatrix, toVector, type VectorLike } from './arguments.ts';

/** How many numbers make a value of each field. */
const FIELDS = new Map(
  Object.entries({ real: 1, double: 1, integer: 1, 'unsigned-integer': 1, complex: 2, pattern: 0 }),
);
/** The factors of the real and imaginary parts of an entry's mirror image. */
const MIRRORS = new Map<string, number[] | undefined>(
  Object.entries({ general: undefined, symmetric: [1, 1], 'skew-symmetric': [-1, -1], hermitian: [1, -1] }),
);
const BANNER = '%%MatrixMarket matrix coordinate real general';
const NUMBER = /^[+-]?(\d+\.?\d*|\.\d+)([de][+-]?\d+)?$/i;
/** Vectors any longer would not fit in a solver's memory. */
const LARGEST_SIZE = 1e8;

/** The lines of a text as words, and errors that name the line. */
class Lines {
  private readonly pattern = /([^\r\n]*)(?:\r\n|\r|\n|$)/y;
  private line = 0;

  constructor(
    private readonly text: string,
    private readonly file?: string,
  ) {}

  /** The words of the next line that has any, or none at the end. A comment runs from % to the end of its line. */
  next(keepComments = false): string[] {
    while (this.pattern.lastIndex < this.text.length) {
      const [, whole] = this.pattern.exec(this.text) as RegExpExecArray;
      this.line++;
      const comment = keepComments ? -1 : whole.indexOf('%');
      const content = (comment < 0 ? whole : whole.slice(0, comment)).trim();
      if (content) return content.split(/\s+/);
    }
    return [];
  }

  error(reason: string): InputError {
    const line = Math.max(1, this.line);
    return new InputError(this.file ? reason : `line ${line}: ${reason}`, this.file ? { file: this.file, line } : {});
  }

  number(word: string): number {
    // Fortran writes the exponent of a double with a D.
    const value = NUMBER.test(word) ? Number(word.replace(/d/i, 'e')) : Number.NaN;
    if (!Number.isFinite(value)) throw this.error(`'${word.slice(0, 40)}' is not a finite number`);
    return value;
  }

  whole(what: string, word: string, least: number, most: number): number {
    const value = this.number(word);
    if (Number.isInteger(value) && value >= least && value <= most) return value;
    throw this.error(`${what} must be a whole number from ${least} to ${most}, but is ${word}`);
  }
}

function readHeader(lines: Lines) {
  const words = lines.next(true).map((word) => word.toLowerCase());
  if (words.some((word) => word.includes('\ufffd')))
    throw lines.error('this is not text; unpack a compressed file first');
  if (!/^%%?matrixmarket$/.test(words[0] ?? '') || words.length !== 5) {
    throw lines.error(`a Matrix Market file starts with a line such as '${BANNER}'`);
  }
  const [, object, format, field, symmetry] = words;
  const choices: [string, string, Iterable<string>][] = [
    ['object', object, ['matrix']],
    ['format', format, ['coordinate', 'array']],
    ['field', field, FIELDS.keys()],
    ['symmetry', symmetry, MIRRORS.keys()],
  ];
  for (const [kind, word, known] of choices) {
    const names = [...known];
    if (!names.includes(word)) throw lines.error(unknownName(kind, word.slice(0, 40), names));
  }
  const isDense = format === 'array';
  if (isDense && field === 'pattern') throw lines.error('an array cannot be a pattern');

  const sizes = lines.next();
  if (sizes.length !== (isDense ? 2 : 3)) {
    throw lines.error(`expected the numbers of ${isDense ? 'rows and columns' : 'rows, columns and entries'}`);
  }
  const rowCount = lines.whole('the number of rows', sizes[0], 0, LARGEST_SIZE);
  const columnCount = lines.whole('the number of columns', sizes[1], 0, LARGEST_SIZE);
  const mirror = MIRRORS.get(symmetry);
  if (mirror && rowCount !== columnCount) throw lines.error(`a ${symmetry} matrix must be square`);
  // A dense triangle starts this far below the diagonal.
  const gap = symmetry === 'skew-symmetric' ? 1 : 0;
  const denseCount = mirror ? ((rowCount - gap) * (rowCount - gap + 1)) / 2 : rowCount * columnCount;
  const count = isDense ? denseCount : lines.whole('the number of entries', sizes[2], 0, 2 ** 31 - 1);
  return { isDense, parts: FIELDS.get(field) as number, symmetry, mirror, gap, rowCount, columnCount, count };
}

/** Bytes are UTF-8, unless they start with the mark of UTF-16, as what Windows shells redirect does. */
function textOf(contents: string | Uint8Array): string {
  if (typeof contents === 'string') return contents;
  if (!(contents instanceof Uint8Array)) throw new InputError('expected the contents of a file, as a string or bytes');
  const mark = (contents[0] << 8) | contents[1];
  return new TextDecoder(mark === 0xfffe ? 'utf-16le' : mark === 0xfeff ? 'utf-16be' : 'utf-8').decode(contents);
}

/** The matrix in a Matrix Market text, with both triangles of a symmetric one. `file` names the text in errors. */
export function readMatrixMarket(contents: string | Uint8Array, file?: string): Matrix {
  const lines = new Lines(textOf(contents), file);
  const { isDense, parts, symmetry, mirror, gap, rowCount, columnCount, count } = readHeader(lines);
  const [rows, columns, reals, imaginaries]: number[][] = [[], [], [], []];
  const add = (row: number, column: number, real: number, imaginary: number): void => {
    rows.push(row);
    columns.push(column);
    reals.push(real);
    if (parts === 2) imaginaries.push(imaginary);
  };
  const first = isDense ? 0 : 2;
  const triangles = new Set<number>();
  for (let entry = 0, row = gap, column = 0; entry < count; entry++) {
    const words = lines.next();
    if (words.length === 0) throw lines.error(`the file ends after ${entry} of its ${count} entries`);
    if (words.length !== first + parts) {
      throw lines.error(`an entry of this file has ${first + parts} numbers, but this line has ${words.length}`);
    }
    if (!isDense) {
      row = lines.whole('the row', words[0], 1, rowCount) - 1;
      column = lines.whole('the column', words[1], 1, columnCount) - 1;
    }
    const real = parts > 0 ? lines.number(words[first]) : 1;
    const imaginary = parts > 1 ? lines.number(words[first + 1]) : 0;
    add(row, column, real, imaginary);
    if (mirror && row !== column) {
      triangles.add(Math.sign(row - column));
      if (triangles.size > 1)
        throw lines.error(`a ${symmetry} file lists one triangle, but this one has entries in both`);
      add(column, row, mirror[0] * real, mirror[1] * imaginary);
    } else if (mirror && (mirror[0] * real !== real || mirror[1] * imaginary !== imaginary)) {
      throw lines.error(`a ${symmetry} matrix cannot have this diagonal entry`);
    }
    if (isDense && ++row === rowCount) {
      column++;
      row = mirror ? column + gap : 0;
    }
  }
  if (lines.next().length > 0) throw lines.error(`the file has more than the ${count} entries that it declares`);
  const matrixOf = (values: number[]) => fromTriplets(rowCount, columnCount, { rows, columns, values });
  return { ...matrixOf(reals), ...(parts === 2 && { imaginary: matrixOf(imaginaries).values }) };
}

function isMatrix(data: MatrixLike | VectorLike): data is MatrixLike {
  return Array.isArray(data)
    ? typeof data[0] === 'object'
    : typeof data === 'object' && data !== null && 'rowStarts' in data;
}

/** The text of a matrix, in coordinate form, or of a vector, as an array. Reading it back gives the same bits. */
export function writeMatrixMarket(data: MatrixLike | VectorLike): string {
  const text = (
    format: string,
    sizes: number[],
    real: Float64Array,
    imaginary?: Float64Array,
    place = (_: number) => '',
  ) => {
    const entries = Array.from(real, (value, k) => `${place(k)}${value}${imaginary ? ` ${imaginary[k]}` : ''}\n`);
    return `%%MatrixMarket matrix ${format} ${imaginary ? 'complex' : 'real'} general\n${sizes.join(' ')}\n${entries.join('')}`;
  };
  if (!isMatrix(data)) {
    const { real, imaginary } = toVector('the vector', data);
    return text('array', [real.length, 1], real, imaginary);
  }
  const matrix = inOrder(toMatrix(data));
  const { rowCount, columnCount, columns, values, imaginary } = matrix;
  const rows = rowsOf(matrix);
  const place = (k: number): string => `${rows[k] + 1} ${columns[k] + 1} `;
  return text('coordinate', [rowCount, columnCount, values.length], values, imaginary, place);
}
