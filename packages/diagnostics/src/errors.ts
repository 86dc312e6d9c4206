/** The keys and list positions that lead to one entry of a model. */
export type KeyPath = readonly (string | number)[];

/** Where in the user's input a problem lies. Each layer adds what it knows. */
export interface Place {
  file?: string;
  /** Counted from 1. */
  line?: number;
  /** Counted from 1. */
  column?: number;
  /** The entry of the model. */
  path?: KeyPath;
  /** Whether the entry's key is at fault, rather than its value. */
  atKey?: boolean;
  /** Characters from the start of the entry's formula. */
  offset?: number;
}

/** A failure that the user can act on: it is shown by its message alone, without a stack trace. */
export abstract class PartitaError extends Error {
  abstract readonly exitCode: number;
}

function describe({ file, line, column, path }: Place): string {
  const position = [file, line, column].filter((part) => part !== undefined).join(':');
  const entry = path?.map((key, i) => (typeof key === 'number' ? `[${key}]` : i > 0 ? `.${key}` : key)).join('');
  return [position, entry].map((part) => (part ? `${part}: ` : '')).join('');
}

/** The model, a file that it names, or an argument is wrong. */
export class InputError extends PartitaError {
  override readonly name = 'InputError';
  readonly exitCode = 2;

  constructor(
    /** The cause, without the place. */
    readonly reason: string,
    readonly place: Place = {},
  ) {
    super(describe(place) + reason);
  }

  /** The same error with the gaps in its place filled from `outer`. */
  within(outer: Place): InputError {
    return inputError(this.reason, { ...outer, ...this.place });
  }
}

/** A class that names itself is renamed by the bundler, and would be printed as _InputError. */
const inputError = (reason: string, place: Place): InputError => new InputError(reason, place);

/** The computation broke down, or its result cannot be trusted. */
export class NumericalError extends PartitaError {
  override readonly name = 'NumericalError';
  readonly exitCode = 3;
}

/** Results could not be written. */
export class OutputError extends PartitaError {
  override readonly name = 'OutputError';
  readonly exitCode = 4;
}

/** The user stopped the program. */
export class Interruption extends PartitaError {
  override readonly name = 'Interruption';
  readonly exitCode = 130;
}

/** Runs `action`, and adds `place` to any `InputError` that it throws. */
export function locating<Result>(place: Place, action: () => Result): Result {
  try {
    return action();
  } catch (error) {
    throw error instanceof InputError ? error.within(place) : error;
  }
}
