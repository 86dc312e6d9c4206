import { isUtf8 } from 'node:buffer';
import { InputError } from '@partita/diagnostics';

const BYTE_ORDER_MARKS: readonly (readonly [encoding: string, mark: readonly number[]])[] = [
  ['utf-32', [0xff, 0xfe, 0, 0]],
  ['utf-32', [0, 0, 0xfe, 0xff]],
  ['utf-8', [0xef, 0xbb, 0xbf]],
  ['utf-16le', [0xff, 0xfe]],
  ['utf-16be', [0xfe, 0xff]],
];
const SAMPLE_BYTES = 1024;

/** The encoding that a byte-order mark announces, or that the zeros of mostly Latin UTF-16 text betray. */
export function markedEncoding(bytes: Uint8Array): string | undefined {
  const marked = BYTE_ORDER_MARKS.find(([, mark]) => mark.every((byte, i) => bytes[i] === byte));
  if (marked) return marked[0];
  const pairs = Math.min(bytes.length, SAMPLE_BYTES) >> 1;
  let little = 0;
  let big = 0;
  for (let i = 0; i < 2 * pairs; i += 2) {
    if (bytes[i] === 0 && bytes[i + 1] === 0) return undefined;
    if (bytes[i + 1] === 0) little++;
    if (bytes[i] === 0) big++;
  }
  if (2 * little > pairs) return 'utf-16le';
  return 2 * big > pairs ? 'utf-16be' : undefined;
}

/** The code page that an XML declaration names, or else that of Western Windows. */
function codePage(bytes: Uint8Array): string {
  const head = String.fromCharCode(...bytes.subarray(0, SAMPLE_BYTES));
  const declared = /^\s*<\?xml[^>]*encoding\s*=\s*["']([\w-]+)/.exec(head)?.[1];
  return declared && !/^utf/i.test(declared) ? declared : 'windows-1252';
}

function decode(bytes: Uint8Array, encoding: string): string {
  try {
    const decoder = new TextDecoder(encoding);
    // Unless it streams, Node 20 takes Windows-1252 for Latin-1, which lacks the dashes and quotation marks.
    return encoding === 'utf-8' ? decoder.decode(bytes) : decoder.decode(bytes, { stream: true }) + decoder.decode();
  } catch {
    throw new InputError(`the encoding ${encoding.toUpperCase()} cannot be read; save the file as UTF-8`);
  }
}

/** Text from bytes in UTF-8, UTF-16 or a Windows code page, without a byte-order mark and with `\n` as line end. */
export function decodeText(bytes: Uint8Array): string {
  const text = decode(bytes, markedEncoding(bytes) ?? (isUtf8(bytes) ? 'utf-8' : codePage(bytes)));
  return text.replace(/^\ufeff+/, '').replace(/\r{1,2}\n|\r/g, '\n');
}
