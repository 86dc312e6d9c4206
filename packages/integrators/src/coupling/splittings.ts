// One step of each scheme that passes through the participants a fixed number of times (Axelsson and Neytcheva, 2011,
// sections 2.1 and 2.2). Steady members of the group follow after the step.
import type { Exchange, Manner } from './exchange.ts';
import type { CouplingOptions, CouplingScheme } from './options.ts';
import type { Seat } from './seat.ts';

type Splitting = (group: readonly Seat[], exchange: Exchange, options: CouplingOptions) => void;

const evolving = (group: readonly Seat[]): Seat[] => group.filter(({ isSteady }) => !isSteady);

function firstOrder(stateOf: (source: Seat) => Float64Array): Splitting {
  return (group, exchange) => {
    const frozen: Manner['frozen'] = (source) => (group.includes(source) ? stateOf(source) : undefined);
    for (const seat of evolving(group)) exchange.advance(seat, 1, { frozen });
  };
}

/**
 * Half steps through `order` and back. Each turn holds the others at their newest values: in the second half, those of
 * the step's end, not of its middle as printed, or the errors of the halves would not cancel. Nor would they for a
 * steady source, which has no half step, or in a multistep method, which evaluates at the end of its step. There the
 * source is followed in time.
 */
function thereAndBack(order: readonly Seat[], exchange: Exchange, joinsMiddle: boolean): void {
  const take = (seat: Seat, share: number): void => {
    const isHeld = (source: Seat): boolean => seat.participant.kind === 'one-step' && order.includes(source);
    exchange.advance(seat, share, { frozen: (source) => (isHeld(source) ? source.participant.state : undefined) });
  };
  for (const seat of joinsMiddle ? order.slice(0, -1) : order) take(seat, 1 / 2);
  for (const seat of order.toReversed()) take(seat, 1);
}

/** All turns are half steps, so that a participant keeps one matrix, and its two histories can be averaged. */
const weighted: Splitting = (group, exchange, { weight = 1 / 2 }) => {
  const seats = evolving(group);
  thereAndBack(seats, exchange, false);
  const firsts = seats.map((seat) => seat.save());
  for (const seat of seats) seat.rollBack();
  thereAndBack(seats.toReversed(), exchange, false);
  for (const [s, seat] of seats.entries()) {
    const mean = seat.save();
    for (const [key, vector] of Object.entries(mean.vectors)) {
      const first = firsts[s].vectors[key];
      for (let i = 0; i < vector.length; i++) vector[i] += weight * (first[i] - vector[i]);
    }
    seat.restore(mean);
  }
};

export const SPLITTINGS: Readonly<Record<Exclude<CouplingScheme, 'iterated'>, Splitting>> = {
  parallel: firstOrder(({ checkpoint }) => checkpoint.vectors.state),
  sequential: firstOrder(({ participant }) => participant.state),
  strang: (group, exchange) => thereAndBack(evolving(group), exchange, true),
  weighted,
  extrapolated(group, exchange) {
    for (const seat of evolving(group)) exchange.advance(seat, 1);
  },
};
