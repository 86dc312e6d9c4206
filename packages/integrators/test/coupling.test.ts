import { VectorSpace } from '@partita/linalg';
import { describe, expect, test } from 'vitest';
import {
  CoupledMarcher,
  Coupling,
  type CouplingScheme,
  type ImplicitMethod,
  implicitParticipant,
  type Participant,
  withNewton,
} from '../src/index.ts';

type Law = (t: number, own: number, other: number) => number;

function roleOf(name: string, reads: string, state: Float64Array) {
  const other = new Float64Array(1);
  return {
    other,
    role: { name, state, fields: [{ name, offset: 0, count: 1 }], inputs: [{ field: reads, values: other }] },
  };
}

/** The unknown `name`, with the rate `law`. */
function evolving(
  name: string,
  reads: string,
  initial: number,
  law: Law,
  method: ImplicitMethod,
  longestStep?: number,
) {
  const space = new VectorSpace(1);
  const { other, role } = roleOf(name, reads, space.create([initial]));
  const system = withNewton({
    space,
    residual: (t, [u], [rate], out) => out.fill(rate - law(t, u, other[0])),
    linearize: (t, [u], _rate, shift) => {
      const slope = shift - (law(t, u + 1e-7, other[0]) - law(t, u, other[0])) / 1e-7;
      return (x, [b]) => x.fill(b / slope);
    },
  });
  return implicitParticipant(system, { ...role, longestStep }, { method, step: 1 });
}

/** The unknown `name`, with the value `law`. It counts its solves. */
function steady(name: string, reads: string, law: (other: number) => number) {
  const { other, role } = roleOf(name, reads, new Float64Array(1));
  const solve = () => {
    role.state[0] = law(other[0]);
    participant.solves++;
  };
  const participant = { ...role, kind: 'autonomous' as const, solves: 0, settle: solve, advance: solve };
  return participant;
}

// The solution is a = exp(-t), b = 1 + sin t.
const first: Law = (t, a, b) => -a * b + Math.exp(-t) * Math.sin(t);
const second: Law = (t, b, a) => Math.cos(t) + a * a * b - Math.exp(-2 * t) * (1 + Math.sin(t));

function orderOf(make: () => Coupling): number {
  const error = (steps: number) => {
    const [a, b] = new CoupledMarcher(make(), { end: 1, step: 1 / steps }).run();
    return Math.hypot(a - Math.exp(-1), b - 1 - Math.sin(1));
  };
  return Math.log2(error(64) / error(128));
}

describe.each<CouplingScheme>(['strang', 'weighted', 'extrapolated', 'iterated'])('%s keeps order 2', (scheme) => {
  const couple = (...participants: Participant[]) => new Coupling(participants, { scheme, tolerance: 1e-11 });

  test.each<[ImplicitMethod, ImplicitMethod]>([
    ['sdirk2', 'sdirk2'],
    ['bdf2', 'bdf2'],
    ['theta', 'radau-3'],
  ])('with %s and %s', (one, other) => {
    const make = () => couple(evolving('a', 'b', 1, first, one), evolving('b', 'a', 1, second, other));
    expect(orderOf(make)).toBeCloseTo(2, 0.6);
  });

  test('with a steady participant in the circle', () => {
    const make = () =>
      couple(
        evolving('a', 'b', 1, first, 'sdirk2'),
        evolving('b', 'cube', 1, (t, b, cube) => second(t, b, Math.cbrt(cube)), 'sdirk2'),
        steady('cube', 'a', (a) => a ** 3),
      );
    expect(orderOf(make)).toBeCloseTo(2, 0.6);
  });

  test('with a coupling as a participant', () => {
    const make = () =>
      couple(
        evolving('a', 'b', 1, first, 'sdirk2'),
        new Coupling([
          evolving('b', 'cube', 1, (t, b, cube) => second(t, b, Math.cbrt(cube)), 'bdf2'),
          steady('cube', 'a', (a) => a ** 3),
        ]),
      );
    expect(orderOf(make)).toBeCloseTo(2, 0.6);
  });
});

test('a participant with a step of its own resolves what the common step misses', () => {
  const error = (longestStep?: number) => {
    const fast = evolving('b', 'a', 0, (t, _b, a) => 40 * Math.cos(40 * t) + a - t, 'sdirk2', longestStep);
    const slow = evolving('a', 'a', 0, () => 1, 'bdf2');
    return Math.abs(new CoupledMarcher(new Coupling([fast, slow]), { end: 1, step: 0.1 }).run()[0] - Math.sin(40));
  };
  expect(error()).toBeGreaterThan(0.1);
  expect(error(1e-3)).toBeLessThan(1e-4);
});

test('a constant participant is solved once, and one that no step needs only on request', () => {
  const [constant, follower] = [steady('k', 'k', () => 2), steady('square', 'a', (a) => a * a)];
  const decay = evolving('a', 'k', 1, (_t, a, k) => -k * a, 'radau');
  const coupling = new Coupling([follower, decay, constant], { isLazy: true });
  new CoupledMarcher(coupling, { end: 1, step: 0.05 }).run();
  expect([constant.solves, follower.solves, coupling.sweeps]).toEqual([1, 0, 0]);
  coupling.complete(1);
  expect(follower.solves).toBe(1);
  expect(follower.state[0]).toBeCloseTo(Math.exp(-4), 8);
});

test('acceleration solves a feedback on which plain sweeps diverge, and those end in an error', () => {
  const solve = (acceleration: number) => {
    const coupling = new Coupling([steady('a', 'b', (b) => 5 - 3 * b), steady('b', 'a', (a) => a + Math.sin(a) / 4)], {
      acceleration,
      tolerance: 1e-10,
    });
    coupling.settle();
    return coupling.state;
  };
  const [a, b] = solve(5);
  expect(a + 3 * b).toBeCloseTo(5, 8);
  expect(() => solve(0)).toThrow(/the coupling of a and b does not converge/);
});

test('an input that nobody offers is refused', () => {
  const alone = new Coupling([evolving('a', 'b', 1, first, 'bdf2')]);
  expect(() => new CoupledMarcher(alone, { end: 1 })).toThrow("no participant has the field 'b'");
});
