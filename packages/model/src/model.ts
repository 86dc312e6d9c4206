import type { Formula } from '@partita/formula';
import type { PhysicsSettings } from '@partita/physics';
import type { Domain } from './domain/settings.ts';

/** What a run records. */
export interface Output {
  /** The time between two frames. Without it, only the final state is written. */
  every?: Formula;
  /** Points at which every field is recorded, by name. */
  probes?: { [name: string]: Formula[] };
  /** When `history.csv` gets a row: with each of the `frames` (the default), or after all `steps`. */
  history?: 'frames' | 'steps';
  /** Which states get a picture of each field: the `final` one (the default), all `frames`, or `none`. */
  pictures?: 'final' | 'frames' | 'none';
  /** Whether each field also gets an animated GIF of the frames. */
  gif?: boolean;
  /** The ends of the colour bar, by field. The default is the field's range in each picture. */
  ranges?: { [field: string]: [Formula, Formula] };
  /** The seconds of wall time between two checkpoints, 60 by default; or `none`, not even at the end. */
  checkpoints?: Formula;
}

/** The keys that every model has, whatever its physics. */
export interface Common {
  /** Where an editor finds the JSON Schema. */
  $schema?: string;
  /** The version of the model format; 1 by default. */
  version?: number;
  /** Shown on pictures. */
  title?: string;
  /** Named numbers, which may be formulas of each other. */
  parameters?: { [name: string]: Formula };
  /** Fixes the values of `random()`; 0 by default. */
  seed?: Formula;
  domain: Domain;
  output?: Output;
}

/** A problem and what to record of it: the content of a model file. */
export type Model = Common & PhysicsSettings;
