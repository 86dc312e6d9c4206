import { createRequire } from 'node:module';
import { readBytes } from '../read/files.ts';
import { LIMITS } from '../read/limits.ts';

/** One call of the hash takes less than 2 GiB. */
const LARGEST_PIECE = 2 ** 30;

export function bytesOf({ buffer, byteOffset, byteLength }: ArrayBufferView): Buffer {
  return Buffer.from(buffer, byteOffset, byteLength);
}

/** The SHA-256 of the pieces in a row, as 64 hexadecimal digits. */
export function digest(pieces: Iterable<ArrayBufferView | string>): string {
  // An `import` would load all of Web Crypto too, on every thread.
  const { createHash }: typeof import('node:crypto') = createRequire(import.meta.url)('node:crypto');
  const hash = createHash('sha256');
  for (const piece of pieces) {
    const bytes = typeof piece === 'string' ? Buffer.from(piece) : bytesOf(piece);
    for (let at = 0; at < bytes.length; at += LARGEST_PIECE) hash.update(bytes.subarray(at, at + LARGEST_PIECE));
  }
  return hash.digest('hex');
}

export function digestOfFile(path: string): string {
  return digest([readBytes(path, LIMITS.meshBytes)]);
}
