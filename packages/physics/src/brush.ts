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

/** `constrain` puts prescribed values back into a state. */
export function brushOn(
  marcher: { save(): Snapshot; restore(snapshot: Snapshot): void },
  fields: readonly PaintedField[],
  constrain?: (state: Float64Array) => void,
): Brush {
  return {
    fields: fields.map(({ name }) => name),
    paint(name, value, weightAt) {
      const snapshot = marcher.save();
      const states = Object.entries(snapshot.vectors).flatMap(([key, vector]) => (STATES.test(key) ? [vector] : []));
      for (const { nodes, entryOf } of fields.filter((field) => field.name === name)) {
        const size = nodes.points.length / nodes.count;
        for (let node = 0; node < nodes.count; node++) {
          const entry = entryOf(node);
          const weight = entry < 0 ? 0 : weightAt(nodes.points, size * node);
          if (weight > 0) for (const state of states) state[entry] += weight * (value - state[entry]);
        }
      }
      constrain?.(snapshot.vectors.state);
      marcher.restore(snapshot);
    },
  };
}
