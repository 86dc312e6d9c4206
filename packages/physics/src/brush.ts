import type { Snapshot } from '@partita/integrators';
import type { Brush } from './simulation.ts';

/** Where a scalar field's nodes lie in space, and its values in the state. */
export interface PaintedField {
  readonly name: string;
  readonly nodes: { readonly count: number; readonly points: Float64Array };
  /** The entry of a node; -1 if it is to be left alone. */
  entryOf(node: number): number;
}

/** The states that a scheme remembers are painted too, or it would take the change for a sudden rate. */
const STATES = /^(state|latestState|pastState\d+)$/;

/** `clearPrescribed` zeroes the entries of a change that belong to prescribed values. */
export function brushOn(
  marcher: { save(): Snapshot; restore(snapshot: Snapshot): void },
  fields: readonly PaintedField[],
  clearPrescribed?: (change: Float64Array) => void,
): Brush {
  return {
    fields: fields.map(({ name }) => name),
    paint(name, value, weightAt) {
      const snapshot = marcher.save();
      const states = Object.entries(snapshot.vectors).flatMap(([key, vector]) => (STATES.test(key) ? [vector] : []));
      const weights = new Float64Array(snapshot.vectors.state.length);
      for (const { nodes, entryOf } of fields.filter((field) => field.name === name)) {
        const size = nodes.points.length / nodes.count;
        for (let node = 0; node < nodes.count; node++) {
          const entry = entryOf(node);
          if (entry >= 0) weights[entry] = weightAt(nodes.points, size * node);
        }
      }
      clearPrescribed?.(weights);
      for (const state of states) {
        for (let i = 0; i < weights.length; i++) state[i] += weights[i] * (value - state[i]);
      }
      marcher.restore(snapshot);
    },
  };
}
