import { marchMaxwell } from '@partita/integrators';
import { Team } from '@partita/parallel';
import { expect, test } from 'vitest';

/** u' = -v and v' = u + source, both explicit, by the fourth-order scheme. */
function oscillator(step: number, start: number, source?: (t: number) => number) {
  const team = new Team();
  const { heap } = team;
  const system = {
    team,
    curl: {
      rowCount: 1,
      columnCount: 1,
      rowStarts: Int32Array.of(0, 1),
      columns: Int32Array.of(0),
      values: heap.float64([1]),
    },
    damping: heap.float64(1),
    implicit: new Int32Array(0),
    electricSource:
      source &&
      ((t: number, weight: number, out: Float64Array) => {
        out[0] += weight * source(t);
      }),
  };
  const initial = { u: Float64Array.of(0), v: Float64Array.of(start) };
  const marcher = marchMaxwell(system, initial, { order: 4, start: 0, end: 100, step });
  marcher.run();
  return marcher.fields();
}

test('the fourth-order scheme stops when it gains energy without a source', () => {
  expect(oscillator(0.5, 1).energy).toBeCloseTo(0.5, 3);
  expect(() => oscillator(10, 1)).toThrow(/gains energy without a source/);
});

test('it lets a source drive a resonance', () => {
  expect(oscillator(0.5, 0, Math.cos).v[0]).toBeCloseTo((100 * Math.cos(100) + Math.sin(100)) / 2, 1);
});
