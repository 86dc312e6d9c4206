// Text that is not UTF-8 does not say how it is encoded, but its words mostly betray it. A wrong guess can garble only
// names and comments, because all these code pages agree on ASCII.

/** Words of Windows-1252 without any ASCII letter, other than the one-letter words and symbols of Western text. */
const FOREIGN_WORD =
  /(?<![A-Za-z\x80-\xff])(?:[\x80-\xff]{2,}|(?![àáåèéíÀÉÈØø×÷])[\xc0-\xff]|[áåèí](?= *[:*/+)]))(?![A-Za-z\x80-\xff])/g;
const LETTER = /[\xc0-\xd6\xd8-\xf6\xf8-\xff]/g;

const count = (text: string, pattern: RegExp): number => text.match(pattern)?.length ?? 0;

/** Whether a text is written in the script of `letters`, with capitals only where they belong. */
function fitsAlphabet(text: string, letters: RegExp): boolean {
  return (
    count(text, letters) >= 0.8 * count(text, /\P{ASCII}/gu) &&
    !/[^\P{Ll}a-z]\p{Lu}|[^\P{Lu}A-Z]{2}\p{Ll}|ς\p{L}|\ufffd/u.test(text)
  );
}

/** The likeliest code page. `decode` gives the text in each, and `latin1` has one character for each byte. */
export function guessCodePage(latin1: string, decode: (codePage: string) => string): string {
  const japanese = decode('shift_jis');
  if (!japanese.includes('\ufffd') && count(japanese, /[\u3041-\u30ff]/g) >= 2) return 'shift_jis';
  const foreign = latin1.match(FOREIGN_WORD) ?? [];
  if (2 * count(foreign.join(''), LETTER) <= count(latin1, LETTER)) return 'windows-1252';
  // Letters that stand alone are the symbols of a formula.
  if (foreign.every((word) => word.length === 1)) return 'windows-1253';
  const [greek, cyrillic] = [decode('windows-1253'), decode('windows-1251')];
  const isGreek = fitsAlphabet(greek, /\p{Script=Greek}/gu);
  const isCyrillic = fitsAlphabet(cyrillic, /\p{Script=Cyrillic}/gu);
  // Nearly every longer Greek word has one accent; the same bytes are rare letters in Cyrillic.
  const accented = 2 * count(greek, /[άέήίόύώ]/g) > foreign.filter((word) => word.length > 3).length;
  if (isGreek && (accented || !isCyrillic)) return 'windows-1253';
  if (isCyrillic) return 'windows-1251';
  // Korean, unlike Chinese, has blanks between its words.
  if (!/[\p{Script=Han}\ufffd]|\p{Script=Hangul}{9}/u.test(decode('euc-kr'))) return 'euc-kr';
  return decode('gbk').includes('\ufffd') ? 'windows-1252' : 'gbk';
}
