import type { KeyPath } from '@partita/diagnostics';
import type { Formula } from '@partita/formula';
import type { Quadrature } from './elements/quadrature.ts';
import type { Source } from './language/source.ts';

/** The facets between two regions. */
export interface InterfaceIntegral {
  /** The region that the normal points out of. */
  inside: string | number;
  /** The region that the normal points into. */
  outside: string | number;
  /** It may use `inside(f)`, `outside(f)`, `jump(f)` and `average(f)`. */
  integrand: Formula;
}

/** A sum of integrals. */
export interface Integrals {
  /** The integrand on all cells, or one for each of several regions. */
  cells?: Formula | Record<string, Formula>;
  /** An integrand for each of several boundaries. `n` is the outward normal. */
  boundary?: Record<string, Formula>;
  /** Integrals between regions. */
  interfaces?: InterfaceIntegral[];
  /** The integrand on every facet between two cells. */
  facets?: Formula;
  /** The polynomial degree to integrate exactly, or `vertex`, which lumps P1 mass terms. Default: what the integrand needs. */
  quadrature?: number | 'vertex';
}

export type Domain =
  | {
      readonly kind: 'cells';
      readonly regions?: readonly string[] /** Keeps only the cells with a vertex on this boundary. */;
      readonly touching?: string;
    }
  | {
      readonly kind: 'boundary';
      readonly name: string;
      readonly except?: readonly string[] /** Keeps only the facets beside these regions. */;
      readonly regions?: readonly string[];
    }
  | { readonly kind: 'interface'; readonly inside: string; readonly outside: string }
  | { readonly kind: 'facets' };

/** One integral, with the entry of the model that it comes from. */
export interface Integral extends Source {
  /** Default: all cells. */
  readonly over?: Domain;
  readonly quadrature?: Quadrature;
}

/** An integrand on all cells, the keys of a model, or single integrals. */
export type Form = string | Integrals | readonly Integral[];

/** The integrals of the entry at `path`. */
export function readIntegrals(form: Form, path: KeyPath = []): readonly Integral[] {
  if (typeof form === 'string') return [{ formula: form, path }];
  if (Array.isArray(form)) return form;
  const { cells = {}, boundary = {}, interfaces = [], facets, quadrature } = form as Integrals;
  const integral = (over: Domain, formula: Formula, ...keys: KeyPath): Integral => ({
    over,
    formula,
    path: [...path, ...keys],
    quadrature,
  });
  return [
    ...(typeof cells === 'object'
      ? Object.entries(cells).map(([region, formula]) =>
          integral({ kind: 'cells', regions: [region] }, formula, 'cells', region),
        )
      : [integral({ kind: 'cells' }, cells, 'cells')]),
    ...Object.entries(boundary).map(([name, formula]) =>
      integral({ kind: 'boundary', name }, formula, 'boundary', name),
    ),
    ...interfaces.map(({ inside, outside, integrand }, i) =>
      integral(
        { kind: 'interface', inside: String(inside), outside: String(outside) },
        integrand,
        'interfaces',
        i,
        'integrand',
      ),
    ),
    ...(facets === undefined ? [] : [integral({ kind: 'facets' }, facets, 'facets')]),
  ];
}
