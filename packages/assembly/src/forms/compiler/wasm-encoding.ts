// As much of the binary format of WebAssembly as one function on a shared memory needs.

export type Bytes = number[];

/** LEB128. */
export function unsigned(value: number): Bytes {
  return value < 0x80 ? [value] : [(value & 0x7f) | 0x80, ...unsigned(value >>> 7)];
}

export function signed(value: number): Bytes {
  return value >= -0x40 && value < 0x40 ? [value & 0x7f] : [(value & 0x7f) | 0x80, ...signed(value >> 7)];
}

const TYPE = { i32: 0x7f, f64: 0x7c, v128: 0x7b };

// biome-ignore format: a table
export const OP = {
  block: 0x02, loop: 0x03, if: 0x04, end: 0x0b, br: 0x0c, brIf: 0x0d, call: 0x10, select: 0x1b, noResult: 0x40,
  get: 0x20, set: 0x21, tee: 0x22, loadInt: 0x28, loadFloat: 0x2b, loadByte: 0x2d, storeFloat: 0x39,
  int: 0x41, less: 0x48, notLess: 0x4e, '+': 0x6a, '-': 0x6b, '*': 0x6c, '/': 0x6d, '|': 0x72, shift: 0x74, addFloat: 0xa0,
} as const;

// biome-ignore format: a table
const PAIR_OP = {
  loadBoth: 0x0a, constant: 0x0c, both: 0x14, extract: 0x21, replace: 0x22, loadLane: 0x57, loadFirst: 0x5d,
  '===': 0x47, '!==': 0x48, '<': 0x49, '>': 0x4a, '<=': 0x4b, '>=': 0x4c, '&&': 0x4e, '||': 0x50, select: 0x52,
  'Math.ceil': 0x74, 'Math.floor': 0x75, 'Math.abs': 0xec, negate: 0xed, 'Math.sqrt': 0xef,
  '+': 0xf0, '-': 0xf1, '*': 0xf2, '/': 0xf3, 'Math.min': 0xf4, 'Math.max': 0xf5,
} as const;

export type PairOp = keyof typeof PAIR_OP;

/** The instructions on pairs of numbers. */
export const PAIR = Object.fromEntries(
  Object.entries(PAIR_OP).map(([name, code]) => [name, [0xfd, ...unsigned(code)]]),
) as Readonly<Record<PairOp, Bytes>>;

export interface WasmFunction {
  /** The numbers of its parameters, which are integers, and of its further variables: integers, then pairs. */
  readonly counts: { readonly parameters: number; readonly integers: number; readonly pairs: number };
  /** The numbers of operands of the functions that it calls. It imports them as `env.0`, `env.1` and so on. */
  readonly arities: readonly number[];
  readonly body: Bytes;
}

const sized = (bytes: Bytes): Bytes => unsigned(bytes.length).concat(bytes);
const list = (items: readonly Bytes[]): Bytes => unsigned(items.length).concat(...items);
const text = (name: string): Bytes => sized(Array.from(name, (letter) => letter.charCodeAt(0)));
const section = (id: number, items: readonly Bytes[]): Bytes => [id].concat(sized(list(items)));

/** A module that exports the function as `run`, and works on the shared memory `env.memory`. */
export function encodeModule({ counts, arities, body }: WasmFunction): Uint8Array<ArrayBuffer> {
  const signature = (count: number, type: number, results: Bytes): Bytes => [
    0x60,
    ...sized(Array(count).fill(type)),
    ...sized(results),
  ];
  const own = unsigned(arities.length);
  const variables = list([
    [...unsigned(counts.integers), TYPE.i32],
    [...unsigned(counts.pairs), TYPE.v128],
  ]);
  const memory = [...text('env'), ...text('memory'), 2, 3, 1, ...unsigned(65536)];
  return new Uint8Array(
    [0, 0x61, 0x73, 0x6d, 1, 0, 0, 0].concat(
      section(1, [
        ...arities.map((n) => signature(n, TYPE.f64, [TYPE.f64])),
        signature(counts.parameters, TYPE.i32, []),
      ]),
      section(2, [memory, ...arities.map((_, i) => [...text('env'), ...text(String(i)), 0, ...unsigned(i)])]),
      section(3, [own]),
      section(7, [[...text('run'), 0, ...own]]),
      section(10, [sized(variables.concat(body, OP.end))]),
    ),
  );
}
