import { expect, test } from 'vitest';
import { partita, scratch } from './support.ts';

test('partita verify shares its runs among threads, and reports each entry', () => {
  const { status, stdout } = partita(scratch(), 'verify', 'hundsdorfer1989', '--coarse', '--threads', '2', '--json');
  const { counts, tables } = JSON.parse(stdout).papers.hundsdorfer1989;
  expect([status, counts]).toEqual([0, { met: 12, differs: 0, missed: 0, skipped: 38 }]);
  expect(tables[0].entries[1]).toMatchObject({ published: 2.37, computed: expect.closeTo(2.37, 1), status: 'met' });
});

test('partita verify names the nearest paper', () => {
  const { status, stderr } = partita(scratch(), 'verify', 'arraras207');
  expect(status).toBe(2);
  expect(stderr).toContain("did you mean 'arraras2017'?");
});
