import { createRequire } from 'node:module';
import { InputError } from '@partita/diagnostics';
import type { Raster } from './canvas.ts';
import { OPAQUE } from './colours.ts';

type Palette = number[][];

/** What is used of the library gifenc, which has no types. */
interface Gifenc {
  GIFEncoder(): {
    writeFrame(indices: Uint8Array, width: number, height: number, options: { palette?: Palette; delay: number }): void;
    finish(): void;
    bytes(): Uint8Array;
  };
  quantize(pixels: Uint8Array, colours: number): Palette;
  nearestColorIndex(palette: Palette, colour: number[]): number;
}

export interface GifOptions {
  /** The default is 12.5. The last frame is held for a second more. */
  readonly framesPerSecond?: number;
}

const PALETTE_SIZE = 256;
const WHITE = [255, 255, 255];
/** In milliseconds. Browsers slow down animations that ask for less. */
const SHORTEST_DELAY = 20;
const FINAL_PAUSE = 1000;

/**
 * A looping animation. Frames are taken one at a time, so a generator keeps few in memory. They all share the palette
 * of the first, whose colour bar holds every colour to come, so nothing flickers.
 */
export function encodeGif(frames: Iterable<Raster>, { framesPerSecond = 12.5 }: GifOptions = {}): Uint8Array {
  if (!(framesPerSecond > 0)) throw new InputError(`frames per second must be positive, not ${framesPerSecond}`);
  const gifenc: Gifenc = createRequire(import.meta.url)('gifenc');
  const delay = Math.max(SHORTEST_DELAY, 1000 / framesPerSecond);
  const encoder = gifenc.GIFEncoder();
  const iterator = frames[Symbol.iterator]();
  let next = iterator.next();
  if (next.done) throw new InputError('an animation needs at least one frame');
  const { width, height } = next.value;
  const palette = [WHITE, ...gifenc.quantize(new Uint8Array(next.value.data), PALETTE_SIZE - 1)];
  // The library's own mapping rounds colours to 16 bits, which shows as bands. This holds each one's index plus one.
  const known = new Uint16Array(2 ** 24);
  for (let count = 0; !next.done; count++) {
    const frame: Raster = next.value;
    if (frame.width !== width || frame.height !== height) {
      throw new InputError(
        `frame ${count + 1} has ${frame.width} by ${frame.height} pixels, not ${width} by ${height}`,
      );
    }
    const pixels = new Int32Array(new Uint8Array(frame.data).buffer);
    const indices = new Uint8Array(pixels.length);
    for (let i = 0; i < pixels.length; i++) {
      const colour = pixels[i] & ~OPAQUE;
      known[colour] ||= 1 + gifenc.nearestColorIndex(palette, [colour & 0xff, (colour >> 8) & 0xff, colour >> 16]);
      indices[i] = known[colour] - 1;
    }
    next = iterator.next();
    const timing = { delay: delay + (next.done ? FINAL_PAUSE : 0) };
    encoder.writeFrame(indices, width, height, count === 0 ? { ...timing, palette } : timing);
  }
  encoder.finish();
  return encoder.bytes();
}
