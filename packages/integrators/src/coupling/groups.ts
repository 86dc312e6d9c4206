import type { Seat } from './seat.ts';

function ancestorsOf(seat: Seat, among: readonly Seat[]): Set<Seat> {
  const found = new Set([seat]);
  for (const next of found) for (const source of next.sources) if (among.includes(source)) found.add(source);
  return found;
}

/**
 * Sorts seats into groups whose members all depend on each other, the strongly connected components. A group reads only
 * from those before it, so splitting is needed within groups alone. Their members keep the listed order.
 */
export function groupsOf(seats: readonly Seat[]): Seat[][] {
  const ancestors = new Map(seats.map((seat) => [seat, ancestorsOf(seat, seats)]));
  const needs = (reader: Seat, source: Seat): boolean => ancestors.get(reader)?.has(source) ?? false;
  const depth = ([first]: Seat[]): number => ancestors.get(first)?.size ?? 0;
  return seats
    .map((seat) => seats.filter((other) => needs(seat, other) && needs(other, seat)))
    .filter(([first], i) => first === seats[i])
    .sort((a, b) => depth(a) - depth(b));
}

/** The seats whose initial solution holds for all time. */
export function constantSeats(groups: readonly Seat[][], readsOutside: (seat: Seat) => boolean): Set<Seat> {
  const constants = new Set<Seat>();
  for (const group of groups) {
    const isConstant = (seat: Seat): boolean =>
      seat.participant.kind === 'autonomous' &&
      !readsOutside(seat) &&
      [...seat.sources].every((source) => group.includes(source) || constants.has(source));
    if (group.every(isConstant)) for (const seat of group) constants.add(seat);
  }
  return constants;
}

/** The steady seats on which no step depends. */
export function followingSeats(seats: readonly Seat[]): Set<Seat> {
  const rated = seats.flatMap(({ participant }) => participant.inputs.filter(({ rates }) => rates));
  const isNeeded = ({ isSteady, participant }: Seat): boolean =>
    !isSteady || participant.fields.some(({ name }) => rated.some(({ field }) => field === name));
  const needed = new Set(seats.filter(isNeeded).flatMap((seat) => [...ancestorsOf(seat, seats)]));
  return new Set(seats.filter((seat) => !needed.has(seat)));
}
