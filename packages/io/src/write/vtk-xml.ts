import { bytesOf } from '../keep/digest.ts';
import { escapeXml } from './text.ts';

export type Numbers = Float64Array | Int32Array | Uint8Array;
export type Attributes = Readonly<Record<string, string | number | undefined>>;

/** Rows of numbers that are made only as they are written, so that a large array need not exist. */
export interface Rows {
  readonly type: 'Float64' | 'Int32';
  readonly count: number;
  readonly width: number;
  /** Writes the rows from `first` on. Entries that it never writes are zero. */
  fill(out: Numbers, first: number): void;
}

/** A stretch of a file: markup, or an array that is stored in base 64 behind its length in bytes. */
export type Part = string | Numbers | Rows;

const PIECE_BYTES = 3 << 14;

function attributeList(attributes: Attributes): string {
  return Object.entries(attributes)
    .map(([key, value]) => (value === undefined ? '' : ` ${key}="${escapeXml(String(value))}"`))
    .join('');
}

export function element(tag: string, attributes: Attributes, content: readonly Part[] = []): Part[] {
  const opening = `<${tag}${attributeList(attributes)}`;
  return content.length === 0 ? [`${opening}/>\n`] : [`${opening}>\n`, ...content, `</${tag}>\n`];
}

function typeOf(values: Numbers | Rows): string {
  if ('type' in values) return values.type;
  return values instanceof Float64Array ? 'Float64' : values instanceof Int32Array ? 'Int32' : 'UInt8';
}

export function dataArray(values: Numbers | Rows, attributes: Attributes): Part[] {
  return element('DataArray', { type: typeOf(values), ...attributes, format: 'binary' }, [values, '\n']);
}

/** The length in bytes, and then the bytes. Each piece may be overwritten by the next. */
function* bytePieces(values: Numbers | Rows): Generator<Buffer> {
  const header = (bytes: number): Buffer => bytesOf(BigUint64Array.of(BigInt(bytes)));
  if (!('type' in values)) {
    yield header(values.byteLength);
    for (let at = 0; at < values.byteLength; at += PIECE_BYTES) yield bytesOf(values).subarray(at, at + PIECE_BYTES);
    return;
  }
  const { count, width } = values;
  const Type = values.type === 'Float64' ? Float64Array : Int32Array;
  const rows = Math.floor(PIECE_BYTES / (width * Type.BYTES_PER_ELEMENT));
  const room = new Type(Math.min(count, rows) * width);
  yield header(count * width * Type.BYTES_PER_ELEMENT);
  for (let first = 0; first < count; first += rows) {
    const piece = room.subarray(0, (count - first) * width);
    values.fill(piece, first);
    yield bytesOf(piece);
  }
}

/** Base 64 goes by groups of three bytes, so up to two wait for the next piece. */
function* base64Pieces(values: Numbers | Rows): Generator<string> {
  const staged = Buffer.allocUnsafe(PIECE_BYTES + 2);
  let waiting = 0;
  for (const piece of bytePieces(values)) {
    const length = waiting + piece.copy(staged, waiting);
    yield staged.toString('base64', 0, length - (length % 3));
    waiting = staged.copy(staged, 0, length - (length % 3), length);
  }
  yield staged.toString('base64', 0, waiting);
}

/**
 * A VTK file of the given type, in short pieces, so that it need never be in memory as a whole. It is well-formed XML,
 * which raw appended data would not be.
 */
export function* vtkFile(type: string, attributes: Attributes, content: readonly Part[]): Generator<string> {
  const root = { type, version: '1.0', byte_order: 'LittleEndian', header_type: 'UInt64' };
  let markup = '<?xml version="1.0" encoding="UTF-8"?>\n';
  for (const part of element('VTKFile', root, element(type, attributes, content))) {
    if (typeof part === 'string') markup += part;
    else {
      yield markup;
      yield* base64Pieces(part);
      markup = '';
    }
  }
  yield markup;
}
