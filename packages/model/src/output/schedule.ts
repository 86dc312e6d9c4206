import { formatNumber, InputError } from '@partita/diagnostics';
import type { Simulation } from '@partita/physics';

const MOST_FRAMES = 100_000;

/** Rounded, so that the third frame of 0.1 is at 0.3. */
function frameTime(start: number, every: number, index: number): number {
  return Number((start + index * every).toPrecision(15));
}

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

  /** Whether a run that passes `time` writes a frame there. */
  isDue(time: number): boolean {
    const { span, every } = this;
    if (!span || !every) return false;
    return time === span.start || time === frameTime(span.start, every, Math.round((time - span.start) / every));
  }

  /** The first output time after `time`. */
  after(time: number): number {
    const { span, every } = this;
    if (!span || !every) return Number.POSITIVE_INFINITY;
    const timeOf = (index: number): number => frameTime(span.start, every, index);
    const index = Math.round((time - span.start) / every);
    return timeOf(timeOf(index) > time ? index : index + 1);
  }
}
