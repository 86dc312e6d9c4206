// One case of a sweep, as a worker runs it.
import { PartitaError } from '@partita/diagnostics';
import { drawField, type Raster } from '@partita/io';
import type { Model } from '../model.ts';
import { simulate } from '../simulate.ts';
import type { Summary } from '../summary.ts';

export interface CaseOrder {
  readonly model: Model;
  readonly folder: string;
  /** The field to draw; absent if no picture is wanted. */
  readonly field?: string;
}

export interface CaseOutcome {
  readonly summary?: Summary;
  readonly picture?: Raster;
  readonly error?: string;
}

const TILE_WIDTH = 360;

export async function runCase({ model, folder, field: name }: CaseOrder): Promise<CaseOutcome> {
  try {
    const result = await simulate(model, { threads: 1, folder });
    const { mesh, fields, time, overlays } = result.solution;
    const field = fields.find((candidate) => candidate.name === name);
    return { summary: { ...result }, picture: field && drawField(mesh, field, { time, overlays, width: TILE_WIDTH }) };
  } catch (error) {
    if (error instanceof PartitaError) return { error: error.message };
    throw error;
  }
}
