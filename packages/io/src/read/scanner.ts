import { InputError, type Place } from '@partita/diagnostics';
import { decodeText } from './encoding.ts';
import { excerpt, parseDecimal } from './numbers.ts';
import { type Scalar, viewOf } from './scalars.ts';
import type { Source } from './source.ts';

const [NEWLINE, SPACE, HASH, PLUS, MINUS, POINT, ZERO, LETTER_E] = Buffer.from('\n #+-.0e');
const LOWER_CASE = 0x20;
const EXACT_POWERS = Array.from({ length: 23 }, (_, exponent) => Number(`1e${exponent}`));
const LONGEST_TEXT = 65_536;

/** Reads words and numbers, as text or binary, straight from the bytes of a file. */
export class Scanner {
  /** The next byte. */
  at = 0;
  /** The first byte of what was read last. */
  start = 0;
  /** The part of the file that is being read, for messages. */
  section = 'header';
  littleEndian = true;
  readonly bytes: Buffer;
  private readonly view: DataView;

  constructor(
    private readonly source: Source,
    /** Whether `#` starts a comment. */
    private readonly comments = false,
  ) {
    this.bytes = source.bytes;
    this.view = viewOf(source.bytes);
  }

  placeOf(position: number): Place {
    const { bytes, binary, path } = this.source;
    if (binary) return { file: path };
    let line = this.source.firstLine ?? 1;
    for (let i = 0; i < position; i++) if (bytes[i] === NEWLINE) line++;
    return { file: path, line };
  }

  fail(reason: string): never {
    const where = this.source.binary ? ` (at byte ${this.start})` : '';
    throw new InputError(reason + where, this.placeOf(this.start));
  }

  truncated(): never {
    return this.fail(`the file ends within its ${this.section}: it is truncated`);
  }

  /** Fails on the word just read, which is not the `wanted` one. */
  unexpected(wanted: string, word: string): never {
    if (this.atEnd() && (word === '' || this.bytes[this.bytes.length - 1] > SPACE)) this.truncated();
    return this.fail(`expected ${wanted} in the ${this.section}, but found ${excerpt(word)}`);
  }

  /** Skips blanks and comments up to the end of the line, and tells whether nothing else is on it. */
  atLineEnd(): boolean {
    const { bytes } = this;
    while (this.at < bytes.length && bytes[this.at] <= SPACE && bytes[this.at] !== NEWLINE) this.at++;
    if (this.comments && bytes[this.at] === HASH) this.at = this.lineEnd();
    return this.at >= bytes.length || bytes[this.at] === NEWLINE;
  }

  /** Skips blanks, comments and line ends, and tells whether nothing else is left. */
  atEnd(): boolean {
    while (this.atLineEnd()) {
      if (this.at >= this.bytes.length) return true;
      this.at++;
    }
    return false;
  }

  skipLine(): void {
    this.at = Math.min(this.lineEnd() + 1, this.bytes.length);
  }

  /** The rest of the line, trimmed. */
  line(): string {
    this.start = this.at;
    this.skipLine();
    return this.text().trim();
  }

  /** The next word; the empty one at the end of the file. */
  word(): string {
    if (this.atEnd()) return '';
    this.start = this.at;
    while (this.at < this.bytes.length && this.bytes[this.at] > SPACE) {
      if (this.comments && this.bytes[this.at] === HASH) break;
      this.at++;
    }
    return this.text();
  }

  peekWord(): string {
    const { at, start } = this;
    const word = this.word();
    this.at = at;
    this.start = start;
    return word;
  }

  /** The next number, which may be `nan` or `inf`. */
  real(): number {
    if (this.atEnd()) this.truncated();
    const quick = this.plainNumber();
    if (!Number.isNaN(quick)) return quick;
    const word = this.word();
    if (/^[+-]?nan/i.test(word)) return Number.NaN;
    if (/^[+-]?inf(inity)?$/i.test(word)) return word[0] === '-' ? -Infinity : Infinity;
    return parseDecimal(word) ?? this.unexpected('a number', word);
  }

  number(): number {
    const value = this.real();
    return Number.isFinite(value) ? value : this.unexpected('a finite number', this.text());
  }

  integer(): number {
    const value = this.real();
    return Number.isSafeInteger(value) ? value : this.unexpected('a whole number', this.text());
  }

  /** Checks a count from a header against what is left of the file, before anything is allocated for it. */
  plausible(count: number, things: string, leastBytesEach = 2): number {
    if (!Number.isSafeInteger(count) || count < 0) this.fail(`${count} is no count of ${things}`);
    if (count * leastBytesEach <= this.bytes.length - this.at + 1) return count;
    return this.fail(`the file is too short for the ${count} ${things} that it announces: it is truncated or damaged`);
  }

  /** The next `count` bytes. */
  take(count: number): Buffer {
    this.advance(count);
    return this.bytes.subarray(this.start, this.at);
  }

  binary(scalar: Scalar): number {
    this.advance(scalar.bytes);
    return scalar.read(this.view, this.start, this.littleEndian);
  }

  private advance(count: number): void {
    this.start = this.at;
    if (this.at + count > this.bytes.length) this.truncated();
    this.at += count;
  }

  private lineEnd(): number {
    const end = this.bytes.indexOf(NEWLINE, this.at);
    return end < 0 ? this.bytes.length : end;
  }

  private text(): string {
    const end = Math.min(this.at, this.start + LONGEST_TEXT);
    // Only the names within a binary file are still in their own encoding.
    if (this.source.binary) return decodeText(this.bytes.subarray(this.start, end).filter((byte) => byte !== 0));
    return this.bytes.toString('utf8', this.start, end);
  }

  /** A number as programs write it, or NaN. Short ones need one exact product or quotient (Clinger, 1990). */
  private plainNumber(): number {
    const { bytes } = this;
    let at = this.at;
    const negative = bytes[at] === MINUS;
    if (negative) at++;
    let mantissa = 0;
    let digits = 0;
    let point = -1;
    for (; at < bytes.length; at++) {
      const digit = bytes[at] - ZERO;
      if (digit >= 0 && digit <= 9) {
        mantissa = 10 * mantissa + digit;
        digits++;
      } else if (bytes[at] === POINT && point < 0) point = digits;
      else break;
    }
    let exponent = point < 0 ? 0 : point - digits;
    if ((bytes[at] | LOWER_CASE) === LETTER_E) {
      const sign = bytes[++at] === MINUS ? -1 : 1;
      if (sign < 0 || bytes[at] === PLUS) at++;
      const first = at;
      let power = 0;
      while (bytes[at] >= ZERO && bytes[at] <= ZERO + 9) power = 10 * power + bytes[at++] - ZERO;
      if (at === first) return Number.NaN;
      exponent += sign * power;
    }
    if (digits === 0 || bytes[at] > SPACE) return Number.NaN;
    this.start = this.at;
    this.at = at;
    if (mantissa > Number.MAX_SAFE_INTEGER || Math.abs(exponent) >= EXACT_POWERS.length) {
      return Number(bytes.toString('latin1', this.start, at));
    }
    const size = exponent < 0 ? mantissa / EXACT_POWERS[-exponent] : mantissa * EXACT_POWERS[exponent];
    return negative ? -size : size;
  }
}
