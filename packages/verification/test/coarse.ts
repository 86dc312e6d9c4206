import { expect, test } from 'vitest';
import { loadReference, verify } from '../src/index.ts';

/** Defines the test that the coarse entries of a paper or benchmark, at least `least` of them, are met. */
export function testCoarseEntries(name: string, least = 1) {
  test(`the coarse entries of ${name} are met`, async () => {
    const { tables, counts } = await verify(await loadReference(name), { upTo: 'coarse' });
    const misses = tables.flatMap((table) =>
      table.entries.filter(({ status }) => status === 'missed').map((entry) => ({ table: table.name, ...entry })),
    );
    expect(misses).toEqual([]);
    expect(counts.met).toBeGreaterThanOrEqual(least);
  });
}
