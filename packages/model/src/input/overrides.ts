import { InputError, type KeyPath, type Place } from '@partita/diagnostics';
import { parse } from 'yaml';

/** A change to one entry of a model, from text such as `time.step=1/800`. */
export interface Override {
  readonly path: KeyPath;
  /** Undefined removes the entry. */
  readonly value: unknown;
  /** What errors show in place of a file's name. */
  readonly origin: string;
}

type Container = Record<string | number, unknown>;

/** Keys that exclude each other, so that setting one removes the other. */
function rivalOf(path: KeyPath): string | undefined {
  const rivals = path.at(-2) === 'domain' ? ['size', 'divisions'] : path.at(-3) === 'boundary' ? ['value', 'flux'] : [];
  const key = String(path.at(-1));
  return rivals.includes(key) ? rivals.find((rival) => rival !== key) : undefined;
}

export function parseOverride(text: string): Override {
  const origin = `--set ${text}`;
  const [, keys, source] = /^([^=]+)=(.*)$/s.exec(text) ?? [];
  const path = keys
    ?.trim()
    .replace(/\[(\d+)\]/g, '.$1')
    .split('.');
  if (!path || path.includes('')) throw new InputError('write it as path.to.key=VALUE', { file: origin });
  try {
    return { path, value: parse(source, { prettyErrors: false, logLevel: 'error' }) ?? undefined, origin };
  } catch (error) {
    throw new InputError(`the value cannot be read: ${(error as Error).message}`, { file: origin });
  }
}

/** A copy of `model` with the change made. Entries that YAML aliases share are not changed through each other. */
export function applyOverride(model: unknown, { path, value, origin }: Override): unknown {
  const change = (node: unknown, depth: number): unknown => {
    if (depth === path.length) return value;
    const key = path[depth];
    const refuse = (reason: string): never => {
      throw new InputError(reason, { file: origin, path: path.slice(0, depth) });
    };
    if (Array.isArray(node)) {
      if (!/^\d+$/.test(String(key)) || Number(key) >= node.length)
        refuse(`this list has entries 0 to ${node.length - 1}`);
      return node.with(Number(key), change(node[Number(key)], depth + 1));
    }
    if (node !== undefined && typeof node !== 'object') refuse(`this is a single value, with no key '${key}'`);
    const entries = (node ?? {}) as Container;
    const changed = { ...entries, [key]: change(Object.hasOwn(entries, key) ? entries[key] : undefined, depth + 1) };
    if (changed[key] === undefined) delete changed[key];
    const rival = depth === path.length - 1 && value !== undefined && rivalOf(path);
    if (rival) delete changed[rival];
    return changed;
  };
  return change(model, 0);
}

/** The last override that set the entry at `place`, or made it. */
export function overrideAt({ path, atKey }: Place, overrides: readonly Override[]): Override | undefined {
  return overrides.findLast(
    (override) =>
      path !== undefined &&
      (path.length >= override.path.length || (atKey && path.length > 0)) &&
      override.path.slice(0, path.length).every((key, i) => String(key) === String(path[i])),
  );
}
