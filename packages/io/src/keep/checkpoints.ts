// A checkpoint file is a line of JSON, padded to a multiple of 8 bytes, then little-endian doubles (the numbers, and each
// vector in turn), then the SHA-256 of all that in hexadecimal. Every version keeps the first line and the checksum.
import { join } from 'node:path';
import { InputError } from '@partita/diagnostics';
import { writeAtomically } from '../write/files.ts';
import { bytesOf, digest } from './digest.ts';
import { listFolder, readIfThere, removeFile } from './folders.ts';

const VERSION = 1;
const CHECKSUM_BYTES = 64;
const FILE_NAME = /^(\d+)\.checkpoint$/;

/** Numbers and vectors, kept to the bit, with `notes` that JSON can hold. */
export interface Checkpoint<Notes> {
  readonly notes: Notes;
  readonly numbers: Record<string, number>;
  readonly vectors: Record<string, Float64Array>;
}

interface Header<Notes> {
  readonly format: 'partita-checkpoint';
  readonly version: number;
  readonly notes: Notes;
  readonly numbers: string[];
  readonly vectors: [name: string, length: number][];
}

function encode<Notes>({ notes, numbers, vectors }: Checkpoint<Notes>): (Uint8Array | string)[] {
  const header: Header<Notes> = {
    format: 'partita-checkpoint',
    version: VERSION,
    notes,
    numbers: Object.keys(numbers),
    vectors: Object.entries(vectors).map(([name, { length }]) => [name, length]),
  };
  const line = JSON.stringify(header);
  const padding = ' '.repeat(7 - (Buffer.byteLength(line) % 8));
  const arrays = [Float64Array.from(Object.values(numbers)), ...Object.values(vectors)];
  const pieces = [`${line}${padding}\n`, ...arrays.map(bytesOf)];
  return [...pieces, digest(pieces)];
}

/** Gives nothing if the bytes are damaged. The vectors are views of them. */
function decode<Notes>(bytes: Buffer, file: string): Checkpoint<Notes> | undefined {
  const body = bytes.subarray(0, Math.max(0, bytes.length - CHECKSUM_BYTES));
  if (body.length === 0 || digest([body]) !== bytes.subarray(body.length).toString('latin1')) return undefined;
  let at = body.indexOf('\n') + 1;
  const header: Header<Notes> = JSON.parse(body.toString('utf8', 0, at));
  if (header.version > VERSION) {
    throw new InputError(`this checkpoint has version ${header.version}, which needs a later Partita`, { file });
  }
  const next = (length: number): Float64Array => {
    at += 8 * length;
    return new Float64Array(bytes.buffer, at - 8 * length, length);
  };
  const values = next(header.numbers.length);
  return {
    notes: header.notes,
    numbers: Object.fromEntries(header.numbers.map((name, i) => [name, values[i]])),
    vectors: Object.fromEntries(header.vectors.map(([name, length]) => [name, next(length)])),
  };
}

/** The numbered checkpoints in a folder. The latest and the sound one before it are kept. */
export class CheckpointStore<Notes> {
  private sound?: string;

  constructor(private readonly folder: string) {}

  /** The latest checkpoint that is whole. `onDamage` hears of each later file. */
  read(onDamage: (file: string) => void): Checkpoint<Notes> | undefined {
    for (const name of this.names()) {
      const file = join(this.folder, name);
      const checkpoint = decode<Notes>(readIfThere(file) ?? Buffer.alloc(0), file);
      if (checkpoint) {
        this.sound = name;
        return checkpoint;
      }
      onDamage(file);
    }
    return undefined;
  }

  write(checkpoint: Checkpoint<Notes>): void {
    const earlier = this.names();
    const name = `${String(Number.parseInt(earlier[0] ?? '0', 10) + 1).padStart(4, '0')}.checkpoint`;
    writeAtomically(join(this.folder, name), encode(checkpoint));
    for (const old of earlier) if (old !== this.sound) removeFile(join(this.folder, old));
    this.sound = name;
  }

  clear(): void {
    for (const name of this.names()) removeFile(join(this.folder, name));
  }

  /** The latest comes first. */
  private names(): string[] {
    const names = listFolder(this.folder).filter((name) => FILE_NAME.test(name));
    return names.sort((a, b) => Number.parseInt(b, 10) - Number.parseInt(a, 10));
  }
}
