import { bands } from './bands.ts';
import type { LayoutOptions, Partition, Sites } from './partition.ts';
import { squares } from './squares.ts';
import { triangles } from './triangles.ts';

const none = (): Partition => ({ colours: 1, blocks: 1, overlap: 0, weigh: (_, out) => out.fill(1) });

export const LAYOUTS = { bands, squares, triangles, none } satisfies Record<
  string,
  (sites: Sites, options: LayoutOptions) => Partition
>;
