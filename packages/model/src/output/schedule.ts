import { formatNumber, InputError } from '@partita/diagnostics';
import type { Simulation } from '@partita/physics';

const MOST_FRAMES = 100_000;

/** The times at which frames are due. They do not depend on the end, so that a run can be continued. */
export class Schedule {
  constructor(
    private readonly span: Simulation['span'],
    private readonly every?: number,
  ) {
    const frames = span && every && span.end !== 'steady' ? (span.end - span.start) / every : 0;
    if (frames <= MOST_FRAMES) return;
    const reason = `this makes ${formatNumber(frames)} frames, but the limit is ${MOST_FRAMES}`;
    throw new InputError(reason, { path: ['output', 'every'] });
  }

  /** Whether anything but the final state gets a frame. */
  get isSeries(): boolean {
    return this.span !== undefined && this.every !== undefined;
  }

  /** The first output time after `time`. */
  after(time: number): number {
    const { span, every } = this;
    if (!span || !every) return Number.POSITIVE_INFINITY;
    // Rounded, so that the third frame of 0.1 is at 0.3.
    const timeOf = (index: number): number => Number((span.start + index * every).toPrecision(15));
    const index = Math.round((time - span.start) / every);
    return timeOf(timeOf(index) > time ? index : index + 1);
  }
}
