import type { Distribution } from '@partita/parallel';
import { countOf } from '../solver/hints.ts';

/** Gives each entry the least of the `values` on its piece of the whole, in as many exchanges as that spans ranks. */
function spreadLeast(values: Float64Array, pieces: Int32Array, { ranks, halo }: Distribution): void {
  const least = new Float64Array(countOf(pieces)).fill(Infinity);
  for (;;) {
    halo.refresh(values);
    let hasChanged = false;
    for (let i = 0; i < values.length; i++) {
      if (values[i] >= least[pieces[i]]) continue;
      least[pieces[i]] = values[i];
      hasChanged = true;
    }
    for (let i = 0; i < values.length; i++) values[i] = least[pieces[i]];
    if (!ranks.some(hasChanged)) return;
  }
}

/** Turns the connected `pieces` of each rank's entries into those of the whole, which all ranks number alike. */
export function joinPieces(pieces: Int32Array, distribution: Distribution): Int32Array {
  const { ranks, numbers } = distribution;
  const labels = Float64Array.from(numbers);
  spreadLeast(labels, pieces, distribution);
  // The owner of a piece's first entry gives it its number.
  const firsts = numbers.map((_, i) => i).filter((i) => labels[i] === numbers[i] && distribution.owns(i));
  const counts = new Float64Array(ranks.count);
  counts[ranks.index] = firsts.length;
  ranks.sumEach(counts);
  const before = counts.subarray(0, ranks.index).reduce((sum, count) => sum + count, 0);
  labels.fill(Infinity);
  for (const [k, first] of firsts.entries()) labels[first] = before + k;
  spreadLeast(labels, pieces, distribution);
  return Int32Array.from(labels);
}
