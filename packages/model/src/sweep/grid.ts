import { InputError, locating, unknownName } from '@partita/diagnostics';
import type { Formula } from '@partita/formula';
import { applyOverride } from '../input/overrides.ts';
import type { Model } from '../model.ts';
import { formulasOf } from '../session.ts';

/** The values of each varied entry: a list, or text such as `0.1:0.2:5` (from, to, count) or `1,2,4`. */
export type Variations = Record<string, string | readonly Formula[]>;

export interface GridPoint {
  readonly values: Record<string, Formula>;
  readonly model: Model;
}

const MOST_CASES = 1000;

/** The comma of `min(a, b)` separates no values. */
function splitOutsideBrackets(text: string, separator: string): string[] {
  const words = [''];
  let depth = 0;
  for (const character of text) {
    if (character === '(') depth++;
    if (character === ')') depth--;
    if (character === separator && depth <= 0) words.push('');
    else words[words.length - 1] += character;
  }
  return words.map((word) => word.trim());
}

function valuesOf(given: Variations[string], model: Model): readonly Formula[] {
  if (typeof given !== 'string') return given;
  const words = splitOutsideBrackets(given, given.includes(':') ? ':' : ',');
  if (!given.includes(':'))
    return words.filter(Boolean).map((word) => (Number.isFinite(Number(word)) ? Number(word) : word));
  if (words.length !== 3) throw new InputError('write a range as FROM:TO:COUNT, or a list as A,B,C');
  const formulas = formulasOf(model);
  const [from, to] = words.slice(0, 2).map((word) => formulas.number(word, []));
  const count = formulas.integer(words[2], []);
  if (count > MOST_CASES) throw new InputError(`a sweep has at most ${MOST_CASES} cases`);
  return Array.from({ length: count }, (_, i) =>
    Number((from + (i * (to - from)) / Math.max(1, count - 1)).toPrecision(14)),
  );
}

/** A bare name is a parameter, or `seed`; any other entry is named by its path, as in `time.step`. */
function pathOf(name: string, model: Model): string[] {
  const parameters = Object.keys(model.parameters ?? {});
  if (parameters.includes(name)) return ['parameters', name];
  if (name === 'seed' || name.includes('.')) return name.split('.');
  throw new InputError(unknownName('parameter', name, parameters));
}

/** All combinations, with the last entry varying fastest, and the number of its values. */
export function gridOf(model: Model, variations: Variations): { points: GridPoint[]; columns: number } {
  const axes = Object.entries(variations).map(([name, given]) => {
    const origin = `--vary ${name}=${given}`;
    return locating({ file: origin }, () => {
      const values = valuesOf(given, model);
      if (values.length === 0) throw new InputError('there are no values');
      return { name, values, path: pathOf(name, model), origin };
    });
  });
  if (axes.length === 0) throw new InputError('a sweep needs something to vary, as in --vary a=0.1:0.2:5');
  const count = axes.reduce((total, { values }) => total * values.length, 1);
  if (count > MOST_CASES) throw new InputError(`this sweep has ${count} cases, but the limit is ${MOST_CASES}`);
  const points = axes.reduce<GridPoint[]>(
    (earlier, { name, values, path, origin }) =>
      earlier.flatMap((point) =>
        values.map((value) => ({
          values: { ...point.values, [name]: value },
          model: applyOverride(point.model, { path, value, origin }) as Model,
        })),
      ),
    [{ values: {}, model }],
  );
  return { points, columns: axes.length > 1 ? axes[axes.length - 1].values.length : Math.ceil(Math.sqrt(count)) };
}
