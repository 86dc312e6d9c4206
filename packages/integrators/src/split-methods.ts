import { douglas, modifiedDouglas, modifiedDouglasLast } from './schemes/douglas.ts';
import { craigSneyd, hundsdorferVerwer } from './schemes/extended-douglas.ts';
import { fsrk } from './schemes/fsrk.ts';
import { lod, lodStart } from './schemes/lod.ts';
import type { Scheme } from './schemes/scheme.ts';
import { midpointSplitting, trapezoidalSplitting, yanenko } from './schemes/symmetric.ts';
import { TWO_STAGE_ROWS, type TwoStageRow, twoStage } from './schemes/two-stage.ts';
import type { SplitSystem } from './split-system.ts';

/**
 * A splitting scheme. Each takes an explicit part, and any number of implicit parts unless a limit is given.
 *
 * - `modified-douglas`, `modified-douglas-last`: order 2, one solve for each part (Arrarás et al. 2017, 1.4 and 1.5).
 * - `douglas`: takes `theta`; order 1, or 2 with theta = 1/2 and no explicit part.
 * - `hundsdorfer-verwer`, `modified-craig-sneyd` (both take `theta`) and `craig-sneyd`: order 2, two solves for each part.
 * - `peaceman-rachford`: order 2, two parts. `peaceman-rachford-classic` takes all coefficients at the middle of the
 *   step, and `peaceman-rachford-lod-start` damps rough data with a first step of LOD.
 * - `douglas-rachford` and `douglas-rachford-2`: orders 1 and 2, two parts.
 * - `lod`: order 1, strongly damping. `backward-euler` is the same for one part.
 * - `trapezoidal-splitting`, `midpoint-splitting`, `yanenko`: order 2, symmetric (Hundsdorfer 1998).
 * - `fsrk`: order 2, Peaceman-Rachford for any number of parts (Arrarás et al. 2009).
 */
export type SplitMethod =
  | 'modified-douglas'
  | 'modified-douglas-last'
  | 'douglas'
  | 'hundsdorfer-verwer'
  | 'modified-craig-sneyd'
  | 'craig-sneyd'
  | 'peaceman-rachford'
  | 'peaceman-rachford-classic'
  | 'peaceman-rachford-lod-start'
  | 'douglas-rachford'
  | 'douglas-rachford-2'
  | 'lod'
  | 'backward-euler'
  | 'trapezoidal-splitting'
  | 'midpoint-splitting'
  | 'yanenko'
  | 'fsrk';

/** What there is to know about a scheme, and how to set it up. */
export interface SplitMethodEntry {
  /** The order on a fixed system with an explicit part. */
  readonly order: number;
  /** The most implicit parts that it accepts; absent if there is no limit. */
  readonly mostParts?: number;
  /** For a scheme that takes theta: its default, and the least value that is stable at every step for one part. */
  readonly theta?: { readonly usual: number; readonly least: number };
  /** The boundary corrections that it lacks. */
  readonly lacks?: readonly ('direct' | 'iterated')[];
  /** What a user who picks it should be told. */
  readonly warning?: string;
  create(system: SplitSystem, settings: { theta: number; reevaluate?: boolean }): Scheme;
  /** The scheme for the first step, if that differs. */
  createFirst?(system: SplitSystem): Scheme;
}

function twoStageEntry(order: number, row: TwoStageRow): SplitMethodEntry {
  return { order, mostParts: 2, create: (system, { reevaluate }) => twoStage(system, row, reevaluate) };
}

export const SPLIT_METHODS: Readonly<Record<SplitMethod, SplitMethodEntry>> = {
  'modified-douglas': { order: 2, create: modifiedDouglas },
  'modified-douglas-last': { order: 2, create: modifiedDouglasLast },
  douglas: { order: 1, theta: { usual: 1 / 2, least: 1 / 2 }, create: (system, { theta }) => douglas(system, theta) },
  'hundsdorfer-verwer': {
    order: 2,
    theta: { usual: 1 / 2 + Math.sqrt(3) / 6, least: 1 / 4 },
    create: (system, { theta }) => hundsdorferVerwer(system, theta),
  },
  'modified-craig-sneyd': {
    order: 2,
    theta: { usual: 1 / 3, least: 1 / 4 },
    create: (system, { theta }) => craigSneyd(system, theta),
  },
  'craig-sneyd': { order: 2, create: (system) => craigSneyd(system, 1 / 2) },
  'peaceman-rachford': twoStageEntry(2, TWO_STAGE_ROWS.fastPeacemanRachford),
  'peaceman-rachford-classic': twoStageEntry(2, TWO_STAGE_ROWS.peacemanRachford),
  'peaceman-rachford-lod-start': { ...twoStageEntry(2, TWO_STAGE_ROWS.fastPeacemanRachford), createFirst: lodStart },
  'douglas-rachford': twoStageEntry(1, TWO_STAGE_ROWS.douglasRachford),
  'douglas-rachford-2': twoStageEntry(2, TWO_STAGE_ROWS.douglasRachford2),
  lod: { order: 1, create: lod },
  'backward-euler': { order: 1, mostParts: 1, create: lod },
  'trapezoidal-splitting': { order: 2, create: trapezoidalSplitting },
  'midpoint-splitting': {
    order: 2,
    lacks: ['iterated'],
    warning:
      'midpoint-splitting is internally unstable: its error grows as the mesh is refined (Hundsdorfer 1998); ' +
      'trapezoidal-splitting costs the same and does not have this fault',
    create: midpointSplitting,
  },
  yanenko: { order: 2, lacks: ['iterated'], create: yanenko },
  fsrk: { order: 2, lacks: ['direct', 'iterated'], create: fsrk },
};
