export type { Shot } from './animation.ts';
export { MOST_HISTORY_ROWS, parseHistory } from './history.ts';
export { encodePacket, packetsIn, streamPacket, streamPage } from './html.ts';
export { Packer } from './packer.ts';
export * from './packets.ts';
export { Reel } from './reel.ts';

/** It brings the readers of results with it, which few runs need. */
export const loadAnimation = () => import('./animation.ts');
