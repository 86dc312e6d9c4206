import { formatNumber, InputError } from '@partita/diagnostics';
import { fade, type Sites } from './partition.ts';

/** A boundary between two stripes along an axis, and the width over which they blend. */
export interface Cut {
  readonly at: number;
  readonly width: number;
}

/** The function psi of Arrarás et al. (2017), section 5.3, at each cell: 1 in every other stripe, and 0 between them. */
export function stripeWeights(
  { centres, dimension }: Sites,
  axis: number,
  cuts: readonly Cut[],
  out: Float64Array,
): void {
  const starts = Float64Array.from(cuts, ({ at, width }) => at - width / 2);
  const widths = Float64Array.from(cuts, ({ width }) => width);
  let passed = 0;
  for (let cell = 0; cell < out.length; cell++) {
    const level = centres[cell * dimension + axis];
    while (passed < starts.length && starts[passed] <= level) passed++;
    while (passed > 0 && starts[passed - 1] > level) passed--;
    const beyond = passed === 0 ? 1 : fade((level - starts[passed - 1]) / widths[passed - 1] - 0.5);
    out[cell] = passed % 2 === 0 ? beyond : 1 - beyond;
  }
}

export function checkOverlap(overlap: number, blockWidth: number): void {
  if (overlap <= blockWidth * (1 + 1e-12)) return;
  const reason = `the overlap is wider than a block (${formatNumber(blockWidth)}); use a smaller one, or fewer blocks`;
  throw new InputError(reason, { path: ['decomposition', 'overlap'] });
}
