import { InputError } from '@partita/diagnostics';

export interface Token {
  readonly kind: 'number' | 'name' | 'symbol' | 'end';
  readonly text: string;
  readonly offset: number;
}

/** What word processors and typeset papers put where a formula has ASCII. */
const TYPESET: Readonly<Record<string, string>> = {
  '−': '-',
  '–': '-',
  '‐': '-',
  '‑': '-',
  '×': '*',
  '·': '*',
  '⋅': '*',
  '∙': '*',
  '∗': '*',
  '÷': '/',
  '∕': '/',
  '⁄': '/',
  '≤': '<=',
  '≥': '>=',
  '≠': '!=',
  '**': '^',
};

const BLANK = /[\s\u200b]*/y;
const NUMBER = /(?:\d+\.?\d*|\.\d+)(?:[eE][-+−–]?\d+)?/y;
const NAME = /[\p{L}_][\p{L}\p{M}\d_₀-₉]*/uy;
const SUPERSCRIPT = /⁻?[⁰¹²³⁴-⁹]+/y;
const SYMBOL = /\*\*|<=|>=|==|!=|&&|\|\||[-+*/^()[\],<>!−–‐‑×·⋅∙∗÷∕⁄≤≥≠]/y;

/** One spelling for names that look the same, such as the micro sign and mu, or accents typed in two ways. */
export function canonicalName(name: string): string {
  return name.normalize('NFKC');
}

/** Whether `text` can stand for a value in a formula. */
export function isName(text: string): boolean {
  NAME.lastIndex = 0;
  return NAME.exec(text)?.[0] === text;
}

function asciiNumber(text: string): string {
  return text.normalize('NFKC').replace(/[−–]/, '-');
}

export function tokenize(formula: string): Token[] {
  const tokens: Token[] = [];
  let position = 0;
  const take = (pattern: RegExp): string | undefined => {
    pattern.lastIndex = position;
    const text = pattern.exec(formula)?.[0];
    position += text?.length ?? 0;
    return text;
  };
  for (take(BLANK); position < formula.length; take(BLANK)) {
    const offset = position;
    const text = take(NUMBER) ?? take(NAME) ?? take(SUPERSCRIPT) ?? take(SYMBOL);
    if (text === undefined) {
      const [character] = formula.slice(offset, offset + 2);
      const advice = character === '=' ? "; to compare, write '=='" : '';
      throw new InputError(`'${character}' has no meaning in a formula${advice}`, { offset });
    }
    if (/^[\d.]/.test(text)) tokens.push({ kind: 'number', text: asciiNumber(text), offset });
    else if (isName(text)) tokens.push({ kind: 'name', text: canonicalName(text), offset });
    else if (/^[⁻⁰¹²³⁴-⁹]/.test(text)) {
      tokens.push({ kind: 'symbol', text: '^', offset }, { kind: 'number', text: asciiNumber(text), offset });
    } else tokens.push({ kind: 'symbol', text: TYPESET[text] ?? text, offset });
  }
  tokens.push({ kind: 'end', text: '', offset: formula.length });
  return tokens;
}
