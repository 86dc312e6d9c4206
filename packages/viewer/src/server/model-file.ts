import { realpathSync } from 'node:fs';
import { basename, dirname } from 'node:path';
import { InputError } from '@partita/diagnostics';
import { readingOnlyIn, readText, writeAtomically } from '@partita/io';
import { LARGEST_MODEL } from '@partita/model';

/** A browser's text area ends its lines in one way only. */
const withPlainEnds = (text: string): string => text.replaceAll('\r\n', '\n');

/** The one file that the server writes. */
export class ModelFile {
  readonly path: string;
  readonly folder: string;
  readonly name: string;
  private stored: string;

  constructor(given: string) {
    this.stored = readText(given, LARGEST_MODEL);
    this.path = realpathSync(given);
    this.folder = dirname(this.path);
    this.name = basename(this.path);
  }

  get text(): string {
    return withPlainEnds(this.stored);
  }

  /** Never replaces what another program has written since. */
  save(text: string): void {
    if (readingOnlyIn(this.folder, () => readText(this.path, LARGEST_MODEL)) !== this.stored) {
      throw new InputError(
        `${this.name} was changed by another program, so it is not replaced; copy your text from here`,
      );
    }
    const content = this.stored.includes('\r\n') ? text.replaceAll('\n', '\r\n') : text;
    writeAtomically(this.path, content);
    this.stored = content;
  }
}
