import { InputError, PartitaError } from '@partita/diagnostics';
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
