import type { Model } from '../model.ts';

/** All that a run's results depend on. */
export interface Identity {
  readonly model: Model;
  /** A checksum of each thing that was read from outside the model, by the words that name it. */
  readonly inputs: Readonly<Record<string, string>>;
}

/** Entries that have no say in the results. */
const INCIDENTAL = ['$schema', 'version', 'output.checkpoints', 'time.maxSteps'];
/** The order of their entries is that of the unknowns, of the columns, or of precedence. */
const ORDERED = ['fields', 'boundary', 'regions', 'probes', 'quantities'];
const LONGEST_VALUE = 60;

type Entries = Record<string, unknown>;

function isNested(value: unknown): value is Entries {
  return typeof value === 'object' && value !== null;
}

function shown(value: unknown): string {
  const text = typeof value === 'string' ? value : (JSON.stringify(value) ?? 'not given');
  return text.length > LONGEST_VALUE ? `${text.slice(0, LONGEST_VALUE)}...` : text;
}

function changes(before: unknown, now: unknown, path: string[], ignored: readonly string[]): string[] {
  const name = path.join('.');
  if (before === now || ignored.includes(name)) return [];
  const [old, fresh] = name === 'output' ? [before ?? {}, now ?? {}] : [before, now];
  if (!isNested(old) || !isNested(fresh)) return [`${name} was ${shown(before)} and is now ${shown(now)}`];
  const [oldKeys, keys] = [old, fresh].map((entries) =>
    Object.keys(entries).filter((key) => entries[key] !== undefined),
  );
  const found = [...new Set([...oldKeys, ...keys])].flatMap((key) =>
    changes(old[key], fresh[key], [...path, key], ignored),
  );
  const isShuffled = ORDERED.includes(path[path.length - 1]) && oldKeys.some((key, i) => key !== keys[i]);
  return found.length === 0 && isShuffled ? [`the order of ${name} has changed`] : found;
}

/** How `now` differs from `before`, in words, apart from the entries named in `ignored`. */
export function differences(before: Identity, now: Identity, ...ignored: string[]): string[] {
  const inModel = changes(before.model, now.model, [], [...INCIDENTAL, ...ignored]);
  if (inModel.length > 0) return inModel;
  const changed = Object.keys(now.inputs).filter((name) => before.inputs[name] !== now.inputs[name]);
  return changed.map((name) => `${name} has changed`);
}

function wordsIn(value: unknown): string[] {
  if (isNested(value)) return Object.values(value).flatMap(wordsIn);
  return typeof value === 'string' ? (value.match(/[\p{L}_][\p{L}\p{N}_]*/gu) ?? []) : [];
}

/** The parameters that the formulas within `value` name, directly or through other parameters. */
function parametersIn(value: unknown, parameters: Entries): Set<string> {
  const words = new Set(wordsIn(value));
  for (const word of words) for (const further of wordsIn(parameters[word])) words.add(further);
  return new Set(Object.keys(parameters).filter((name) => words.has(name)));
}

/** As `differences`, but `time.end` may change, and so may the parameters that serve nothing else. */
export function differencesBesidesEnd(before: Identity, now: Identity): string[] {
  const { parameters = {}, title: _, time, ...rest } = now.model;
  const { end, ...stepping } = time ?? {};
  const needed = parametersIn([rest, stepping], parameters);
  const free = [...parametersIn(end, parameters)].filter((name) => !needed.has(name));
  return differences(before, now, 'time.end', ...free.map((name) => `parameters.${name}`));
}
