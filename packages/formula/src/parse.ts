import { InputError } from '@partita/diagnostics';
import { type Token, tokenize } from './tokens.ts';

/** A formula as it was written. Names have no meaning yet; `offset` is the place in the text. */
export type Syntax = { readonly offset: number } & (
  | { readonly kind: 'number'; readonly value: number }
  | { readonly kind: 'name'; readonly name: string }
  | { readonly kind: 'operator'; readonly operator: Operator; readonly operands: readonly Syntax[] }
  | { readonly kind: 'call'; readonly name: string; readonly operands: readonly Syntax[] }
  | { readonly kind: 'list'; readonly items: readonly Syntax[] }
  | { readonly kind: 'index'; readonly target: Syntax; readonly indices: readonly Syntax[] }
);

const COMPARISON = 3;
const PREFIX = 6;
const PRECEDENCE = {
  '||': 1,
  '&&': 2,
  '<': COMPARISON,
  '<=': COMPARISON,
  '>': COMPARISON,
  '>=': COMPARISON,
  '==': COMPARISON,
  '!=': COMPARISON,
  '+': 4,
  '-': 4,
  '*': 5,
  '/': 5,
  '^': 7,
} as const;

type InfixOperator = keyof typeof PRECEDENCE;
export type Operator = InfixOperator | 'negate' | '!';

/** Operators only where one is expected, so they stay free as names. */
const WORDS: ReadonlyMap<string, InfixOperator> = new Map([
  ['and', '&&'],
  ['or', '||'],
]);

const MOST_NESTING = 200;
const MOST_TOKENS = 4000;

function isInfix(text: string): text is InfixOperator {
  return Object.hasOwn(PRECEDENCE, text);
}

/** Precedence climbing. A prefix minus binds less tightly than `^`, and `^` groups to the right. */
class Parser {
  private position = 0;
  private nesting = 0;

  constructor(private readonly tokens: readonly Token[]) {}

  formula(): Syntax {
    const syntax = this.expression(0);
    if (this.next.kind !== 'end') this.fail('an operator');
    return syntax;
  }

  private get next(): Token {
    return this.tokens[this.position];
  }

  private accept(symbol: string): boolean {
    const found = this.next.kind === 'symbol' && this.next.text === symbol;
    if (found) this.position++;
    return found;
  }

  private expression(weakest: number): Syntax {
    if (++this.nesting > MOST_NESTING) {
      throw new InputError(`the formula is nested more than ${MOST_NESTING} deep`, { offset: this.next.offset });
    }
    let left = this.prefixed();
    let compared: Syntax | undefined;
    for (;;) {
      const { text, offset } = this.next;
      const operator = WORDS.get(text) ?? text;
      if (!isInfix(operator) || PRECEDENCE[operator] < weakest) break;
      this.position++;
      const precedence = PRECEDENCE[operator];
      const right = this.expression(operator === '^' ? precedence : precedence + 1);
      if (precedence === COMPARISON && compared) {
        // As in mathematics, a < b < c says that both comparisons hold.
        const second: Syntax = { kind: 'operator', operator, operands: [compared, right], offset };
        left = { kind: 'operator', operator: '&&', operands: [left, second], offset };
      } else left = { kind: 'operator', operator, operands: [left, right], offset };
      compared = precedence === COMPARISON ? right : undefined;
    }
    this.nesting--;
    return left;
  }

  private prefixed(): Syntax {
    const { offset } = this.next;
    if (this.accept('+')) return this.expression(PREFIX);
    if (this.accept('-')) return { kind: 'operator', operator: 'negate', operands: [this.expression(PREFIX)], offset };
    if (this.accept('!')) return { kind: 'operator', operator: '!', operands: [this.expression(PREFIX)], offset };
    let target = this.primary();
    while (this.accept('[')) target = { kind: 'index', target, indices: this.itemsUpTo(']'), offset };
    return target;
  }

  private primary(): Syntax {
    const { kind, text, offset } = this.next;
    if (this.accept('(')) {
      const inner = this.expression(0);
      if (!this.accept(')')) this.fail("')'");
      return inner;
    }
    if (this.accept('[')) return { kind: 'list', items: this.itemsUpTo(']'), offset };
    if (kind !== 'number' && kind !== 'name') this.fail('a number, a name or a bracket');
    this.position++;
    if (kind === 'number') return { kind, value: Number(text), offset };
    return this.accept('(')
      ? { kind: 'call', name: text, operands: this.itemsUpTo(')'), offset }
      : { kind, name: text, offset };
  }

  private itemsUpTo(closer: string): Syntax[] {
    if (this.accept(closer)) return [];
    const items = [this.expression(0)];
    while (this.accept(',')) items.push(this.expression(0));
    if (!this.accept(closer)) this.fail(`',' or '${closer}'`);
    return items;
  }

  private fail(expected: string): never {
    const { kind, text, offset } = this.next;
    if (kind === 'end') throw new InputError(`the formula ends where ${expected} should follow`, { offset });
    const before = this.tokens[this.position - 1];
    let advice = '';
    if (text === ',' && before?.kind === 'number') advice = '; decimals take a point, as in 0.5';
    else if (kind !== 'symbol' || text === '(') advice = "; a product needs its '*'";
    throw new InputError(`expected ${expected}, but found '${text}'${advice}`, { offset });
  }
}

/** Throws an `InputError` with the offset of the first mistake. */
export function parse(formula: string): Syntax {
  const tokens = tokenize(formula);
  if (tokens.length === 1) throw new InputError('the formula is empty');
  if (tokens.length > MOST_TOKENS)
    throw new InputError(`a formula may have at most ${MOST_TOKENS} numbers, names and symbols`);
  return new Parser(tokens).formula();
}
