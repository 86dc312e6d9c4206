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
