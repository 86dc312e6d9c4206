import { InputError, unknownName } from '@partita/diagnostics';
import type { Reference } from './tables.ts';

/** Every paper and benchmark, by the name that `partita verify` takes. Each module exports its `reference`. */
const REFERENCES: Readonly<Record<string, () => Promise<{ reference: Reference }>>> = {
  sommeijer1981: () => import('./papers/sommeijer1981.ts'),
  hundsdorfer1989: () => import('./papers/hundsdorfer1989.ts'),
  hundsdorfer1998: () => import('./papers/hundsdorfer1998.ts'),
  arraras2009: () => import('./papers/arraras2009.ts'),
  arraras2017: () => import('./papers/arraras2017.ts'),
  houwen1988: () => import('./papers/houwen1988.ts'),
  verwer2011: () => import('./papers/verwer2011.ts'),
  axelsson2011: () => import('./papers/axelsson2011.ts'),
  pfhub1: () => import('./papers/pfhub1.ts'),
  guermond2009: () => import('./papers/guermond2009.ts'),
  schaefer1996: () => import('./papers/schaefer1996.ts'),
  ghia1982: () => import('./papers/ghia1982.ts'),
  glowinski2001: () => import('./papers/glowinski2001.ts'),
  'coupling-orders': () => import('./papers/coupling-orders.ts'),
  davis1983: () => import('./papers/davis1983.ts'),
  'heated-ring': () => import('./papers/heated-ring.ts'),
  hysing2009: () => import('./papers/hysing2009.ts'),
  drops: () => import('./papers/drops.ts'),
};

export const REFERENCE_NAMES: readonly string[] = Object.keys(REFERENCES);

export async function loadReference(name: string): Promise<Reference> {
  if (!Object.hasOwn(REFERENCES, name)) throw new InputError(unknownName('paper', name, REFERENCE_NAMES));
  return (await REFERENCES[name]()).reference;
}
