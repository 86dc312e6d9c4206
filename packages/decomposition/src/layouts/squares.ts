import { blocksAlong, extentsOf, type LayoutOptions, type Partition, type Sites, siteCount } from './partition.ts';
import { checkOverlap, stripeWeights } from './stripes.ts';

const USUAL_BLOCKS = 4;

/**
 * Products of stripes along the first two axes, in four colours (Arrarás et al. 2017, section 5.3). As there, the
 * blocks are true squares: they tile the smallest square around the domain. With a number of blocks for each
 * direction, they tile its box.
 */
export function squares(sites: Sites, options: LayoutOptions): Partition {
  const extents = extentsOf(sites).slice(0, 2);
  const sides = extents.map((extent, axis) =>
    sites.periodic[axis] || Array.isArray(options.blocks) ? extent : Math.max(...extents),
  );
  const counts = sides.map((_, axis) => blocksAlong(options, axis) ?? USUAL_BLOCKS);
  const width = Math.min(...sides.map((side, axis) => side / counts[axis]));
  const overlap = options.overlap ?? width / 2;
  checkOverlap(overlap, width);
  const stripes = sides.map((side, axis) => {
    const blocks = counts[axis];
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
    blocks: options.blocks ?? USUAL_BLOCKS,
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
