import { deserialize, serialize } from 'node:v8';
import { PartitaError } from '@partita/diagnostics';
import { describeFailure, type Failure, reviveFailure } from '../protocol.ts';
import type { Handle, Library } from './library.ts';

export type Request = ReturnType<Library['slot']>;

const ALARM_BYTES = 16_384;
const LONGEST_TEXT = 3000;
/** Waits within a step are shorter. After this, a rank leaves its core to whoever it is waiting for. */
const SPIN_MILLISECONDS = 1;
const NAP_MILLISECONDS = 0.05;
const PILLOW = new Int32Array(new SharedArrayBuffer(4));

/** What the library may still read or write after a failure, and the garbage collector must therefore leave alone. */
export const IN_FLIGHT: unknown[] = [];

export function nap(milliseconds: number): void {
  Atomics.wait(PILLOW, 0, 0, milliseconds);
}

/** The run has failed elsewhere. No solver takes this for a breakdown that it could recover from. */
class FailedElsewhere extends PartitaError {
  readonly exitCode = 1;

  constructor(override readonly cause: Error) {
    super(cause.message);
  }
}

/**
 * Keeps a failure from becoming a hang. A rank that fails tells the leader, which tells all; and every wait for a
 * message also listens for that.
 */
export class Alarm {
  private readonly inbox = new Uint8Array(ALARM_BYTES);
  private readonly listening: Request;
  private readonly flag = new Int32Array(new ArrayBuffer(4));
  private heard?: FailedElsewhere;

  constructor(
    private readonly mpi: Library,
    private readonly channel: Handle,
    private readonly index: number,
    private readonly count: number,
  ) {
    this.listening = mpi.slot();
    mpi.Irecv(this.inbox, ALARM_BYTES, mpi.byte, mpi.anySource, 0, channel, this.listening);
  }

  wait(request: Request): void {
    for (const start = performance.now(); this.heard || !this.isDone(request); ) {
      if (performance.now() - start < SPIN_MILLISECONDS) continue;
      if (this.listen()) throw this.heard;
      nap(NAP_MILLISECONDS);
    }
  }

  /** Ends the run on all ranks, and gives the error that they all report. */
  raise(error: unknown): unknown {
    const cause = error instanceof FailedElsewhere ? error.cause : error;
    const failure = describeFailure(cause);
    if (this.index === 0) {
      for (let rank = 1; rank < this.count; rank++) this.send(failure, rank);
      return cause;
    }
    if (!this.heard) this.send({ ...failure, message: `${failure.message} (on rank ${this.index})` }, 0);
    while (!this.listen()) nap(1);
    return this.heard?.cause;
  }

  /** Stops listening, after a run that went well. */
  close(): void {
    this.mpi.Cancel(this.listening);
    while (!this.isDone(this.listening));
  }

  private listen(): boolean {
    if (!this.heard && this.isDone(this.listening)) {
      this.heard = new FailedElsewhere(reviveFailure(deserialize(this.inbox)));
    }
    return this.heard !== undefined;
  }

  private isDone(request: Request): boolean {
    this.mpi.Test(request, this.flag, this.mpi.noStatus);
    return this.flag[0] !== 0;
  }

  /** The receiver may be busy, or may have heard of another failure, so this waits only briefly. */
  private send(failure: Failure, rank: number): void {
    const bytes = serialize({ ...failure, message: failure.message.slice(0, LONGEST_TEXT) });
    const request = this.mpi.slot();
    IN_FLIGHT.push(bytes);
    this.mpi.Isend(bytes, bytes.length, this.mpi.byte, rank, 0, this.channel, request);
    for (let tries = 0; tries < 100 && !this.isDone(request); tries++) nap(1);
  }
}
