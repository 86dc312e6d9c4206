import type { Measures } from '@partita/physics';
import type { ProbeValues } from '../summary.ts';

/** The numbers recorded at one time. */
export interface Reading extends Measures {
  readonly time: number;
  readonly probes: ProbeValues;
}

/** The columns of `history.csv`, with their values. */
export function historyColumns({
  time,
  fields,
  probes,
  quantities,
}: Reading): [name: string, value: number | undefined][] {
  const columns: [string, number | undefined][] = [['time', time]];
  for (const [name, { min, max, integral, error }] of Object.entries(fields)) {
    columns.push([`${name}.min`, min], [`${name}.max`, max], [`${name}.integral`, integral]);
    if (error) columns.push([`${name}.error.l2`, error.l2], [`${name}.error.max`, error.max]);
  }
  for (const [probe, values] of Object.entries(probes)) {
    for (const [name, value] of Object.entries(values)) {
      if (!Array.isArray(value)) columns.push([`${probe}.${name}`, value ?? undefined]);
      else for (const [k, component] of value.entries()) columns.push([`${probe}.${name}.${'xyz'[k] ?? k}`, component]);
    }
  }
  return [...columns, ...Object.entries(quantities)];
}

/** How many bytes of `history.csv` hold its header and the whole rows before `time`; 0 if there is no such row. */
export function rowsBefore(history: Buffer, time: number): number {
  const text = history.toString('latin1');
  // A name in quotes may hold line ends.
  const header = /^(?:"[^"]*"|[^"\n])*\n/.exec(text)?.[0].length ?? text.length;
  for (let end = text.lastIndexOf('\n') + 1; end > header; ) {
    const start = text.lastIndexOf('\n', end - 2) + 1;
    if (Number.parseFloat(text.slice(start, end)) < time) return end;
    end = start;
  }
  return 0;
}
