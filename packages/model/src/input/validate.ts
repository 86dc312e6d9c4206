// Checks the shape of a model. A general validator lists the faults of every branch of a union; a user wants the one
// fault in the branch that they meant, with the nearest valid name.
import { InputError, type KeyPath, unknownName } from '@partita/diagnostics';
import { SCHEMA_TEXT } from '../../generated/schema.ts';
import type { Model } from '../model.ts';
import { admitsType, alternativesOf, choicesOf, type Schema, typeOf } from './schema.ts';

const MODEL_VERSION = 1;
const DEEPEST = 64;

const TYPE_NAMES: Readonly<Record<string, string>> = {
  number: 'a number',
  string: 'text',
  boolean: 'true or false',
  array: 'a list',
  object: 'a map of keys',
  null: 'empty',
};

type Entries = Readonly<Record<string, unknown>>;

let modelSchema: Schema | undefined;

function alternatives(schema: Schema): Schema[] {
  return alternativesOf(schema, modelSchema as Schema);
}

function oneOf(names: readonly string[]): string {
  const distinct = [...new Set(names)];
  return distinct.length > 1 ? `${distinct.slice(0, -1).join(', ')} or ${distinct.at(-1)}` : distinct[0];
}

function keysOf(value: Entries): string[] {
  return Object.keys(value).filter((key) => value[key] !== undefined);
}

function knows(option: Schema, key: string): boolean {
  return Object.hasOwn(option.properties ?? {}, key);
}

function refuseType(value: unknown, options: readonly Schema[], path: KeyPath): never {
  const wanted = options.flatMap((option) => {
    const choices = choicesOf(option);
    if (choices) return choices.map((choice) => `'${choice}'`);
    if (option.required?.length === 1) return [`{ ${option.required[0]}: ... }`];
    const types = [option.type ?? []].flat();
    return types.map((type) => (type === 'string' && types.includes('number') ? 'a formula' : TYPE_NAMES[type]));
  });
  const given = typeof value === 'string' ? `'${value}'` : (TYPE_NAMES[typeOf(value)] ?? `a ${typeof value}`);
  throw new InputError(`must be ${oneOf(wanted)}, but is ${given}`, { path });
}

function refuseChoice(value: unknown, choices: readonly unknown[], path: KeyPath): never {
  throw new InputError(unknownName('choice', String(value), choices.map(String)), { path });
}

/** Keeps the options that agree with the keys which tell them apart, such as `shape`. */
function narrow(value: Entries, options: readonly Schema[], path: KeyPath): readonly Schema[] {
  return keysOf(value).reduce((remaining, key) => {
    const choices = remaining.map(({ properties = {} }) =>
      Object.hasOwn(properties, key) ? choicesOf(properties[key]) : undefined,
    );
    const lists = choices.filter((list) => list !== undefined);
    if (!lists.some((list) => list.length === 1) || lists.length < remaining.filter((o) => knows(o, key)).length)
      return remaining;
    const agreeing = remaining.filter((_, i) => choices[i]?.includes(value[key]));
    return agreeing.length > 0 ? agreeing : refuseChoice(value[key], lists.flat(), [...path, key]);
  }, options);
}

function likeness(value: Entries, option: Schema): number {
  const keys = keysOf(value);
  const missing = (option.required ?? []).filter((key) => !keys.includes(key));
  return keys.filter((key) => knows(option, key)).length - missing.length / 2;
}

function checkMap(value: Entries, option: Schema, rivals: readonly Schema[], path: KeyPath): void {
  const { properties = {}, required = [], additionalProperties: others = true } = option;
  const keys = keysOf(value);
  const unknown = others === false ? keys.find((key) => !knows(option, key)) : undefined;
  const equals = rivals.filter((rival) => likeness(value, rival) === likeness(value, option));
  if (unknown !== undefined) {
    const place = { path: [...path, unknown], atKey: true };
    const rival = rivals.find((other) => knows(other, unknown));
    const conflict = rival && keys.find((key) => knows(option, key) && !knows(rival, key));
    if (conflict) throw new InputError(`'${unknown}' does not go with '${conflict}'`, place);
    const valid = equals.flatMap((equal) => Object.keys(equal.properties ?? {})).filter((key) => key !== '$schema');
    throw new InputError(
      unknownName(
        'key',
        unknown,
        valid.filter((key) => key !== unknown),
      ),
      place,
    );
  }
  if (required.some((key) => !keys.includes(key))) {
    const wanted = equals.flatMap((equal) => equal.required?.find((key) => !keys.includes(key)) ?? []);
    throw new InputError(`needs the key ${oneOf(wanted.map((key) => `'${key}'`))}`, { path, atKey: true });
  }
  for (const key of keys) {
    const schema = knows(option, key) ? properties[key] : others;
    if (typeof schema === 'object') check(value[key], schema, [...path, key]);
  }
}

function checkList(value: readonly unknown[], option: Schema, path: KeyPath): void {
  const { items = {}, minItems = 0, maxItems = Number.POSITIVE_INFINITY } = option;
  if (value.length < minItems || value.length > maxItems) {
    const count =
      minItems === maxItems ? minItems : value.length < minItems ? `at least ${minItems}` : `at most ${maxItems}`;
    throw new InputError(`needs ${count} entries, but has ${value.length}`, { path });
  }
  for (const [i, entry] of value.entries()) check(entry, Array.isArray(items) ? (items[i] ?? {}) : items, [...path, i]);
}

/** Succeeds if any attempt does, and otherwise throws the first one's error. */
function anyPasses(options: readonly Schema[], attempt: (option: Schema) => void): void {
  const errors: unknown[] = [];
  for (const option of options) {
    try {
      attempt(option);
      return;
    } catch (error) {
      errors.push(error);
    }
  }
  throw errors[0];
}

function check(value: unknown, schema: Schema, path: KeyPath): void {
  if (path.length > DEEPEST)
    throw new InputError(`the model is nested more than ${DEEPEST} levels deep`, { path: path.slice(0, 4) });
  const all = alternatives(schema);
  const options = all.filter((option) => admitsType(option, value));
  if (options.length === 0) refuseType(value, all, path);
  if (Array.isArray(value)) {
    anyPasses(options, (option) => checkList(value, option, path));
  } else if (typeOf(value) === 'object') {
    const entries = value as Entries;
    const ranked = narrow(entries, options, path).toSorted((a, b) => likeness(entries, b) - likeness(entries, a));
    anyPasses(ranked, (option) => checkMap(entries, option, ranked, path));
  } else if (options.every((option) => choicesOf(option)?.includes(value) === false)) {
    refuseChoice(
      value,
      options.flatMap((option) => choicesOf(option) ?? []),
      path,
    );
  }
}

/** Throws an `InputError` unless `model` has the keys and the kinds of value that its type allows. */
export function validate(model: unknown): asserts model is Model {
  if (typeOf(model) !== 'object')
    throw new InputError("this is not a model, which has keys such as 'domain' and 'fields'");
  const { version = MODEL_VERSION } = model as Entries;
  if (version !== MODEL_VERSION) {
    const reason = `this Partita reads models of version ${MODEL_VERSION}; a later version needs a later Partita`;
    throw new InputError(reason, { path: ['version'] });
  }
  modelSchema ??= JSON.parse(SCHEMA_TEXT) as Schema;
  check(model, modelSchema, []);
}
