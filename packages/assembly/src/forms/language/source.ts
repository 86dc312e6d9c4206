import { InputError, type KeyPath } from '@partita/diagnostics';
import type { Expression } from '@partita/formula';

/** A number, a formula of any shape, or a list of them for a vector or for the rows of a matrix. */
export type TensorFormula = number | string | readonly TensorFormula[];

/** The same, or scalar formulas that are already bound. Their variables are the names of fields. */
export type SourceFormula = number | string | Expression | readonly SourceFormula[];

/** A formula with the entry of the model that its errors point at. */
export interface Source {
  readonly formula: SourceFormula;
  readonly path: KeyPath;
  /** The shape that it must have: `[]` for a scalar, `[2]` for a plane vector. A plain zero fits any. */
  readonly shape?: readonly number[];
  /**
   * Marks the formula as a physics' own text, and gives names that only it sees. The user's parameters cannot shadow
   * anything in such a text, and the user's formulas cannot see its names.
   */
  readonly where?: Readonly<Record<string, Definition>>;
}

/** One formula, or one for each of several regions, of which the first that applies holds. */
export type Definition = Source | readonly (Source & { readonly region?: string })[];

/** Reads a formula, or one for each region by name. Of overlapping regions the last holds; `default` covers the rest. */
export function readDefinition(
  entry: TensorFormula | Readonly<Record<string, TensorFormula>>,
  path: KeyPath,
  shape?: readonly number[],
): Definition {
  if (typeof entry !== 'object' || Array.isArray(entry)) return { formula: entry as TensorFormula, path, shape };
  if (Object.keys(entry).length === 0) throw new InputError('needs a value for at least one region', { path });
  const variants = Object.entries(entry).map(([name, formula]) => ({
    region: name === 'default' ? undefined : name,
    formula,
    path: [...path, name],
    shape,
  }));
  return variants.reverse().sort((a, b) => Number(a.region === undefined) - Number(b.region === undefined));
}

/** The entry that holds a definition. */
export function pathOf(definition: Definition): KeyPath {
  return 'formula' in definition ? definition.path : definition[0].path.slice(0, -1);
}

/** A definition as one formula. */
export function asSource(definition: Definition): Source {
  return 'formula' in definition ? definition : { formula: 'f', where: { f: definition }, path: pathOf(definition) };
}
