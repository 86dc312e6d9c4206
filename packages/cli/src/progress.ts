import { formatNumber } from '@partita/diagnostics';
import type { Progress } from '@partita/model';
import { printable } from './failure.ts';

const BAR_WIDTH = 24;
const REDRAW_MILLISECONDS = 100;
/** A log gets a line for each tenth of the run, and at least this often. */
const LOG_MILLISECONDS = 30_000;

export function formatDuration(seconds: number): string {
  if (seconds < 60) return `${seconds.toFixed(seconds < 10 ? 1 : 0)} s`;
  const minutes = Math.floor(seconds / 60);
  return minutes < 60
    ? `${minutes} min ${Math.floor(seconds % 60)} s`
    : `${Math.floor(minutes / 60)} h ${minutes % 60} min`;
}

/** Shows how far a run has come: a bar on a terminal, and plain lines anywhere else. */
export class ProgressDisplay {
  private first?: { at: number; fraction: number };
  private shown = { at: performance.now(), tenths: 0 };
  private isDrawn = false;

  constructor(private readonly stream: Pick<NodeJS.WriteStream, 'write' | 'isTTY' | 'columns'> = process.stderr) {}

  readonly update = (progress: Progress): void => {
    const { fraction = 0 } = progress;
    const now = performance.now();
    this.first ??= { at: now, fraction };
    const tenths = Math.floor(10 * fraction + 1e-9);
    const { isTTY, columns } = this.stream;
    const waited = now - this.shown.at;
    if (isTTY ? waited < REDRAW_MILLISECONDS : tenths === this.shown.tenths && waited < LOG_MILLISECONDS) return;
    this.shown = { at: now, tenths };
    const done = fraction - this.first.fraction;
    const left = ((now - this.first.at) / 1000) * ((1 - fraction) / done);
    const line = [
      progress.fraction === undefined ? '' : `${(100 * fraction).toFixed(0).padStart(3)}%`,
      `t = ${formatNumber(progress.time)}`,
      `step ${progress.steps}`,
      done > 0 && fraction < 1 ? `${formatDuration(left)} left` : '',
    ]
      .filter(Boolean)
      .join('  ');
    const bar = '█'.repeat(Math.round(BAR_WIDTH * fraction)).padEnd(BAR_WIDTH, '░');
    this.stream.write(isTTY ? `\r${`${bar} ${line}`.slice(0, (columns || 80) - 1)}\x1b[K` : `${line}\n`);
    this.isDrawn = isTTY;
  };

  readonly tell = (message: string): void => {
    this.clear();
    this.stream.write(`${printable(message)}\n`);
  };

  readonly warn = (message: string): void => this.tell(`warning: ${message}`);

  clear(): void {
    if (this.isDrawn) this.stream.write('\r\x1b[K');
    this.isDrawn = false;
  }
}
