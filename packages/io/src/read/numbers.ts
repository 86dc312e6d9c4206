const DASHES = /[\u2010-\u2015\u2212\ufe63\uff0d]/g;
const DECIMAL = /^[+-]?(\d+([.,]\d*)?|[.,]\d+)([ed][+-]?\d+)?$/i;
const LONGEST_EXCERPT = 40;

/** Text with the dashes that word processors and papers use for a minus sign made plain. */
export function plainMinus(text: string): string {
  return text.replace(DASHES, '-');
}

/** A decimal number, also with a decimal comma, a pasted minus sign or Fortran's exponent `D`. */
export function parseDecimal(word: string): number | undefined {
  const plain = plainMinus(word);
  return DECIMAL.test(plain) ? Number(plain.replace(',', '.').replace(/d/i, 'e')) : undefined;
}

/** A piece of a user's file for a message: quoted, short and printable. */
export function excerpt(text: string): string {
  const shown = text.slice(0, LONGEST_EXCERPT).replace(/\p{C}/gu, '?');
  return `'${shown}${text.length > LONGEST_EXCERPT ? '...' : ''}'`;
}
