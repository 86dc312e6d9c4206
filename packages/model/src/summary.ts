import type { MeshSummary } from '@partita/mesh';
import type { Traffic } from '@partita/parallel';
import type { DecompositionSummary, Measures } from '@partita/physics';

export const SUMMARY_VERSION = 1;

/** The value of each field at each probe: a list for a vector field, and null where the field does not live. */
export type ProbeValues = Record<string, Record<string, number | number[] | null>>;

/** The content of `summary.json`. */
export interface Summary extends Measures {
  /** The version of this format. */
  version: number;
  /** Only `finished` marks a result that can be used. */
  status: 'finished' | 'running' | 'failed' | 'interrupted';
  /** Why the run failed. */
  error?: string;
  title?: string;
  physics: string;
  /** The time that was reached; 0 for a steady problem. */
  time: number;
  steps: number;
  /** How many automatic steps were tried and discarded. */
  rejectedSteps: number;
  warnings: string[];
  mesh: MeshSummary;
  /** Under MPI there are `ranks`, with `threads` each. */
  decomposition: DecompositionSummary & { threads: number; ranks?: number };
  /** Under MPI, what rank 0 has sent. */
  traffic?: Traffic;
  /** Choices and counts of the method. */
  solver: Record<string, number | string>;
  probes: ProbeValues;
  seconds: { setup: number; solve: number; output: number };
}
