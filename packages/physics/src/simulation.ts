// What a physics is to the rest of Partita. Output, probes, checkpoints and the viewer work through this alone.
import type { FormulaContext } from '@partita/formula';
import type { Snapshot } from '@partita/integrators';
import type { Mesh } from '@partita/mesh';
import type { Ranks, Team } from '@partita/parallel';
import type { Frame } from './frame.ts';
import type { Part } from './on-ranks.ts';
import type { TuringReport } from './reaction-diffusion/turing/report.ts';

/** What a model gives to its physics, besides the physics' own keys. */
export interface Environment {
  readonly mesh: Mesh;
  readonly formulas: FormulaContext;
  readonly team: Team;
  /** Under MPI. The mesh is still the whole; the physics takes its part of it. */
  readonly ranks?: Ranks;
  /** Tells the user of something that makes the result doubtful. Of several on one `topic`, only the first is told. */
  warn(message: string, topic?: string): void;
  /** Reads the frame of an earlier result that is nearest to `time`, or its last one. */
  earlierFrame(file: string, time?: number): Promise<Frame>;
}

/** How far a run has come. A `Marcher` is one. */
export interface Clock {
  readonly time: number;
  readonly steps: number;
  /** How many automatic steps were tried and discarded. */
  readonly rejected?: number;
  readonly finished: boolean;
}

/** Of a vector field, these describe the magnitude. */
export interface FieldStatistics {
  min: number;
  max: number;
  integral: number;
}

/** The distance from a field's `exact` formula. */
export interface FieldError {
  l2: number;
  max: number;
  /** The root of the mean square over the unknowns that are not prescribed. */
  rms?: number;
}

/** The numbers that describe one moment. */
export interface Measures {
  fields: Record<string, FieldStatistics & { error?: FieldError }>;
  /** The same names at every moment. */
  quantities: Record<string, number>;
}

export interface DecompositionSummary {
  layout: string;
  colours: number;
  subdomains: number;
  blocks?: number | number[];
  overlap?: number;
}

/** How a run was computed. */
export interface Details {
  decomposition?: DecompositionSummary;
  /** Choices and counts of the method, such as its name, or the mean number of iterations. */
  solver?: Record<string, number | string>;
  /** For each cell, or else each vertex, a bit for each colour of the decomposition that covers it. */
  colours?(): Uint8Array;
}

/** Disturbs the fields between two steps. */
export interface Brush {
  /** A vector's components are named as in `u.x`. */
  readonly fields: readonly string[];
  /** Moves a field towards `value` by a share from 0 to 1, which depends on the point that starts `at` in `points`. */
  paint(field: string, value: number, weightAt: (points: Float64Array, at: number) => number): void;
}

/** A problem that is set up and ready to be advanced. */
export interface Simulation {
  /** Absent for a steady problem. */
  readonly span?: { readonly start: number; readonly end: number | 'steady' };
  readonly clock: Clock;
  /** Under MPI. Frames and snapshots are then of this part alone, and all ranks must make the same calls. */
  readonly part?: Part;
  /**
   * Takes one step that does not pass `limit`, the next output time. A steady problem solves here, once for each mesh if
   * it refines. Throws a `NumericalError` rather than go on from a state that is not finite.
   */
  advance(limit: number): void;
  frame(): Frame;
  measure(): Measures;
  details?(): Details;
  readonly brush?: Brush;
  /** Of a model with reactions, before its first step. */
  turing?(): Promise<TuringReport>;
  /** All that later steps depend on: after `restore`, a fresh simulation of the same model repeats the same bits. */
  save(): Snapshot;
  restore(snapshot: Snapshot): void;
}

/**
 * Sets a problem up from its keys in a model, whose shapes are already checked against their TypeScript types. Costly
 * work that can wait belongs in `advance`, because `partita check` stops here.
 */
export type Physics<Settings> = (settings: Settings, environment: Environment) => Simulation | Promise<Simulation>;
