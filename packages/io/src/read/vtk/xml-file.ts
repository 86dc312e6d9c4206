import { inflateSync } from 'node:zlib';
import { InputError, locating } from '@partita/diagnostics';
import { decodeText } from '../encoding.ts';
import { checkSize, LIMITS } from '../limits.ts';
import { NumberList } from '../mesh/draft.ts';
import { excerpt } from '../numbers.ts';
import { SCALARS, type Scalar, unpack } from '../scalars.ts';
import { Scanner } from '../scanner.ts';
import type { Source } from '../source.ts';
import { parseXml, type XmlElement } from '../xml.ts';
import type { DataArray } from './piece.ts';

const TYPES: ReadonlyMap<string | undefined, Scalar> = new Map(Object.entries(SCALARS));
const PADDING = '='.charCodeAt(0);

/** Gives the next bytes of an array's data, or fewer if the data ends. */
type Stream = (count: number) => Buffer;

function rawStream(bytes: Buffer): Stream {
  let at = 0;
  return (count) => {
    at += count;
    return bytes.subarray(at - count, at);
  };
}

/** Some writers encode an array's header and its data as one run of base64, others pad each apart. */
function base64Stream(text: Buffer): Stream {
  let at = 0;
  let spare = Buffer.alloc(0);
  return (count) => {
    const parts = [spare];
    for (let have = spare.length; have < count && at < text.length; have += parts[parts.length - 1].length) {
      const wanted = text.subarray(at, at + 4 * Math.ceil((count - have) / 3));
      const padding = wanted.indexOf(PADDING);
      const run = padding < 0 ? wanted : wanted.subarray(0, padding - (padding % 4) + 4);
      parts.push(Buffer.from(run.toString('latin1'), 'base64'));
      at += run.length;
    }
    const bytes = Buffer.concat(parts);
    spare = bytes.subarray(count);
    return bytes.subarray(0, count);
  };
}

/** A file in one of VTK's XML formats: its elements, and the numbers of its arrays however they are encoded. */
export class VtkXmlFile {
  readonly root: XmlElement;
  private readonly appended?: { readonly bytes: Buffer; readonly raw: boolean };

  constructor(private readonly source: Source) {
    // Appended data need not be valid XML, so it is cut off before parsing.
    const { bytes } = source;
    const tag = bytes.indexOf('<AppendedData');
    if (bytes.lastIndexOf('</VTKFile') < 0) throw new InputError('the file ends before </VTKFile>: it is truncated');
    this.root = parseXml(tag < 0 ? decodeText(bytes) : `${decodeText(bytes.subarray(0, tag))}</VTKFile>`);
    if (tag < 0) return;
    const start = bytes.indexOf('_', tag);
    this.appended = { bytes: bytes.subarray(start + 1), raw: !bytes.subarray(tag, start).includes('base64') };
  }

  /** The arrays of numbers among the children of `parents`. */
  arrays(parents: readonly XmlElement[]): DataArray[] {
    return parents
      .flatMap(({ children }) => children)
      .flatMap((element) => {
        const { type, Name: name = '', NumberOfComponents, label = '' } = element.attributes;
        const scalar = TYPES.get(type);
        if (!scalar) return [];
        return {
          name,
          components: Math.trunc(Number(NumberOfComponents)) || 1,
          integer: scalar.integer,
          label: /^-?\d+$/.test(label) ? Number(label) : undefined,
          values: () => locating({ file: this.source.path, line: element.line }, () => this.decode(element, scalar)),
        };
      });
  }

  private decode(element: XmlElement, scalar: Scalar): Float64Array {
    const { format = 'ascii', offset } = element.attributes;
    if (format === 'ascii') return this.parseText(element);
    let stream: Stream;
    if (format === 'binary') stream = base64Stream(Buffer.from(element.text.replace(/\s+/g, ''), 'latin1'));
    else if (format !== 'appended') throw new InputError(`${excerpt(format)} is no format of an array`);
    else if (!this.appended || !(Number(offset) >= 0)) throw new InputError('the data of an appended array is missing');
    else stream = (this.appended.raw ? rawStream : base64Stream)(this.appended.bytes.subarray(Number(offset)));
    return unpack(this.payload(stream), scalar, this.littleEndian);
  }

  private get littleEndian(): boolean {
    return this.root.attributes.byte_order !== 'BigEndian';
  }

  private parseText({ text, line }: XmlElement): Float64Array {
    const scanner = new Scanner({
      path: this.source.path,
      bytes: Buffer.from(`${text}\n`),
      binary: false,
      firstLine: line,
    });
    scanner.section = 'array';
    const values = new NumberList(Float64Array);
    while (!scanner.atEnd()) values.push(scanner.real());
    return values.toArray();
  }

  private payload(stream: Stream): Buffer {
    const { header_type: headerType, compressor } = this.root.attributes;
    const word = headerType === 'UInt64' ? SCALARS.UInt64 : SCALARS.UInt32;
    const take = (count: number): Buffer => {
      const bytes = stream(count);
      if (bytes.length === count) return bytes;
      throw new InputError('an array is shorter than its header says: the file is truncated or damaged');
    };
    const words = (count: number): Float64Array => unpack(take(count * word.bytes), word, this.littleEndian);
    if (!compressor) return take(words(1)[0]);
    if (compressor !== 'vtkZLibDataCompressor') {
      throw new InputError(
        `data compressed by ${excerpt(compressor)} cannot be read; save it with zlib or uncompressed`,
      );
    }
    const [blocks, blockSize, lastSize] = words(3);
    const sizes = words(blocks);
    checkSize((blocks - 1) * blockSize + (lastSize || blockSize), LIMITS.arrayBytes, 'one unpacked array');
    const packed = rawStream(take(sizes.reduce((sum, size) => sum + size, 0)));
    try {
      const maxOutputLength = Math.min(blockSize, LIMITS.arrayBytes) + 1;
      return Buffer.concat(Array.from(sizes, (size) => inflateSync(packed(size), { maxOutputLength })));
    } catch {
      throw new InputError('the compressed data of an array is damaged');
    }
  }
}
