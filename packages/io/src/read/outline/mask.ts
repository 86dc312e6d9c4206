import { inflateSync } from 'node:zlib';
import { InputError } from '@partita/diagnostics';
import type { Outline } from '@partita/mesh';
import { PNG } from 'pngjs';
import { checkCount, LIMITS } from '../limits.ts';
import type { Source } from '../source.ts';
import { fillRings } from './rings.ts';
import { straighten } from './straighten.ts';
import { traceRings } from './trace.ts';

const SIGNATURE_BYTES = 8;
/** The channels of a pixel, by the colour type in the header. */
const CHANNELS = [1, 0, 3, 1, 2, 0, 4];
/** A picture with more than this share of middle greys is no mask. */
const MOST_GREY = 0.2;

/** pngjs neither limits what it unpacks nor notices that pixels are missing, so both are checked first. */
function checkChunks(bytes: Buffer): void {
  const data: Buffer[] = [];
  for (let at = SIGNATURE_BYTES, type = ''; type !== 'IEND'; at += 12 + bytes.readUInt32BE(at)) {
    if (at + 12 > bytes.length) throw new InputError('the picture ends too early: it is truncated or damaged');
    type = bytes.toString('latin1', at + 4, at + 8);
    if (type === 'IDAT') data.push(bytes.subarray(at + 8, at + 8 + bytes.readUInt32BE(at)));
  }
  const [width, height] = [bytes.readUInt32BE(16), bytes.readUInt32BE(20)];
  checkCount(width * height, LIMITS.pixels, 'pixels');
  const needed = height * (1 + Math.ceil((width * bytes[24] * CHANNELS[bytes[25]]) / 8));
  // Interlacing adds a few bytes to each row.
  const unpacked = inflateSync(Buffer.concat(data), { maxOutputLength: needed + 16 * height });
  if (unpacked.length < needed) throw new InputError('the picture lacks some of its pixels');
}

function decode(bytes: Buffer): PNG {
  try {
    checkChunks(bytes);
    return PNG.sync.read(bytes.subarray(0, bytes.lastIndexOf('IEND') + 8));
  } catch (error) {
    if (error instanceof InputError) throw error;
    throw new InputError(`the picture is damaged (${(error as Error).message})`);
  }
}

/** The brightness of each pixel on white paper; but a light shape on nothing is made dark. */
function brightness({ data, width, height }: PNG): Uint8Array {
  const grey = new Uint8Array(width * height);
  let darkest = 255;
  for (let i = 0, at = 0; i < grey.length; i++, at += 4) {
    const luma = (77 * data[at] + 150 * data[at + 1] + 29 * data[at + 2]) >> 8;
    grey[i] = 255 - ((255 - luma) * data[at + 3]) / 255;
    darkest = Math.min(darkest, grey[i]);
  }
  const onNothing = darkest > 127 && grey.some((_, i) => data[4 * i + 3] < 128);
  return onNothing ? grey.map((_, i) => 255 - data[4 * i + 3]) : grey;
}

function threshold(grey: Uint8Array): number {
  const counts = new Int32Array(256);
  for (let i = 0; i < grey.length; i++) counts[grey[i]]++;
  const [darkest, lightest] = [counts.findIndex(Boolean), counts.findLastIndex(Boolean)];
  if (darkest === lightest) throw new InputError('the picture has only one colour, so it shows no shape');
  const quarter = (lightest - darkest) / 4;
  const middling = counts.reduce(
    (sum, count, level) => sum + (Math.abs(level - darkest - 2 * quarter) < quarter ? count : 0),
    0,
  );
  if (middling <= MOST_GREY * grey.length) return darkest + 2 * quarter;
  throw new InputError('the picture has many shades of grey; make it black and white');
}

/** A black-and-white picture, in pixels from its top left corner. Black is inside, unless the whole frame is black. */
export function readMask({ bytes }: Source): Outline {
  const picture = decode(bytes);
  const { width, height } = picture;
  const grey = brightness(picture);
  const level = threshold(grey);
  const dark = (x: number, y: number): boolean => grey[y * width + x] < level;
  let darkFrame = true;
  for (let x = 0; x < width; x++) darkFrame &&= dark(x, 0) && dark(x, height - 1);
  for (let y = 0; y < height; y++) darkFrame &&= dark(0, y) && dark(width - 1, y);
  const rings = traceRings(width, height, (x, y) => dark(x, y) !== darkFrame);
  return { shape: fillRings(rings.map(straighten)), yDown: true };
}
