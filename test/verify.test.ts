import { loadReference } from '@partita/verification';
import { expect, onTestFinished, test, vi } from 'vitest';
import { verifyCommand } from '../packages/cli/src/commands/verify.ts';
import { report } from '../packages/cli/src/failure.ts';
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

test('partita verify fails with exit code 3 if it misses a published value', async () => {
  const [log, error] = ['log', 'error'].map((name) => vi.spyOn(console, name).mockImplementation(() => {}));
  onTestFinished(() => vi.restoreAllMocks());
  const misprinted = async (name) => {
    const reference = await loadReference(name);
    const [table] = reference.tables;
    return { ...reference, tables: [{ ...table, entries: [{ ...table.entries[1], published: 9 }] }] };
  };
  expect(await verifyCommand(['hundsdorfer1989'], { coarse: true, json: true }, misprinted).catch(report)).toBe(3);
  expect(JSON.parse(log.mock.calls[0][0]).status).toBe('missed');
  expect(error.mock.calls[0][0]).toContain('missed 1 of the published values');
});
