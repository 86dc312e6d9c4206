import fc from 'fast-check';
import { expect, test } from 'vitest';
import { findEntry } from '../src/index.ts';
import { fromTriplets, InputError, type Matrix, readMatrixMarket, solve, writeMatrixMarket } from '../src/public.ts';

const file = (kind, ...lines) => [`%%MatrixMarket matrix ${kind}`, ...lines, ''].join('\n');

function dense(matrix, values = matrix.values) {
  return Array.from({ length: matrix.rowCount }, (_, row) =>
    Array.from({ length: matrix.columnCount }, (_, column) => values[findEntry(matrix, row, column)] ?? 0),
  );
}

const SAMPLES = [
  [
    file('coordinate real general', '% note', '2 3 3', '2 1 -1.5e0', '1 3 2D1', '2 1 +.5'),
    [
      [0, 0, 20],
      [-1, 0, 0],
    ],
  ],
  [
    file('coordinate integer symmetric', '2 2 2', '1 1 4', '2 1 7'),
    [
      [4, 7],
      [7, 0],
    ],
  ],
  [
    file('coordinate pattern symmetric', '2 2 1', '1 2'),
    [
      [0, 1],
      [1, 0],
    ],
  ],
  [
    file('coordinate real skew-symmetric', '2 2 1', '2 1 3'),
    [
      [0, -3],
      [3, 0],
    ],
  ],
  [
    file('coordinate complex hermitian', '2 2 2', '1 1 1 0', '2 1 2 3'),
    [
      [1, 2],
      [2, 0],
    ],
    [
      [0, -3],
      [3, 0],
    ],
  ],
  [
    file('array real general', '2 2', '1', '2', '3', '4'),
    [
      [1, 3],
      [2, 4],
    ],
  ],
  [
    file('array complex symmetric', '2 2', '1 5', '2 6', '3 7'),
    [
      [1, 2],
      [2, 3],
    ],
    [
      [5, 6],
      [6, 7],
    ],
  ],
  [
    file('array real skew-symmetric', '3 3', '1', '2', '3'),
    [
      [0, -1, -2],
      [1, 0, -3],
      [2, 3, 0],
    ],
  ],
];

test.each(SAMPLES)('reads %j, also as Windows saves it', (text, real, imaginary = undefined) => {
  for (const saved of [
    text,
    Buffer.from(`\ufeff${text}`, 'utf16le'),
    `\ufeff${text.toUpperCase().replaceAll(' ', '\t').replaceAll('\n', ' \r\n\r\n')}`,
  ]) {
    const matrix = readMatrixMarket(saved);
    expect(dense(matrix)).toEqual(real);
    expect(matrix.imaginary && dense(matrix, matrix.imaginary)).toEqual(imaginary);
  }
});

test.each([
  ['', /a.mtx:1: .*starts with/],
  [file('coordinate reel general'), /a.mtx:1: .*did you mean 'real'/],
  [file('coordinate real general', '2 2'), /a.mtx:2: .*rows, columns and entries/],
  [file('coordinate real general', '2 2 1', '0 1 5'), /a.mtx:3: the row must be .* from 1 to 2/],
  [file('coordinate real general', '2 2 1', '1 1 1,5'), /a.mtx:3: '1,5' is not a finite number/],
  [file('coordinate real general', '2 2 1', '1 1 1 2'), /a.mtx:3: .*has 3 numbers, but this line has 4/],
  [file('coordinate real general', '2 2 2', '1 1 1'), /ends after 1 of its 2 entries/],
  [file('coordinate real general', '2 2 1', '1 1 1', '2 2 1'), /a.mtx:4: .*more than the 1 entries/],
  [file('coordinate real symmetric', '2 2 2', '2 1 1', '1 2 1'), /a.mtx:4: .*entries in both/],
  [file('coordinate real symmetric', '2 3 0'), /must be square/],
  [file('coordinate real skew-symmetric', '2 2 1', '1 1 1'), /diagonal entry/],
])('refuses %j', (text, message) => {
  expect(() => readMatrixMarket(text, 'a.mtx')).toThrow(message);
});

test('writes what it reads back to the bit', () => {
  const number = fc.double({ noNaN: true, min: -1e300, max: 1e300 });
  fc.assert(
    fc.property(fc.array(fc.tuple(fc.nat(4), fc.nat(2), number)), fc.boolean(), (entries, isComplex) => {
      const [rows, columns, values] = [0, 1, 2].map((part) => entries.map((entry) => entry[part]));
      const real = fromTriplets(5, 3, { rows, columns, values });
      const matrix = isComplex ? { ...real, imaginary: real.values.toReversed() } : real;
      expect(readMatrixMarket(writeMatrixMarket(matrix))).toEqual(matrix);
    }),
    { seed: 1 },
  );
});

test('a system goes from text to text', () => {
  const matrix = readMatrixMarket(file('coordinate real general', '2 2 3', '1 1 2', '1 2 2', '2 2 4'));
  const rhs = readMatrixMarket(file('coordinate real general', '2 1 1', '2 1 8'));
  expect(writeMatrixMarket(solve(matrix, rhs).x)).toBe(file('array real general', '2 1', '-2', '2'));
});

test('a damaged file gives a valid matrix or an error with its line', () => {
  const edit = fc.tuple(fc.nat(), fc.nat(3), fc.constantFrom('', ' ', '\n', '%', '-', '.', 'e', '0', '9', 'x', '\0'));
  fc.assert(
    fc.property(fc.constantFrom(...SAMPLES), fc.array(edit, { minLength: 1, maxLength: 3 }), ([sample], edits) => {
      const text = edits.reduce((whole, [back, cut, put]) => {
        const at = whole.length - (back % whole.length);
        return whole.slice(0, at) + put + whole.slice(at + cut);
      }, sample);
      let matrix: Matrix;
      try {
        matrix = readMatrixMarket(text, 'a.mtx');
      } catch (error) {
        return error instanceof InputError && error.place.line >= 1;
      }
      return dense(readMatrixMarket(writeMatrixMarket(matrix))).join() === dense(matrix).join();
    }),
    { seed: 1, numRuns: 1000 },
  );
});
