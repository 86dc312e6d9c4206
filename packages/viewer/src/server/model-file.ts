import { realpathSync } from 'node:fs';
import { basename, dirname } from 'node:path';
import { InputError } from '@partita/diagnostics';
import { readBytes, readingOnlyIn, readText, writeAtomically } from '@partita/io';
import { LARGEST_MODEL } from '@partita/model';

/** The one file that the server writes. */
export class ModelFile {
  readonly path: string;
  readonly folder: string;
  readonly name: string;
  /** As it was last read or saved, with plain line ends. */
  text: string;
  private stored: Buffer;

  constructor(given: string) {
    this.text = readText(given, LARGEST_MODEL);
    this.path = realpathSync(given);
    this.folder = dirname(this.path);
    this.name = basename(this.path);
    this.stored = this.read();
  }

  /** Keeps the file's kind of line ends, and never replaces what another program has written since. */
  save(text: string): void {
    if (!this.read().equals(this.stored)) {
      throw new InputError(
        `${this.name} was changed by another program, so it is not replaced; copy your text from here`,
      );
    }
    const content = Buffer.from(this.stored.includes('\r') ? text.replace(/\r?\n/g, '\r\n') : text);
    writeAtomically(this.path, content);
    this.text = text;
    this.stored = content;
  }

  private read(): Buffer {
    return readingOnlyIn(this.folder, () => readBytes(this.path, LARGEST_MODEL));
  }
}
