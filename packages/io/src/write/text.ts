import { hashText } from '@partita/formula';

/** Names that mean a device on Windows, with any extension. */
const DEVICE = /^(con|prn|aux|nul|com\d|lpt\d)$/i;
/** At four bytes each, these leave room for a suffix within the 255 bytes of a file name. */
const MOST_CHARACTERS = 48;

/** Eight hexadecimal digits that depend on all of `text`. */
export function fingerprint(text: string): string {
  return hashText(text).toString(16).padStart(8, '0');
}

/**
 * A file name, without extension, for any name that a user chose. Plain names stay as they are; others lose their
 * special characters and gain a fingerprint, which keeps them apart. Some systems take `T` and `t` for the same file:
 * given all the names that share the folder as `siblings`, those stay apart too.
 */
export function safeFileName(name: string, siblings: readonly string[] = []): string {
  const letters = name
    .normalize('NFC')
    .replace(/[^\p{L}\p{N}_-]+/gu, '_')
    .replace(/^-/, '_');
  const plain = [...letters].slice(0, MOST_CHARACTERS).join('');
  const clashes = siblings.some((other) => other > name && other.toUpperCase() === name.toUpperCase());
  return plain === name && name !== '' && !DEVICE.test(name) && !clashes ? name : `${plain}~${fingerprint(name)}`;
}

function csvCell(cell: string | number | undefined): string {
  if (typeof cell !== 'string') return String(cell ?? '');
  const text = /^(\s*[=+\-@]|[\t\r])/.test(cell) ? `'${cell}` : cell;
  return /[",;\t\r\n]|^\s|\s$/.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
}

/**
 * One line of a CSV file, with its line end. Numbers keep all their digits. Text that a spreadsheet would take for a
 * formula gets a leading apostrophe.
 */
export function csvRow(cells: readonly (string | number | undefined)[]): string {
  return `${cells.map(csvCell).join(',')}\n`;
}

/** Text for an XML attribute. Characters that XML cannot hold at all become U+FFFD. */
export function escapeXml(text: string): string {
  return text
    .replace(/[^\t\n\r\u0020-\ud7ff\ue000-\ufffd\u{10000}-\u{10ffff}]/gu, '\ufffd')
    .replace(/[&<>"'\t\n\r]/g, (character) => `&#${character.charCodeAt(0)};`);
}
