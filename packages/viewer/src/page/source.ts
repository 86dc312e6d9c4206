import { element } from './dom.ts';

const TOKENS = /(?<comment>(?:^|\s)#.*)|(?<key>[\p{L}"$][\p{L}\d_"-]*(?=:(?:\s|$)))|(?<number>\b\d[\d.]*(?:e-?\d+)?)/gu;
/** Longer models, such as lists of points, are not worth their colours. */
const MOST_COLOURED = 40_000;

/** The text of a model as one element for each line, with its keys, numbers and comments in colour. */
export function sourceLines(text: string): HTMLElement[] {
  return text.split('\n').map((line) => {
    const pieces: (string | HTMLElement)[] = [];
    let done = 0;
    for (const { 0: token, index, groups = {} } of text.length > MOST_COLOURED ? [] : line.matchAll(TOKENS)) {
      const kind = Object.keys(groups).find((name) => groups[name]);
      pieces.push(line.slice(done, index), element('span', kind, token));
      done = index + token.length;
    }
    return element('div', 'line', ...pieces, line.slice(done));
  });
}
