// Translates a kernel's code, a small part of JavaScript with one statement on each line, into WebAssembly that works
// on two items at once. It does the same operations in the same order, so it gives the same bits.
import { buildFunction } from '@partita/formula';
import type { DataArray } from './access.ts';
import type { Kernel } from './kernel.ts';
import { type Bytes, encodeModule, OP, PAIR, type PairOp, signed, unsigned } from './wasm-encoding.ts';

/** As it travels to workers. */
export interface PairedKernel {
  readonly module: Uint8Array<ArrayBuffer>;
  /** The functions without an instruction of their own, with their numbers of operands. */
  readonly imports: readonly (readonly [name: string, arity: number])[];
}

const PARAMETERS = ['start', 'end', 'out', 'value', 'rate'];
const LANES = [0, 1];
const LEVELS = [['|'], ['+', '-'], ['*', '/']];
const number = new Float64Array(2);
const numberBytes = new Uint8Array(number.buffer);

class Translation {
  readonly body: Bytes = [];
  readonly imports: [string, number][] = [];
  private readonly integers = new Map<string, number>(PARAMETERS.map((name, i) => [name, i]));
  private readonly pairs = new Map<string, number>();
  private readonly arrays: Map<string, DataArray>;
  /** Where the variables for pairs start. */
  private readonly firstPair: number;
  private pointLoop?: { readonly end: number; readonly stride: number };

  constructor(code: string, arrays: readonly DataArray[]) {
    this.arrays = new Map(arrays.map((array, i) => [`a${i}`, array]));
    // Each index has a variable for each lane, and so has the item. Then there are q and an address.
    this.firstPair = PARAMETERS.length + 2 * (code.split('const i').length + 1);
    const lines = code.split('\n').filter(Boolean);
    const firstStore = lines.findIndex((line) => line.startsWith('out['));
    for (const line of lines.slice(0, firstStore)) this.statement(line, LANES);
    const stores = lines.slice(firstStore, -1);
    for (const line of stores) this.statement(line, [0]);
    this.write(this.get('item', 0), this.get('item', 1), [OP.less, OP.if, OP.noResult]);
    for (const line of stores) this.statement(line, [1]);
    this.write([OP.end], this.get('item', 0), [OP.int, 2, OP['+']], this.set('item', 0), [OP.br, 0, OP.end, OP.end]);
  }

  get counts() {
    return { parameters: PARAMETERS.length, integers: this.firstPair - PARAMETERS.length, pairs: this.pairs.size };
  }

  private write(...parts: Bytes[]): void {
    for (const part of parts) for (let i = 0; i < part.length; i++) this.body.push(part[i]);
  }

  private integer(name: string, lane: number): Bytes {
    const key = name.startsWith('i') ? `${name} ${lane}` : name;
    if (!this.integers.has(key)) this.integers.set(key, this.integers.size);
    return unsigned(this.integers.get(key) as number);
  }

  private get(name: string, lane = 0): Bytes {
    return [OP.get, ...this.integer(name, lane)];
  }

  private set(name: string, lane = 0): Bytes {
    return [OP.set, ...this.integer(name, lane)];
  }

  private pair(name: string): Bytes {
    if (!this.pairs.has(name)) this.pairs.set(name, this.firstPair + this.pairs.size);
    return unsigned(this.pairs.get(name) as number);
  }

  private statement(line: string, lanes: readonly number[]): void {
    const [, name, sign, source] = /^(?:const |let )?(\w+|out\[.*\]) (\+?=) (.*);$/.exec(line) ?? [];
    if (name === undefined) this.control(line);
    else if (name === 'table') this.arrays.set(name, this.arrays.get(source) as DataArray);
    else if (name.startsWith('out[')) {
      this.address('out', () => this.index(name.slice(4, -1), lanes[0]));
      this.write([OP.tee], this.integer('address', 0), this.get('address'), [OP.loadFloat, 0, 0]);
      this.write(this.operand(source), PAIR.extract, [lanes[0], OP.addFloat, OP.storeFloat, 0, 0]);
    } else if (name.startsWith('i')) {
      for (const lane of lanes) {
        this.index(source, lane);
        this.write(this.set(name, lane));
      }
    } else {
      this.value(sign === '=' ? source : `${name} + ${source}`);
      this.write([OP.set], this.pair(name));
    }
  }

  private control(line: string): void {
    const [item, end] = [this.get('item', 0), this.get('end')];
    const points = /^for \(let q = 0; q < (\d+); q \+= (\d+)\)/.exec(line);
    if (line.startsWith('for (let item')) {
      this.write(this.get('start'), this.set('item', 0), [OP.block, OP.noResult, OP.loop, OP.noResult]);
      this.write(item, end, [OP.notLess, OP.brIf, 1]);
      // A last item without a partner takes both lanes, and is stored once.
      const next = [...item, OP.int, 1, OP['+']];
      this.write(next, item, next, end, [OP.less, OP.select], this.set('item', 1));
    } else if (points) {
      this.pointLoop = { end: Number(points[1]), stride: Number(points[2]) };
      this.write([OP.int, 0], this.set('q'), [OP.loop, OP.noResult]);
    } else if (line === '}' && this.pointLoop) {
      this.write(this.get('q'), [OP.int], signed(this.pointLoop.stride), [OP['+']], this.set('q'), this.get('q'));
      this.write([OP.int], signed(this.pointLoop.end), [OP.less, OP.brIf, 0, OP.end]);
    } else throw new Error(`a kernel cannot have the statement ${line}`);
  }

