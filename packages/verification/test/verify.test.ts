import { NumericalError } from '@partita/diagnostics';
import { expect, test } from 'vitest';
import { formatCounts, formatReport, loadReference, verify } from '../src/index.ts';
import { figures, meets } from '../src/tables.ts';

const giving = (findings, cost = 'coarse') => ({ cost, run: () => findings });
const referenceOf = (...entries) => ({
  citation: 'A paper',
  tables: [
    {
      name: 'Table 1',
      quantity: 'error',
      tolerance: { relative: 0.1 },
      entries: entries.map((entry, n) => ({ labels: { n }, published: 1, ...entry })),
    },
  ],
});

test('each kind of tolerance accepts and refuses', () => {
  const verdicts = (tolerance) =>
    [1.7, 1.95, 2.05, 2.3, Number.NaN, 'unstable'].map((value) => +meets(value, 2, tolerance));
  expect(verdicts({ absolute: 0.1 })).toEqual([0, 1, 1, 0, 0, 0]);
  expect(verdicts({ relative: 0.05 })).toEqual([0, 1, 1, 0, 0, 0]);
  expect(verdicts({ bound: 'at most' })).toEqual([1, 1, 0, 0, 0, 0]);
  expect(verdicts({ bound: 'at least' })).toEqual([0, 0, 1, 1, 0, 0]);
  expect(verdicts({ between: [1.6, 2] })).toEqual([1, 1, 0, 0, 0, 0]);
  expect(figures('1 *\n 2e-3 4')).toEqual([
    [1, 'unstable'],
    [0.002, 4],
  ]);
});

test('entries are met, differ, are missed or are skipped', async () => {
  const breakdown = () => {
    throw new NumericalError('no convergence');
  };
  const report = await verify(
    referenceOf(
      { experiment: giving(1.05) },
      { experiment: giving(2), deviation: 'a misprint' },
      { experiment: giving(2) },
      { experiment: { cost: 'coarse', run: breakdown }, deviation: 'a misprint' },
      { experiment: giving(1, 'long') },
      {},
    ),
  );
  expect(formatCounts(report.counts)).toBe('1 met, 2 missed, 1 known to differ, 2 skipped');
  expect(formatReport(report)).toMatch(/1 +1 +2 +differs: a misprint\n.*MISSED\n.*MISSED: no convergence/);
});

test('entries share one run of their experiment', async () => {
  let runs = 0;
  const experiment = { cost: 'coarse', run: () => ({ runs: ++runs, other: 1 }) };
  const { counts } = await verify(referenceOf({ experiment, finding: 'other' }, { experiment, finding: 'runs' }));
  expect([counts.met, runs]).toEqual([2, 1]);
});

test('an unknown paper is refused', async () => {
  await expect(loadReference('constructor')).rejects.toThrow(/unknown paper/);
});
