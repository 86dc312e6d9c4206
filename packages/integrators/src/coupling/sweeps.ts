// Controls the splitting error by iteration (Axelsson and Neytcheva, 2011, section 2.4).
import { formatNumber, NumericalError } from '@partita/diagnostics';
import { largestIn } from '../march/field-scales.ts';
import { Anderson } from './anderson.ts';
import type { Manner } from './exchange.ts';
import type { CouplingOptions } from './options.ts';
import type { SharedField } from './participant.ts';
import type { Seat } from './seat.ts';

/** Changes below this share of a participant's largest field are the noise of its solver, in any of its fields. */
const NOISE = 1e-12;
/** Sweeps that gain less than this may still be many of their changes away from the solution. */
const SLOWEST_CONTRACTION = 0.95;

/** The states of a group as one vector. */
class Iterate {
  readonly size: number = 0;
  /** For each seat, all its fields, and those whose change counts. A pressure that nobody reads follows the velocity. */
  private readonly members: { state: Float64Array; offset: number; all: SharedField[]; watched: SharedField[] }[];

  constructor(group: readonly Seat[]) {
    const read = group.flatMap(({ participant }) => participant.inputs.map(({ field }) => field));
    let size = 0;
    this.members = group.map(({ participant: { state, fields }, isSteady }) => {
      const offset = size;
      size += state.length;
      const all = fields.map((field) => ({ ...field, offset: offset + field.offset }));
      const watched = all.filter(({ name, algebraic }) => isSteady || !algebraic || read.includes(name));
      return { state, offset, all, watched };
    });
    this.size = size;
  }

  gather(): Float64Array {
    const x = new Float64Array(this.size);
    for (const { state, offset } of this.members) x.set(state, offset);
    return x;
  }

  scatter(x: Float64Array): void {
    for (const { state, offset } of this.members) state.set(x.subarray(offset, offset + state.length));
  }

  /** The error that each watched field of `x` may have. */
  allowances(x: Float64Array, relative: number, absolute: number): { field: SharedField; allowed: number }[] {
    return this.members.flatMap(({ all, watched }) => {
      const noise = absolute + NOISE * Math.max(...all.map((field) => largestIn(field, x)));
      return watched.map((field) => ({ field, allowed: noise + relative * largestIn(field, x) }));
    });
  }
}

/** The fields that a sweep reads before it has solved for them. */
function laggingFields(group: readonly Seat[]): string[] {
  return group.flatMap(({ participant }, i) => {
    const read = group.slice(0, i).flatMap((reader) => reader.participant.inputs.map(({ field }) => field));
    return participant.fields.map(({ name }) => name).filter((name) => read.includes(name));
  });
}

/**
 * Lets each seat of a group `take` turns, until the change in a sweep shows that the splitting error meets the tolerance.
 * The states hold the first guess. Gives the number of sweeps.
 */
export function sweep(
  group: readonly Seat[],
  take: (seat: Seat, manner: Manner) => void,
  options: CouplingOptions & { sweeps: number },
): number {
  const { tolerance = 1e-6, absoluteTolerance = 0, sweeps, newtonSteps = 2, acceleration = 10 } = options;
  const iterate = new Iterate(group);
  const lagging = laggingFields(group);
  const anderson = new Anderson(acceleration);
  let [x, lastExcess] = [iterate.gather(), Number.POSITIVE_INFINITY];
  for (let count = 1; ; count++) {
    for (const seat of group)
      take(seat, { newtonSteps, guess: count > 1 ? seat.participant.state.slice() : undefined });
    const result = iterate.gather();
    const [change, weights] = [new Float64Array(iterate.size), new Float64Array(iterate.size)];
    for (let i = 0; i < change.length; i++) change[i] = result[i] - x[i];
    let worst = { name: '', change: 0, excess: 0 };
    for (const { field, allowed } of iterate.allowances(result, tolerance, absoluteTolerance)) {
      const largest = largestIn(field, change);
      if (largest > worst.excess * allowed) worst = { name: field.name, change: largest, excess: largest / allowed };
      if (allowed === 0 || !lagging.includes(field.name)) continue;
      weights.fill(1 / (allowed * Math.sqrt(field.count)), field.offset, field.offset + field.count);
    }
    const contraction = Math.min(worst.excess / lastExcess || 0, SLOWEST_CONTRACTION);
    if (worst.excess * Math.max(1, contraction / (1 - contraction)) <= 1) return count;
    if (count >= sweeps) {
      const names = group.map(({ participant }) => participant.name).join(' and ');
      const left = `'${worst.name}' still changes by ${formatNumber(worst.change, 2)} in sweep ${count}`;
      throw new NumericalError(`the coupling of ${names} does not converge: ${left}`);
    }
    [x, lastExcess] = [anderson.next(x, change, weights), worst.excess];
    iterate.scatter(x);
  }
}
