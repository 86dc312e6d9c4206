import { InputError, type KeyPath, type Place } from '@partita/diagnostics';
import { type Document, isAlias, isMap, isScalar, isSeq, LineCounter, type Node, parseDocument, visit } from 'yaml';

/** The parser's time grows with the square of the nesting, so brackets are counted first. */
const DEEPEST = 64;
const MOST_ALIASES = 1000;

const YAML_ADVICE: Readonly<Record<string, string>> = {
  TAB_AS_INDENT: 'lines must be indented with spaces, not tabs',
  DUPLICATE_KEY: 'this key appears twice',
  MULTIPLE_DOCS: "a file holds one model, but '---' starts a second",
  BLOCK_AS_IMPLICIT_KEY: "check the indentation, and put text that contains ': ' in quotes",
};

function count(text: string, character: string): number {
  return text.split(character).length - 1;
}

/** The text of a model in YAML or JSON, which knows where each of its entries is. */
export class ModelText {
  private readonly lines = new LineCounter();
  private readonly document: Document;

  constructor(
    private readonly text: string,
    private readonly file?: string,
  ) {
    this.checkNesting();
    this.document = parseDocument(text, {
      lineCounter: this.lines,
      prettyErrors: false,
      merge: true,
      logLevel: 'error',
    });
    const [error] = this.document.errors;
    if (error) throw new InputError(YAML_ADVICE[error.code] ?? error.message, this.placeAt(error.pos[0]));
    this.checkSplitFormulas();
  }

  value(): unknown {
    try {
      return this.document.toJS({ maxAliasCount: MOST_ALIASES });
    } catch (error) {
      throw new InputError((error as Error).message, { file: this.file });
    }
  }

  /** The file, line and column of an entry, or of the nearest entry above it that the text has. */
  locate({ path = [], atKey, offset }: Place): Place {
    const { key, node, complete } = this.find(path);
    const target = (atKey || !complete ? key : undefined) ?? node;
    if (!target?.range) return { file: this.file };
    const inFormula = complete && target === node && offset !== undefined && isScalar(node);
    return this.placeAt(inFormula ? this.offsetInScalar(target.range[0], String(node.value), offset) : target.range[0]);
  }

  /** The text with one value replaced, and all else, such as comments, as it is. */
  replaced(path: KeyPath, value: string): string {
    const { node, complete } = this.find(path);
    if (!complete || !node?.range) throw new InputError('this entry is not written out in the text', { path });
    const [start, end] = node.range;
    return this.text.slice(0, start) + value + this.text.slice(start + this.text.slice(start, end).trimEnd().length);
  }

  private find(path: KeyPath): { key?: Node; node?: Node; complete: boolean } {
    let key: Node | undefined;
    let node = (this.document.contents ?? undefined) as Node | undefined;
    for (const step of path) {
      const parent = isAlias(node) ? node.resolve(this.document) : node;
      const pair = isMap(parent) ? parent.items.find((item) => String(item.key) === String(step)) : undefined;
      const child = pair ? (pair.value ?? pair.key) : isSeq(parent) ? parent.items[Number(step)] : undefined;
      if (!child) return { key, node, complete: false };
      [key, node] = [pair?.key as Node | undefined, child as Node];
    }
    return { key, node, complete: true };
  }

  /** Quotes and folded lines shift a formula's characters, but keep those that are not blank in order. */
  private offsetInScalar(start: number, value: string, offset: number): number {
    const { text } = this;
    let next = '|>'.includes(text[start]) ? text.indexOf('\n', start) : start;
    for (const character of value.slice(0, offset + 1).replace(/\s/g, '')) {
      next = text.indexOf(character, next) + 1;
      if (next === 0) return start;
    }
    return offset < value.length ? next - 1 : next;
  }

  private placeAt(offset: number): Place {
    const { line, col } = this.lines.linePos(offset);
    return { file: this.file, line, column: col };
  }

  private checkNesting(): void {
    let depth = 0;
    this.text.split('\n').forEach((line, i) => {
      let deepest = /^(?: *[-?] )*/.exec(line)?.[0].replaceAll(' ', '').length ?? 0;
      for (const [bracket] of line.replace(/(^|\s)#.*/, '').matchAll(/[[\]{}]/g)) {
        depth = Math.max(0, depth + ('[{'.includes(bracket) ? 1 : -1));
        deepest = Math.max(deepest, depth);
      }
      if (deepest <= DEEPEST) return;
      throw new InputError(`the model is nested more than ${DEEPEST} levels deep`, { file: this.file, line: i + 1 });
    });
  }

  /** Within brackets, YAML ends a value at each comma, also at one between a function's arguments. */
  private checkSplitFormulas(): void {
    visit(this.document, {
      Scalar: (_, { type, value, range }, ancestors) => {
        if (type !== 'PLAIN' || typeof value !== 'string' || !range) return;
        const isBracketed = ancestors.some((node) => (isMap(node) || isSeq(node)) && node.flow);
        if (!isBracketed || count(value, '(') <= count(value, ')') || !/^\s*,/.test(this.text.slice(range[1]))) return;
        const reason = `within [ ] or { } a comma ends a value; put the formula that starts '${value},' in quotes`;
        throw new InputError(reason, this.placeAt(range[0]));
      },
    });
  }
}
