// A reader of some keys, such as a coupled part, names entries as if they were the whole model. Its errors get the path
// of those keys on their way out.
import { InputError, type KeyPath } from '@partita/diagnostics';

/** The first key of a path that is complete already, such as that of a definition which all parts share. */
export const ROOT = '/';

function moved(error: unknown, move: (path: KeyPath) => KeyPath): unknown {
  if (!(error instanceof InputError) || error.place.line !== undefined) return error;
  const path = move(error.place.path ?? []);
  return new InputError(error.reason, { ...error.place, path: path.length > 0 ? path : undefined });
}

/** Runs an action, also one that gives a promise, and changes the path of an `InputError`. */
export type Placing = <Result>(action: () => Result) => Result;

function placing(move: (path: KeyPath) => KeyPath): Placing {
  const fail = (error: unknown): never => {
    throw moved(error, move);
  };
  return <Result>(action: () => Result): Result => {
    try {
      const result = action();
      return result instanceof Promise ? (result.catch(fail) as Result) : result;
    } catch (error) {
      return fail(error);
    }
  };
}

export function under(keys: KeyPath): Placing {
  return placing((path) => (path[0] === ROOT ? path : [...keys, ...path]));
}

export const atRoot: Placing = placing((path) => (path[0] === ROOT ? path.slice(1) : path));
