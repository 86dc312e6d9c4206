import { isUtf8 } from 'node:buffer';
import { InputError } from '@partita/diagnostics';
import { guessCodePage } from './code-pages.ts';

const BYTE_ORDER_MARKS: readonly (readonly [encoding: string, mark: readonly number[]])[] = [
  ['utf-32', [0xff, 0xfe, 0, 0]],
  ['utf-32', [0, 0, 0xfe, 0xff]],
  ['utf-8', [0xef, 0xbb, 0xbf]],
  ['utf-16le', [0xff, 0xfe]],
  ['utf-16be', [0xfe, 0xff]],
];
const SAMPLE_BYTES = 1024;
const GUESSING_BYTES = 65_536;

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

function decode(bytes: Uint8Array, encoding: string): string {
  try {
    const decoder = new TextDecoder(encoding);
    // Unless it streams, Node 20 takes Windows-1252 for Latin-1, which lacks the dashes and quotation marks.
    return encoding === 'utf-8' ? decoder.decode(bytes) : decoder.decode(bytes, { stream: true }) + decoder.decode();
  } catch {
    throw new InputError(`the encoding ${encoding.toUpperCase()} cannot be read; save the file as UTF-8`);
  }
}

/** Text that is not valid UTF-8: in the code page that it declares, or UTF-8 with stray bytes, or in a guessed page. */
function decodeLegacy(bytes: Uint8Array): string {
  const latin1 = Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length).toString('latin1');
  const declared = /^\s*<\?xml[^>]*encoding\s*=\s*["']([\w-]+)/.exec(latin1.slice(0, SAMPLE_BYTES))?.[1];
  if (declared && !/^utf/i.test(declared)) return decode(bytes, declared);
  const from = Math.max(0, latin1.search(/[\x80-\xff]/) - 1);
  const sample = bytes.subarray(from, from + GUESSING_BYTES);
  const foreign = decode(sample, 'utf-8').match(/\P{ASCII}/gu) ?? [];
  const strays = foreign.filter((character) => character === '\ufffd').length;
  if (strays === foreign.length || strays > Math.max(1, foreign.length / 10)) {
    return decode(
      bytes,
      guessCodePage(latin1.slice(from, from + GUESSING_BYTES), (page) => decode(sample, page)),
    );
  }
  return latin1.replace(/[\xc2-\xf4][\x80-\xbf]+|[\x80-\xff]/g, (run) => {
    const part = Buffer.from(run, 'latin1');
    return isUtf8(part) ? part.toString() : decode(part, 'windows-1252');
  });
}

/** Text from bytes in UTF-8, UTF-16 or a Windows code page, without a byte-order mark and with `\n` as line end. */
export function decodeText(bytes: Uint8Array): string {
  const encoding = markedEncoding(bytes) ?? (isUtf8(bytes) ? 'utf-8' : undefined);
  const text = encoding ? decode(bytes, encoding) : decodeLegacy(bytes);
  return text.replace(/^\ufeff+/, '').replace(/\r{1,2}\n|\r/g, '\n');
}
