import { extentsOf, type LayoutOptions, type Partition, type Sites, siteCount } from './partition.ts';
import { checkOverlap, stripeWeights } from './stripes.ts';

/**
 * Products of stripes along the first two axes, in four colours (Arrarás et al. 2017, section 5.3). As there, the
 * blocks are true squares: they tile the smallest square around the domain.
 */
export function squares(sites: Sites, { blocks = 4, ...options }: LayoutOptions): Partition {
  const extents = extentsOf(sites).slice(0, 2);
  const sides = extents.map((extent, axis) => (sites.periodic[axis] ? extent : Math.max(...extents)));
  const overlap = options.overlap ?? Math.min(...sides) / blocks / 2;
  checkOverlap(overlap, Math.min(...sides) / blocks);
  const stripes = sides.map((side, axis) => {
    const start = (sites.lower[axis] + sites.upper[axis] - side) / 2;
    // On a periodic axis, the seam runs through the middle of a block.
    const first = sites.periodic[axis] ? 0.5 : 1;
    const cuts = Array.from({ length: Math.ceil(blocks - first) }, (_, k) => ({
      at: start + ((k + first) * side) / blocks,
      width: overlap,
    }));
    const weights = new Float64Array(siteCount(sites));
    stripeWeights(sites, axis, cuts, weights);
    return weights;
  });
  return {
    colours: 2 ** stripes.length,
    blocks,
    overlap,
    weigh(colour, out) {
      out.fill(1);
      stripes.forEach((psi, axis) => {
        const flipped = (colour >> axis) & 1;
        for (let cell = 0; cell < out.length; cell++) out[cell] *= flipped ? 1 - psi[cell] : psi[cell];
      });
    },
  };
}
