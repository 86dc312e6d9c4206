import { deflateSync, gzipSync } from 'node:zlib';
import type { Raster } from './canvas.ts';

const SIGNATURE = Uint8Array.of(0x89, 0x50, 0x4e, 0x47, 0x0d, 0x0a, 0x1a, 0x0a);
/** Eight bits each of red, green, blue and alpha; deflated; not interlaced. */
const PIXEL_FORMAT = [8, 6, 0, 0, 0];

let lastWorkspace: WeakRef<Uint8Array> | undefined;

/** Zeros. Touching fresh memory takes nearly as long as compressing it, so pictures in a row share theirs. */
function workspace(length: number): Uint8Array {
  const last = lastWorkspace?.deref();
  if (last?.length === length) return last.fill(0);
  const fresh = new Uint8Array(length);
  lastWorkspace = new WeakRef(fresh);
  return fresh;
}

function chunk(type: string, content: Uint8Array): Buffer {
  const bytes = Buffer.concat([Buffer.alloc(4), Buffer.from(type), content, Buffer.alloc(4)]);
  bytes.writeUInt32BE(content.length);
  // Early versions of Node 20 have no zlib.crc32, but gzip ends with the same checksum.
  const stored = gzipSync(bytes.subarray(4, -4), { level: 0, chunkSize: bytes.length + 1024 });
  bytes.writeUInt32BE(stored.readUInt32LE(stored.length - 8), bytes.length - 4);
  return bytes;
}

/**
 * A picture as a PNG file. Rows are left unfiltered: the few colours of a colour map compress well as they are, and
 * filtering in JavaScript, as libraries do, takes longer than drawing the picture.
 */
export function encodePng({ width, height, data }: Raster): Uint8Array {
  const header = Buffer.from([...new Uint8Array(8), ...PIXEL_FORMAT]);
  header.writeUInt32BE(width, 0);
  header.writeUInt32BE(height, 4);
  const rowBytes = 4 * width;
  const rows = workspace((rowBytes + 1) * height);
  for (let y = 0; y < height; y++) rows.set(data.subarray(y * rowBytes, (y + 1) * rowBytes), y * (rowBytes + 1) + 1);
  const compressed = deflateSync(rows, { level: 2, chunkSize: 1 << 20 });
  return Buffer.concat([SIGNATURE, chunk('IHDR', header), chunk('IDAT', compressed), chunk('IEND', Buffer.alloc(0))]);
}