  /** Writes the address of an entry, and gives the immediate operands of the instruction that reads it. */
  private address(name: string, writeIndex: () => void): Bytes {
    const array = this.arrays.get(name);
    writeIndex();
    this.write([OP.int, Math.log2(array?.BYTES_PER_ELEMENT ?? 8), OP.shift]);
    if (!array) this.write(this.get(name), [OP['+']]);
    return [0, ...unsigned(array?.byteOffset ?? 0)];
  }

  /** Writes an integer expression. */
  private index(source: string, lane: number): void {
    const tokens = source.match(/\w+|\S/g) ?? [];
    let at = 0;
    const primary = (): void => {
      const token = tokens[at++];
      if (token === '(') {
        expression(0);
        at++;
      } else if (/^\d/.test(token)) this.write([OP.int], signed(Number(token)));
      else if (tokens[at] === '[') {
        at++;
        const place = this.address(token, () => expression(0));
        this.write([this.arrays.get(token) instanceof Uint8Array ? OP.loadByte : OP.loadInt], place);
        at++;
      } else this.write(this.get(token, lane));
    };
    const expression = (level: number): void => {
      const operand = (): void => (level + 1 < LEVELS.length ? expression(level + 1) : primary());
      for (operand(); LEVELS[level].includes(tokens[at]); ) {
        const operator = tokens[at++] as keyof typeof OP;
        operand();
        this.write([OP[operator]]);
      }
    };
    expression(0);
  }

  private operand(source: string): Bytes {
    if (/^[a-z]/.test(source)) return [OP.get, ...this.pair(source)];
    number.fill(Number(source.startsWith('(') ? source.slice(1, -1) : source));
    return [...PAIR.constant, ...numberBytes];
  }

  /** All bits are set where JavaScript takes the operand as true. */
  private truth(source: string): Bytes {
    return [...this.operand(source), ...PAIR['Math.abs'], ...this.operand('0'), ...PAIR['>']];
  }

  /** Writes one operation on numbers. */
  private value(source: string): void {
    const [, array, index] = /^(\w+)\[(.*)\]$/.exec(source) ?? [];
    const [, callee, operands] = /^([\w.]+)\((.*)\)$/.exec(source) ?? [];
    const [test, choices] = source.split(' ? ');
    const [a, symbol, b] = test.split(' ') as [string, PairOp | undefined, string];
    if (array) this.load(array, index);
    else if (callee) this.call(callee, operands.split(', '));
    else if (choices) {
      this.write(...choices.split(' : ').map((choice) => this.operand(choice)));
      if (!symbol) this.write(this.truth(a));
      else if (symbol === '&&' || symbol === '||') this.write(this.truth(a), this.truth(b), PAIR[symbol]);
      else this.write(this.operand(a), this.operand(b), PAIR[symbol]);
      this.write(PAIR.select);
    } else if (symbol) this.write(this.operand(a), this.operand(b), PAIR[symbol]);
    else if (a.startsWith('-')) this.write(this.operand(a.slice(1)), PAIR.negate);
    else this.write(this.operand(a));
  }

  private load(array: string, index: string): void {
    const place = (lane: number): Bytes => this.address(array, () => this.index(index, lane));
    if (index.includes('i')) {
      const [second, first] = [place(1), place(0)];
      this.write(PAIR.loadFirst, first, PAIR.loadLane, second, [1]);
    } else this.write(PAIR.loadBoth, place(0));
  }

  private call(name: string, operands: readonly string[]): void {
    const values = operands.map((operand) => this.operand(operand));
    if (Object.hasOwn(PAIR, name)) {
      const instruction = PAIR[name as PairOp];
      this.write(
        values[0],
        ...(values.length === 1 ? [instruction] : values.slice(1).flatMap((next) => [next, instruction])),
      );
      return;
    }
    const known = this.imports.findIndex(([other, arity]) => other === name && arity === values.length);
    const callee = unsigned(known < 0 ? this.imports.push([name, values.length]) - 1 : known);
    for (const lane of LANES) {
      for (const value of values) this.write(value, PAIR.extract, [lane]);
      this.write([OP.call], callee, lane === 0 ? PAIR.both : [...PAIR.replace, 1]);
    }
  }
}

/** `arrays` take the place of the kernel's own, and lie in the memory that it will run on. */
export function pairKernel(code: string, arrays: readonly DataArray[]): PairedKernel {
  const { counts, body, imports } = new Translation(code, arrays);
  return { module: encodeModule({ counts, body, arities: imports.map(([, arity]) => arity) }), imports };
}

/** Its vectors must lie in `memory` too. */
export function buildPairedKernel({ module, imports }: PairedKernel, memory: WebAssembly.Memory): Kernel {
  const functions = imports.map(([name]) => buildFunction<() => WebAssembly.ImportValue>([], `return ${name};`)());
  const { exports } = new WebAssembly.Instance(new WebAssembly.Module(module), {
    env: { ...Object.fromEntries(functions.entries()), memory },
  });
  const run = exports.run as (...integers: number[]) => void;
  return (start, end, out, value, rate) => run(start, end, out.byteOffset, value.byteOffset, rate.byteOffset);
}
