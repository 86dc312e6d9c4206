import { createRequire } from 'node:module';
import { InputError } from '@partita/diagnostics';
import type { Raster } from './canvas.ts';

type Palette = number[][];

/** What is used of the library gifenc, which has no types. */
interface Gifenc {
  GIFEncoder(): {
    writeFrame(indices: Uint8Array, width: number, height: number, options: { palette: Palette; delay: number }): void;
    finish(): void;
    bytes(): Uint8Array;
  };
  quantize(pixels: Uint8Array, colours: number): Palette;
  nearestColorIndex(palette: Palette, colour: number[]): number;
}

/** The options of `encodeGif`. */
export interface GifOptions {
  /** The default is 12.5. The last frame is held for a second more. */
  readonly framesPerSecond?: number;
}

const PALETTE_SIZE = 256;
/** A mean squared distance between colours that the eye overlooks. */
const UNSEEN_ERROR = 10;
const WHITE = [255, 255, 255];
/** In milliseconds. Browsers slow down animations that ask for less. */
const SHORTEST_DELAY = 20;
const FINAL_PAUSE = 1000;

/** Turns frames into indices of a palette. The library's own mapping rounds colours to 16 bits, which shows as bands. */
class Indexer {
  readonly palette: Palette;
  /** For each colour met so far, one more than its index. */
  private readonly known = new Uint16Array(2 ** 24);

  constructor(
    private readonly gifenc: Gifenc,
    { data }: Raster,
  ) {
    this.palette = [WHITE, ...gifenc.quantize(new Uint8Array(data), PALETTE_SIZE - 1)];
  }

  /** Also gives the mean squared distance of the pixels from their colours in the palette. */
  index({ data }: Raster): { indices: Uint8Array; error: number } {
    const { gifenc, known, palette } = this;
    const indices = new Uint8Array(data.length / 4);
    let sum = 0;
    for (let i = 0; i < indices.length; i++) {
      const red = data[4 * i];
      const green = data[4 * i + 1];
      const blue = data[4 * i + 2];
      const colour = (red << 16) | (green << 8) | blue;
      known[colour] ||= 1 + gifenc.nearestColorIndex(palette, [red, green, blue]);
      indices[i] = known[colour] - 1;
      const shown = palette[indices[i]];
      sum += (shown[0] - red) ** 2 + (shown[1] - green) ** 2 + (shown[2] - blue) ** 2;
    }
    return { indices, error: sum / indices.length };
  }
}

/**
 * A looping animation. Frames are taken one at a time, so a generator keeps few in memory. A palette is kept for as
 * long as it fits, so that colours do not flicker.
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
  let indexer = new Indexer(gifenc, next.value);
  let errorWhenNew: number | undefined;
  while (!next.done) {
    const frame: Raster = next.value;
    if (frame.width !== width || frame.height !== height) {
      throw new InputError(`a frame has ${frame.width} by ${frame.height} pixels, but the first ${width} by ${height}`);
    }
    let indexed = indexer.index(frame);
    errorWhenNew ??= indexed.error;
    if (indexed.error > 1.5 * errorWhenNew + UNSEEN_ERROR) {
      indexer = new Indexer(gifenc, frame);
      indexed = indexer.index(frame);
      errorWhenNew = indexed.error;
    }
    next = iterator.next();
    const pause = next.done ? FINAL_PAUSE : 0;
    encoder.writeFrame(indexed.indices, width, height, { palette: indexer.palette, delay: delay + pause });
  }
  encoder.finish();
  return encoder.bytes();
}
