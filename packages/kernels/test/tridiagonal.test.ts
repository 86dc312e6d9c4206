import fc from 'fast-check';
import { expect, test } from 'vitest';
import { Heap, TridiagonalLines } from '../src/index.ts';

const heap = new Heap();
const noise = (seed: number) => Math.sin(12.9898 * seed) ** 2;

test('lines of any shape are multiplied and solved', () => {
  const shapes = fc.record({
    lines: fc.integer({ min: 1, max: 27 }),
    count: fc.oneof(fc.integer({ min: 3, max: 6 }), fc.integer({ min: 63, max: 130 })),
    cyclic: fc.boolean(),
    sideBySide: fc.boolean(),
    alike: fc.boolean(),
  });
  const property = fc.property(shapes, ({ lines, count, cyclic, sideBySide, alike }) => {
    const [gap, stride] = sideBySide ? [1, lines] : [count, 1];
    const entry = (line, i, band) => {
      if (!cyclic && (i + band === 0 || i + band === count + 1)) return 0;
      return noise((alike ? 0 : 1000 * line) + 3 * i + band) - (band === 1 ? 3 : 0);
    };
    const matrix = new TridiagonalLines(heap, { lines, count, stride, cyclic }, (line, bands) => {
      bands.set(bands.map((_, k) => entry(line, Math.floor(k / 3), k % 3)));
      return line * gap;
    });
    const x = heap.float64(Array.from({ length: lines * count }, (_, i) => noise(i + 0.5)));
    const [image, v] = [heap.float64(x), heap.float64(x.length)];
    matrix.multiply(x, image, true);
    let worst = 0;
    for (let line = 0; line < lines; line++) {
      const at = (i) => line * gap + ((i + count) % count) * stride;
      for (let i = 0; i < count; i++) {
        const expected = [0, 1, 2].reduce(
          (total, band) => total + entry(line, i, band) * x[at(i + band - 1)],
          x[at(i)],
        );
        worst = Math.max(worst, Math.abs(image[at(i)] - expected));
      }
    }
    // More values of gamma than are kept, and then the first again.
    for (const gamma of [1, 2, 3, 4, 50, 1]) {
      matrix.copy(x, v);
      matrix.solve(gamma, v);
      matrix.multiply(v, image, false);
      for (let i = 0; i < x.length; i++) worst = Math.max(worst, Math.abs(v[i] - gamma * image[i] - x[i]));
    }
    expect(worst).toBeLessThan(1e-13);
  });
  fc.assert(property, { seed: 1, numRuns: 80 });
});

test('a decaying solution ends in zeros, not in slow subnormal numbers', () => {
  const count = 5000;
  const matrix = new TridiagonalLines(heap, { lines: 1, count, stride: 1, cyclic: false }, (_, bands) => {
    bands.set(bands.map((_, k) => (k % 3 === 1 ? -2 : 1)));
    return 0;
  });
  const x = heap.float64(count).fill(1, 0, 1);
  matrix.solve(10, x);
  expect(x[1000]).toBeGreaterThan(0);
  expect(x.subarray(2000).every((value) => value === 0)).toBe(true);
});
