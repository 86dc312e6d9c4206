import type { Point2 } from '@partita/mesh';
import { checkCount, LIMITS } from '../limits.ts';

/**
 * The rings between the pixels inside and those outside, as every pixel corner on the way. They come in no order: the
 * even-odd rule needs none, and sorting holes into their polygons is what makes contouring libraries slow on specks.
 */
export function traceRings(width: number, height: number, isInside: (x: number, y: number) => boolean): Point2[][] {
  const inside = (x: number, y: number): boolean => x >= 0 && y >= 0 && x < width && y < height && isInside(x, y);
  const topPassed = new Uint8Array(width * height);
  let steps = 0;
  /** Walks with the inside on the right, from the top left corner of a pixel and eastwards. */
  const walk = (startX: number, startY: number): Point2[] => {
    const ring: Point2[] = [];
    let [x, y, dx, dy] = [startX, startY, 1, 0];
    do {
      checkCount(++steps, LIMITS.outlinePoints, 'pixel sides between black and white');
      ring.push([x, y]);
      if (dx === 1) topPassed[y * width + x] = 1;
      x += dx;
      y += dy;
      const rightAhead = inside(x + (dx - dy - 1) / 2, y + (dy + dx - 1) / 2);
      const leftAhead = inside(x + (dx + dy - 1) / 2, y + (dy - dx - 1) / 2);
      if (!rightAhead) [dx, dy] = [-dy, dx];
      else if (leftAhead) [dx, dy] = [dy, -dx];
    } while (x !== startX || y !== startY || dx !== 1);
    return ring;
  };
  const rings: Point2[][] = [];
  for (let y = 0; y < height; y++) {
    for (let x = 0; x < width; x++)
      if (isInside(x, y) && !inside(x, y - 1) && !topPassed[y * width + x]) rings.push(walk(x, y));
  }
  return rings;
}
