import { formatNumber } from '@partita/diagnostics';
import type { Tolerance, Value } from './tables.ts';
import type { EntryReport, Report, TableReport } from './verify.ts';

function describeTolerance(tolerance: Tolerance): string {
  if ('absolute' in tolerance) return tolerance.absolute === 0 ? 'exactly' : `within ${tolerance.absolute}`;
  if ('above' in tolerance) return `at most ${tolerance.above} above the published value`;
  if ('relative' in tolerance) return `within ${formatNumber(100 * tolerance.relative)}%`;
  return 'bound' in tolerance ? `${tolerance.bound} the published value` : `between ${tolerance.between.join(' and ')}`;
}

function describeValue(value: Value | undefined, digits: number): string {
  if (typeof value !== 'number') return value ?? '';
  return Number.isInteger(value) ? String(value) : formatNumber(value, digits);
}

function describeStatus({ status, tolerance, note }: EntryReport): string {
  const verdict = status === 'missed' ? 'MISSED' : status;
  return verdict + (tolerance ? ` (${describeTolerance(tolerance)})` : '') + (note ? `: ${note}` : '');
}

function formatTable({ name, quantity, tolerance, entries }: TableReport): string {
  const labels = [...new Set(entries.flatMap((entry) => Object.keys(entry.labels)))];
  const rows = [
    [...labels, 'published', 'computed', ''],
    ...entries.map((entry) => [
      ...labels
        .map((label) => entry.labels[label] ?? '')
        .map((cell) => (typeof cell === 'number' ? describeValue(cell, 4) : cell)),
      describeValue(entry.published, 8),
      describeValue(entry.computed, 5),
      describeStatus(entry),
    ]),
  ];
  const widths = rows[0].map((_, column) => Math.max(...rows.map((row) => row[column].length)));
  const lines = rows.map((row) => `  ${row.map((cell, column) => cell.padEnd(widths[column])).join('  ')}`.trimEnd());
  return [`${name}: ${quantity} (${describeTolerance(tolerance)})`, ...lines].join('\n');
}

/** One line that counts the entries by their status. */
export function formatCounts({ met, differs, missed, skipped }: Report['counts']): string {
  const parts = [`${met} met`, `${missed} missed`];
  if (differs > 0) parts.push(`${differs} known to differ`);
  if (skipped > 0) parts.push(`${skipped} skipped`);
  return parts.join(', ');
}

/** The tables as text, with published beside computed values. */
export function formatReport({ citation, tables }: Report): string {
  return [citation, ...tables.map(formatTable)].join('\n\n');
}
