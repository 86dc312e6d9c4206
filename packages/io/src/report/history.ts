import type { History } from './packets.ts';

export const MOST_HISTORY_ROWS = 1000;
const NEWLINE = 10;

/** The content of a `history.csv`, thinned to evenly spaced rows and the last. */
export function parseHistory(csv: Buffer = Buffer.alloc(0)): History {
  const header = /^(?:"[^"]*"|[^"\n])*\n/.exec(csv.toString('utf8', 0, 2 ** 20))?.[0] ?? '';
  const names = Array.from(header.matchAll(/(?:"[^"]*")+|[^,\r\n]+/g), ([cell]) =>
    (cell.startsWith('"') ? cell.slice(1, -1).replaceAll('""', '"') : cell).replace(/^'(?=\s*[-=+@])/, ''),
  );
  const ends = [Buffer.byteLength(header) - 1];
  for (let at = csv.indexOf(NEWLINE, ends[0] + 1); at >= 0; at = csv.indexOf(NEWLINE, at + 1)) ends.push(at);
  const count = ends.length - 1;
  const stride = Math.ceil(count / MOST_HISTORY_ROWS);
  const rows: number[][] = [];
  for (let i = 0; i < count; i++) {
    if (i % stride > 0 && i < count - 1) continue;
    const cells = csv.toString('latin1', ends[i] + 1, ends[i + 1]).split(',');
    rows.push(cells.map(Number.parseFloat));
  }
  return { names, rows };
}
