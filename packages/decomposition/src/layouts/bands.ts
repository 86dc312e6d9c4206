import { blocksAlong, extentsOf, type LayoutOptions, type Partition, type Sites, siteCount } from './partition.ts';
import { type Cut, checkOverlap, stripeWeights } from './stripes.ts';

const BINS = 4096;
/** The default overlap, as a part of the mean width of a band. */
const OVERLAP_SHARE = 1 / 4;
/** Bands that are about this many cells thick keep their factors small, and their overlaps several cells wide. */
const CELLS_ACROSS = 28;

/** The longest axis. Of about equal ones it takes the last, along which grids are numbered most slowly. */
function chooseAxis(extents: readonly number[]): number {
  const longest = Math.max(...extents);
  return extents.findLastIndex((extent) => extent >= 0.8 * longest);
}

/** A power of two, which most thread counts divide. It falls only while the step is too long for the overlap. */
function defaultBlocks(sites: Sites, length: number, diffusionLength = 0): number {
  const spanned = extentsOf(sites).filter((extent) => extent > 0);
  const volume = spanned.reduce((total, extent) => total * extent);
  const simplicesPerBox = [1, 2, 6][spanned.length - 1];
  const cellsAlong = length / ((volume * simplicesPerBox) / siteCount(sites)) ** (1 / spanned.length);
  const wanted = Math.min(cellsAlong / CELLS_ACROSS, siteCount(sites) / 4000);
  let blocks = Math.max(siteCount(sites) < 4000 ? 2 : 4, 2 ** Math.round(Math.log2(wanted)));
  while (blocks > 4 && (OVERLAP_SHARE * length) / blocks < diffusionLength) blocks /= 2;
  return blocks;
}

/** The share of the cells below a level, and its inverse. */
function distribution(sites: Sites, axis: number): { share(level: number): number; level(share: number): number } {
  const { centres, dimension } = sites;
  const lower = sites.lower[axis];
  const binWidth = (sites.upper[axis] - lower) / BINS;
  const below = new Float64Array(BINS + 2);
  for (let i = axis; i < centres.length; i += dimension) below[Math.floor((centres[i] - lower) / binWidth) + 1]++;
  for (let bin = 1; bin < below.length; bin++) below[bin] = below[bin - 1] + below[bin] / siteCount(sites);
  return {
    share: (level) => below[Math.max(0, Math.min(BINS + 1, Math.round((level - lower) / binWidth)))],
    level(share) {
      let [low, high] = [0, BINS];
      while (low < high) {
        const middle = (low + high) >> 1;
        if (below[middle] < share) low = middle + 1;
        else high = middle;
      }
      return lower + low * binWidth;
    },
  };
}

/**
 * Cuts that give every band the same number of cells, its overlaps included. On a periodic axis, the first and last
 * pieces are the halves of one band.
 */
function balancedCuts(sites: Sites, axis: number, blocks: number, overlap: number): Cut[] {
  const { share, level } = distribution(sites, axis);
  const wraps = sites.periodic[axis];
  const sizes = wraps ? [0.5, ...Array(blocks - 1).fill(1), 0.5] : Array(blocks).fill(1);
  const plain = sizes.map((_, k) => level((k + sizes[0]) / blocks));
  // Where a graded mesh makes bands thin, their overlaps shrink with them.
  const widths = plain.slice(1).map((next, k) => {
    const room = Math.min(next - plain[k], plain[k] - (plain[k - 1] ?? sites.lower[axis]));
    return Math.min(overlap, room);
  });
  const repeated = widths.map((width, k) => share(plain[k] + width / 2) - share(plain[k] - width / 2));
  const work = repeated.reduce((total, part) => total + part, 1) / blocks;
  let start = 0;
  const positions = widths.map((_, k) => {
    start += sizes[k] * work - repeated[k];
    return level(start + repeated[k] / 2);
  });
  return positions.map((at, k) => {
    const room = Math.min(at - (positions[k - 1] ?? -Infinity), (positions[k + 1] ?? Infinity) - at);
    return { at, width: Math.max(Math.min(widths[k], room), Number.MIN_VALUE) };
  });
}

/** Alternating bands. With only two colours, the Douglas schemes are stable at any step (Hundsdorfer and Verwer 1989). */
export function bands(sites: Sites, options: LayoutOptions): Partition {
  const extents = extentsOf(sites);
  const counts = extents.map((_, axis) => blocksAlong(options, axis) ?? 0);
  const most = Math.max(...counts);
  const axis = chooseAxis(extents.map((extent, k) => (counts[k] === most ? extent : 0)));
  const length = extents[axis];
  let blocks = most || defaultBlocks(sites, length, options.diffusionLength);
  while (!options.blocks && blocks > 2 && (options.overlap ?? 0) > length / blocks / 2) blocks /= 2;
  if (sites.periodic[axis] && blocks > 1) blocks += blocks % 2;
  const overlap = options.overlap ?? (length / blocks) * (blocks === 2 ? 2 * OVERLAP_SHARE : OVERLAP_SHARE);
  checkOverlap(overlap, length / blocks);
  const cuts = blocks > 1 ? balancedCuts(sites, axis, blocks, overlap) : [];
  return {
    colours: Math.min(blocks, 2),
    blocks: Array.isArray(options.blocks) ? extents.map((_, k) => (k === axis ? blocks : 1)) : blocks,
    overlap,
    weigh(colour, out) {
      stripeWeights(sites, axis, cuts, out);
      if (colour === 1) for (let cell = 0; cell < out.length; cell++) out[cell] = 1 - out[cell];
    },
  };
}
