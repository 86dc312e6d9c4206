import { InputError, Interruption, PartitaError } from '@partita/diagnostics';
import { readText } from '@partita/io';

const LONGEST_EXCERPT = 160;

/** Text for a terminal, on which the control characters of a user's file could act. */
export function printable(text: string): string {
  return text.replace(/[^\P{Cc}\n]/gu, ' ');
}

/** The line at fault, with a mark under its column. */
function excerpt({ place: { file, line, column } }: InputError): string {
  if (!file || !line || !column) return '';
  try {
    const text = readText(file).split('\n')[line - 1] ?? '';
    return text.length > LONGEST_EXCERPT || !text.trim() ? '' : `\n    ${text}\n    ${' '.repeat(column - 1)}^`;
  } catch {
    return '';
  }
}

/** Tells the user of a failure, and gives the exit code. Only a fault of Partita itself shows its stack. */
export function report(error: unknown): number {
  if (
    error instanceof RangeError &&
    /allocation failed|Invalid (typed )?array( buffer)? length|Memory/.test(error.message)
  ) {
    console.error('error: memory ran out; use a coarser mesh');
    return 3;
  }
  if (!(error instanceof PartitaError)) {
    console.error('error: this is a fault in Partita, not in your model:', error);
    return 1;
  }
  console.error(printable(`error: ${error.message}${error instanceof InputError ? excerpt(error) : ''}`));
  return error.exitCode;
}

/** Runs `action` with a signal that Ctrl-C and SIGTERM abort. A second one ends the process at once. */
export async function interruptibly<Value>(
  action: (signal: AbortSignal) => Promise<Value>,
  message = 'the run was interrupted',
): Promise<Value> {
  const controller = new AbortController();
  const signals = ['SIGINT', 'SIGTERM'];
  const stop = (): void => controller.abort(new Interruption(message));
  for (const name of signals) process.once(name, stop);
  try {
    return await action(controller.signal);
  } finally {
    for (const name of signals) process.off(name, stop);
  }
}
