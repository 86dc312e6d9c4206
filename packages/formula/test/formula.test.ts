import { InputError } from '@partita/diagnostics';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { compile, FormulaContext, isAffine } from '../src/index.ts';
import { compileFormula } from '../src/public.ts';

test.each([
  ['-x^2', -9],
  ['2^x^2', 512],
  ['2**x**2', 512],
  ['x^-1', 1 / 3],
  ['-2^-x', -1 / 8],
  ['12/x/2', 2],
  ['1 - x - 2', -4],
  ['if(2 < x <= 3, 10, 20)', 10],
  ['x > 1 and x < 2 or x == 3', 1],
  ['min(x, 2, 5) + mod(-1, x)', 4],
  ['−x² × 1e−1 ÷ π', -0.9 / Math.PI],
  ['erf(x/6)', 0.5204998778130465],
])('%s is %d at x = 3', (formula, value) => {
  expect(compileFormula(formula, ['x'])(3)).toBeCloseTo(value, 14);
});

test("a user's name wins over a built-in one", () => {
  expect(compileFormula('pi*e + sin + constructor', ['sin', 'constructor'], { pi: 3, e: '2*pi' })(1, 100)).toBe(119);
});

test.each([
  ['1 + kapa', /did you mean 'kappa'/, 4],
  ['2x', /needs its '\*'/, 1],
  ['0,5*x', /decimals take a point/, 1],
  ['sine(x)', /did you mean 'sin'/, 0],
  ['atan2(x)', /takes 2 arguments/, 0],
  ['(x + 1', /ends where '\)'/, 6],
  ['x; process.exit()', /no meaning/, 1],
])('%s is refused with its place', (formula, message, offset) => {
  const fault = expect.objectContaining({ message: expect.stringMatching(message), place: { path: [], offset } });
  expect(() => compileFormula(formula, ['x'], { kappa: 1 })).toThrow(fault);
});

test('parameters may not define themselves', () => {
  expect(() => new FormulaContext({ a: 'b + 1', b: '2*a' })).toThrow(/a -> b -> a/);
});

const SMOOTH = ['sin', 'cos', 'atan', 'tanh', 'asinh', 'erf', '-'];
const POSITIVE = ['log', 'log10', 'log2', 'sqrt', 'cbrt', 'abs', 'acosh'];
const SMALL = ['asin', 'acos', 'atanh', 'tan', 'exp', 'sinh', 'cosh'];
const { formula } = fc.letrec((tie) => {
  const call = (names, wrap) =>
    fc.tuple(fc.constantFrom(...names), tie('formula')).map(([name, a]) => `${name}(${wrap(a)})`);
  const pairs = [
    (a, b) => `(${a} + ${b})`,
    (a, b) => `(${a} - ${b})`,
    (a, b) => `(${a})*(${b})`,
    (a, b) => `(${a})/(2 + sin(${b}))`,
    (a, b) => `(2 + sin(${a}))^cos(${b})`,
    (a, b) => `atan2(${a}, 2 + sin(${b}))`,
    (a, b) => `hypot(${a}, 2 + sin(${b}))`,
    (a, b) => `max(sin(${a}) + 3, cos(${b}))`,
    (a, b) => `if(x > 5, ${a}, ${b})^3`,
  ];
  return {
    formula: fc.oneof(
      { maxDepth: 3 },
      fc.constantFrom('x', 'y', '0.7'),
      call(SMOOTH, (a) => a),
      call(POSITIVE, (a) => `3 + sin(${a})`),
      call(SMALL, (a) => `sin(${a})/2`),
      fc.tuple(fc.constantFrom(...pairs), tie('formula'), tie('formula')).map(([join, a, b]) => join(a, b)),
    ),
  };
});

test('symbolic derivatives agree with differences', () => {
  const point = fc.double({ min: -1, max: 1, noNaN: true });
  const property = fc.property(formula, point, point, (text, x, y) => {
    const f = compileFormula(text, ['x', 'y']);
    const difference = (f(x + 1e-6, y) - f(x - 1e-6, y)) / 2e-6;
    const scale = 1 + Math.abs(difference) + Math.abs(f(x, y));
    expect(Math.abs(f.derivative('x')(x, y) - difference)).toBeLessThan(1e-7 * scale);
  });
  fc.assert(property, { seed: 1, numRuns: 400 });
});

test('a mutated formula is compiled or refused, and nothing else', () => {
  const property = fc.property(
    formula,
    fc.nat(),
    fc.nat(3),
    fc.string({ unit: 'grapheme-ascii', maxLength: 3 }),
    (text, at, cut, noise) => {
      const place = at % text.length;
      try {
        expect(compileFormula(text.slice(0, place) + noise + text.slice(place + cut), ['x', 'y'])(1, 2)).toBeTypeOf(
          'number',
        );
      } catch (error) {
        expect(error).toBeInstanceOf(InputError);
      }
    },
  );
  fc.assert(property, { seed: 2, numRuns: 1000 });
});

test('random() is uniform, fixed by the seed, and different in each entry', () => {
  const draw = (seed, key) => {
    const f = compile(new FormulaContext({}, seed).formula('random()', [key], { space: 1 }), ['@x']);
    return Array.from({ length: 4000 }, (_, i) => f(i / 4000));
  };
  const values = draw(1, 'u');
  for (const bound of [0.1, 0.5, 0.9]) expect(values.filter((v) => v < bound).length / 4000).toBeCloseTo(bound, 1.3);
  expect(draw(1, 'u')).toEqual(values);
  expect(draw(2, 'u')).not.toEqual(values);
  expect(draw(1, 'v')).not.toEqual(values);
});

test.each([
  ['2*u - x/3', true],
  ['if(x > 0, u, 1)', true],
  ['u*u', false],
  ['floor(u)', false],
])('whether %s is affine in u', (text, expected) => {
  expect(isAffine(new FormulaContext().formula(text, [], { variables: ['u', 'x'] }), ['u'])).toBe(expected);
});
