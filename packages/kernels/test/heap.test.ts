import fc from 'fast-check';
import { expect, test } from 'vitest';
import { Heap } from '../src/index.ts';

test('live arrays start as zeros and never overlap, whatever was released before', () => {
  const moves = fc.array(fc.tuple(fc.nat(20_000), fc.option(fc.nat())), { maxLength: 40 });
  const heap = new Heap();
  const property = fc.property(moves, (list) => {
    const live = [];
    for (const [i, [length, victim]] of list.entries()) {
      if (victim !== null && live.length > 0) heap.release(live.splice(victim % live.length, 1)[0].array);
      const array = heap.float64(length);
      expect(array.some((value) => value !== 0)).toBe(false);
      live.push({ array: array.fill(i + 1), mark: i + 1 });
    }
    for (const { array, mark } of live) expect(array.some((value) => value !== mark)).toBe(false);
    heap.release(...live.map(({ array }) => array));
  });
  fc.assert(property, { seed: 1, numRuns: 30 });
});

test('an array beyond 4 GiB is refused', () => {
  expect(() => new Heap().float64(2 ** 30)).toThrow(/4 GiB/);
});
