import { InputError } from '@partita/diagnostics';
import type { Command } from '../protocol.ts';

const MOST_POINTS = 1000;

const isText = (value: unknown): boolean => typeof value === 'string';
const isPoint = (value: unknown): boolean => Array.isArray(value) && value.length <= 3 && value.every(Number.isFinite);
const WITH_TEXT = { text: (value: unknown) => value === undefined || isText(value) };

const SHAPES: Record<Command['kind'], Record<string, (value: unknown) => boolean>> = {
  play: {},
  pause: {},
  step: {},
  restart: {},
  set: { name: isText, value: Number.isFinite },
  apply: WITH_TEXT,
  save: WITH_TEXT,
  paint: {
    field: isText,
    value: Number.isFinite,
    radius: (value) => Number.isFinite(value) && Number(value) > 0,
    points: (value) => Array.isArray(value) && value.length <= MOST_POINTS && value.every(isPoint),
  },
};

export function parseCommand(body: string): Command {
  let command: Record<string, unknown> | null;
  try {
    command = JSON.parse(body);
  } catch {
    throw new InputError('the command is not JSON');
  }
  const shape = Object.entries(SHAPES).find(([kind]) => kind === command?.kind)?.[1];
  if (!shape) throw new InputError('there is no such command');
  for (const [key, isValid] of Object.entries(shape)) {
    if (!isValid(command?.[key])) throw new InputError(`the command needs a valid '${key}'`);
  }
  return command as Command;
}
