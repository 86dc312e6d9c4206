/** A figure, or the finding that a run blows up. */
export type Value = number | 'unstable';

/** When a computed figure meets a published one. A bound means that the published figure is only a limit. */
export type Tolerance =
  | { readonly absolute: number }
  | { readonly relative: number }
  | { readonly above: number }
  | { readonly bound: 'at most' | 'at least' }
  | { readonly between: readonly [least: number, most: number] };

/**
 * `coarse` takes milliseconds and runs with the tests, `full` takes up to some seconds and runs by default, and `long`
 * runs only on request.
 */
export type Cost = (typeof COSTS)[number];
export const COSTS = ['coarse', 'full', 'long'] as const;

/** One value, or several by name. */
export type Findings = Value | Readonly<Record<string, Value>>;

/** One computation, on one thread. Entries that hold the same object share one run, also across tables. */
export interface Experiment {
  readonly cost: Cost;
  run(): Findings | Promise<Findings>;
}

export interface Entry {
  /** What tells this entry from the others of its table, such as `{ method: 'PR', n: 20 }`. */
  readonly labels: Readonly<Record<string, string | number>>;
  readonly published: Value;
  /** In place of the table's. */
  readonly tolerance?: Tolerance;
  /** Why the published value is not expected to be met. Such an entry is listed with both values, and is no miss. */
  readonly deviation?: string;
  /** Absent if the entry is out of reach, and only listed. */
  readonly experiment?: Experiment;
  /** Which of the experiment's findings this is, if it has several. */
  readonly finding?: string;
}

export interface Table {
  /** As its source calls it, such as `Table III`. */
  readonly name: string;
  /** What the figures are. */
  readonly quantity: string;
  readonly tolerance: Tolerance;
  readonly entries: readonly Entry[];
}

/** A paper or a benchmark. Building one computes nothing. */
export interface Reference {
  readonly citation: string;
  readonly tables: readonly Table[];
}

/** The values of a table typed as text, by rows, with `*` for instability. */
export function figures(text: string): Value[][] {
  return text
    .trim()
    .split('\n')
    .map((row) => Array.from(row.matchAll(/\S+/g), ([cell]) => (cell === '*' ? 'unstable' : Number(cell))));
}

export function meets(computed: Value, published: Value, tolerance: Tolerance): boolean {
  if (computed === 'unstable' || published === 'unstable') return computed === published;
  if ('between' in tolerance) return computed >= tolerance.between[0] && computed <= tolerance.between[1];
  if ('above' in tolerance) return computed <= published + tolerance.above;
  if ('bound' in tolerance) return tolerance.bound === 'at most' ? computed <= published : computed >= published;
  const allowed = 'absolute' in tolerance ? tolerance.absolute : tolerance.relative * Math.abs(published);
  return Math.abs(computed - published) <= allowed;
}
