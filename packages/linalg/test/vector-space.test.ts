import { Team } from '@partita/parallel';
import { expect, test } from 'vitest';
import { VectorSpace } from '../src/index.ts';

test('combines and sums to the same bits on any number of threads', async () => {
  const length = 50_001;
  const dots = [];
  for (const size of [1, 2, 3]) {
    const team = await Team.start(size);
    const space = new VectorSpace(length, team);
    const x = space.create(Array.from({ length }, (_, i) => Math.sin(i)));
    const y = space.create(Array.from({ length }, (_, i) => 1 / (i + 1)));
    space.combine(x, [2, x], [3, y], [-1, x], [-2, y]);
    for (const i of [0, 30_000, length - 1]) expect(x[i]).toBeCloseTo(Math.sin(i) + 1 / (i + 1), 14);
    dots.push(space.dot(x, y));
    expect(dots.at(-1)).toBeCloseTo(
      x.reduce((total, value, i) => total + value * y[i], 0),
      11,
    );
    await team.close();
  }
  expect(new Set(dots).size).toBe(1);
});
