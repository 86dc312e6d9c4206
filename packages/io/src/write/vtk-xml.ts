import { escapeXml } from './text.ts';

export type Numbers = Float64Array | Int32Array | Uint8Array;
export type Attributes = Readonly<Record<string, string | number | undefined>>;

/** A stretch of a file: markup, or an array that is stored in base 64 behind its length in bytes. */
export type Part = string | Numbers;

const HEADER_BYTES = 8;
/** A multiple of three, so that the pieces of base 64 join without padding. */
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

export function dataArray(values: Numbers, attributes: Attributes): Part[] {
  const type = values instanceof Float64Array ? 'Float64' : values instanceof Int32Array ? 'Int32' : 'UInt8';
  return element('DataArray', { type, ...attributes, format: 'binary' }, [values, '\n']);
}

function* base64Pieces(values: Numbers): Generator<string> {
  const bytes = Buffer.from(values.buffer, values.byteOffset, values.byteLength);
  // The header and the first byte make three whole groups of base 64.
  const head = Buffer.concat([Buffer.alloc(HEADER_BYTES), bytes.subarray(0, 1)]);
  head.writeBigUInt64LE(BigInt(bytes.length));
  yield head.toString('base64');
  for (let from = 1; from < bytes.length; from += PIECE_BYTES) yield bytes.toString('base64', from, from + PIECE_BYTES);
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
