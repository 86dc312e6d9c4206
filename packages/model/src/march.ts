import type { Frame, Measures } from '@partita/physics';
import { Breather } from './breather.ts';
import type { Reading } from './output/history.ts';
import type { Keeper } from './output/keeper.ts';
import type { Session } from './session.ts';
import type { Summary } from './summary.ts';

/** The state of a run after a step. Its functions hold only during the call that it is passed to. */
export interface Progress {
  readonly time: number;
  readonly steps: number;
  /** From 0 to 1; absent if the end is not known. */
  readonly fraction?: number;
  /** The fields on the mesh. */
  frame(): Frame;
  /** The fields' ranges, integrals and errors, and the quantities. */
  measure(): Measures;
}

export interface Observers {
  /** Aborting it stops the run after the present step; the promise is rejected with its reason. */
  signal?: AbortSignal;
  /** Called after each step. If it gives a promise, the run waits for that. */
  onStep?: (progress: Progress) => unknown;
}

function progressOf(session: Session): Progress {
  const { clock, span } = session.simulation;
  const isBounded = span && span.end !== 'steady';
  return {
    time: clock.time,
    steps: clock.steps,
    fraction: clock.finished ? 1 : isBounded ? (clock.time - span.start) / (Number(span.end) - span.start) : undefined,
    frame: () => session.frame(),
    measure: () => session.simulation.measure(),
  };
}

/** Advances a session to its end, records what is due on the way, and gives the last reading. */
export async function march(
  session: Session,
  keeper: Keeper | undefined,
  seconds: Summary['seconds'],
  { signal, onStep }: Observers,
): Promise<Reading> {
  const { simulation, schedule } = session;
  const { clock, span } = simulation;
  const results = keeper?.results;
  const timed = <Result>(kind: 'solve' | 'output', action: () => Result): Result => {
    const start = performance.now();
    try {
      return action();
    } finally {
      seconds[kind] += (performance.now() - start) / 1000;
    }
  };
  const record = (withFrame: boolean): Reading =>
    timed('output', () => {
      const reading = session.read();
      if (withFrame) results?.addFrame(() => session.frame(), clock.finished, session.ensemble);
      results?.addRow(reading);
      if (withFrame) results?.writeRows();
      return reading;
    });
  const everyStep = session.model.output?.history === 'steps';
  const recordIfDue = (): void => {
    const isDue = schedule.isDue(clock.time);
    if (results && !clock.finished && (isDue || everyStep)) record(isDue);
  };
  const end = typeof span?.end === 'number' ? span.end : Number.NaN;

  if (span) recordIfDue();
  // The step before a checkpoint is not known, so the first after it may be the last.
  let lastStep = clock.steps > 0 ? Number.POSITIVE_INFINITY : 0;
  const breather = new Breather();
  while (!clock.finished) {
    if (signal?.aborted) keeper?.save();
    signal?.throwIfAborted();
    const { time } = clock;
    timed('output', () => {
      keeper?.saveIfDue();
      keeper?.expectEnd(time + 1.001 * lastStep >= end);
    });
    timed('solve', () => simulation.advance(schedule.after(time)));
    lastStep = clock.time - time;
    recordIfDue();
    await onStep?.(progressOf(session));
    if (breather.isDue) await breather.breathe();
  }
  timed('output', () => keeper?.saveAtEnd());
  return record(true);
}
