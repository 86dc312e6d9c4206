import { basename, extname, join } from 'node:path';
import { counted, formatNumber } from '@partita/diagnostics';
import type { Summary } from '@partita/model';
import { printable } from './failure.ts';

export function print(...lines: string[]): void {
  console.log(printable(lines.join('\n')));
}

export function printJson(value: unknown): void {
  console.log(JSON.stringify(value, null, 2));
}

/** Lines whose cells are aligned in columns. */
export function table(rows: readonly (readonly string[])[], indent = '  '): string[] {
  const width = (column: number): number => Math.max(...rows.map((row) => row[column]?.length ?? 0));
  return rows.map((row) => (indent + row.map((cell, column) => cell.padEnd(width(column))).join('  ')).trimEnd());
}

/** Where the results of a model file go unless the user says otherwise. */
export function defaultFolder(modelFile: string, suffix = ''): string {
  return join('results', basename(modelFile, extname(modelFile)) + suffix);
}

export function meshRows({
  vertices,
  cells,
  measure,
  minAngle,
  boundaries,
  regions,
  points = [],
}: Summary['mesh']): string[][] {
  const groups = Object.entries({ boundaries, regions, points }).filter(([, names]) => names.length > 0);
  return [
    ['mesh', `${counted(vertices, 'vertex', 'vertices')}, ${counted(cells, 'cell')}`],
    ['measure', formatNumber(measure, 10)],
    ...(minAngle < 180 ? [['smallest angle', `${formatNumber(minAngle)} degrees`]] : []),
    ...groups.map(([kind, names]) => [kind, names.join(', ')]),
  ];
}
