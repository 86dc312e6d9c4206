import { isAscii } from 'node:buffer';
import { gunzipSync } from 'node:zlib';
import { InputError, locating } from '@partita/diagnostics';
import { decodeText, markedEncoding } from './encoding.ts';
import { readBytes } from './files.ts';
import { LIMITS } from './limits.ts';

/** A file, ready for a parser. */
export interface Source {
  readonly path: string;
  /** A binary file as it is; text as UTF-8, however it was saved. */
  readonly bytes: Buffer;
  readonly binary: boolean;
  /** Where the bytes are only a part of the file: the line on which they start. */
  readonly firstLine?: number;
}

function gunzip(bytes: Buffer): Buffer {
  try {
    return gunzipSync(bytes, { maxOutputLength: LIMITS.meshBytes });
  } catch (error) {
    const cause = error instanceof RangeError ? 'is larger than the limit for a mesh' : 'is truncated or damaged';
    throw new InputError(`the compressed file ${cause}`);
  }
}

export function sourceOf(path: string, content: Buffer): Source {
  const bytes = content[0] === 0x1f && content[1] === 0x8b ? gunzip(content) : content;
  const hasZeros = bytes.includes(0);
  if (hasZeros && !markedEncoding(bytes)) return { path, bytes, binary: true };
  if (!hasZeros && isAscii(bytes) && bytes.includes('\n')) return { path, bytes, binary: false };
  const text = decodeText(bytes)
    .replace(/[\u00a0\u2007\u2009\u202f]/g, ' ')
    .replace(/[\u200b\ufeff]/g, '');
  return { path, bytes: Buffer.from(text), binary: false };
}

export function openSource(path: string): Source {
  return locating({ file: path }, () => sourceOf(path, readBytes(path, LIMITS.meshBytes)));
}
