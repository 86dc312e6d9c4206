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

function byteLength(part: Part): number {
  return typeof part === 'string' ? Buffer.byteLength(part) : 4 * Math.ceil((HEADER_BYTES + part.byteLength) / 3);
}

function writeArray(values: Numbers, file: Buffer, start: number): void {
  const bytes = Buffer.from(values.buffer, values.byteOffset, values.byteLength);
  // The header and the first byte make three whole groups of base 64.
  const head = Buffer.concat([Buffer.alloc(HEADER_BYTES), bytes.subarray(0, 1)]);
  head.writeBigUInt64LE(BigInt(bytes.length));
  let at = start;
  const put = (piece: Buffer): void => {
    const text = piece.toString('base64');
    at += file.subarray(at, at + text.length).write(text, 'latin1');
  };
  put(head);
  for (let from = 1; from < bytes.length; from += PIECE_BYTES) put(bytes.subarray(from, from + PIECE_BYTES));
}

/** A VTK file of the given type. It is well-formed XML, which raw appended data would not be. */
export function vtkFile(type: string, attributes: Attributes, content: readonly Part[]): Buffer {
  const parts = [
    '<?xml version="1.0" encoding="UTF-8"?>\n',
    ...element(
      'VTKFile',
      { type, version: '1.0', byte_order: 'LittleEndian', header_type: 'UInt64' },
      element(type, attributes, content),
    ),
  ];
  const file = Buffer.allocUnsafe(parts.reduce((sum, part) => sum + byteLength(part), 0));
  let at = 0;
  for (const part of parts) {
    const length = byteLength(part);
    if (typeof part === 'string') file.subarray(at, at + length).write(part);
    else writeArray(part, file, at);
    at += length;
  }
  return file;
}
