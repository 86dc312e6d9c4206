import type { MessagePort } from 'node:worker_threads';
import { InputError, Interruption, NumericalError, OutputError, type Place } from '@partita/diagnostics';
import type { Argument } from './job.ts';

/** The one long task that each worker is given. */
export interface Enlistment {
  readonly index: number;
  readonly count: number;
  readonly memory: WebAssembly.Memory;
  readonly board: SharedArrayBuffer;
  /** Carries a `Hiring` to the worker, and a `Failure` back. */
  readonly port: MessagePort;
}

export interface Hiring {
  readonly job: string;
  readonly input: unknown;
}

/** Orders that are not calls of a crew's methods. */
export const HIRE = -1;
export const DISMISS = -2;

export type Crew = Record<string, (...values: Argument[]) => void>;

/** An error as data: cloning an error loses its class. */
export type Failure =
  | { readonly kind: 'input'; readonly message: string; readonly place: Place }
  | { readonly kind: keyof typeof PLAIN_ERRORS | 'defect'; readonly message: string };

/** A `RangeError` may tell that memory has run out. */
const PLAIN_ERRORS = { numerical: NumericalError, output: OutputError, interruption: Interruption, range: RangeError };

export function describeFailure(error: unknown): Failure {
  if (error instanceof InputError) return { kind: 'input', message: error.reason, place: error.place };
  for (const kind of Object.keys(PLAIN_ERRORS) as (keyof typeof PLAIN_ERRORS)[]) {
    if (error instanceof PLAIN_ERRORS[kind]) return { kind, message: error.message };
  }
  return { kind: 'defect', message: (error instanceof Error && error.stack) || String(error) };
}

export function reviveFailure(failure: Failure): Error {
  if (failure.kind === 'input') return new InputError(failure.message, failure.place);
  if (failure.kind === 'defect') return new Error(`on a worker: ${failure.message}`);
  return new PLAIN_ERRORS[failure.kind](failure.message);
}
