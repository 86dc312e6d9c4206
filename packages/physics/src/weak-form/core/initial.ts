import { asSource, type Field, interpolate } from '@partita/assembly';
import { InputError } from '@partita/diagnostics';
import { isEarlierResult, readEarlierField } from '../../earlier-result.ts';
import type { FormSystem } from './system.ts';

/** Sets an unknown's part of `x` from a function that gives its components at a point. */
function sampleField(
  { nodes, components, offset }: Field,
  sample: (point: Float64Array) => number[],
  x: Float64Array,
): void {
  const size = nodes.points.length / nodes.count;
  for (let node = 0; node < nodes.count; node++) {
    x.set(
      sample(nodes.points.subarray(size * node, size * (node + 1))).slice(0, components),
      offset + components * node,
    );
  }
}

/** A new vector with the fields' initial values. It does not hold the prescribed ones yet. */
export async function initialState({ problem, forms, space, environment }: FormSystem): Promise<Float64Array> {
  const x = space.create();
  for (const field of forms.unknowns) {
    const { initial } = problem.fields[field.name];
    if (isEarlierResult(initial)) {
      const path = [...field.path, 'initial'];
      const sample = await readEarlierField(initial, field.name, path, environment);
      if (
        field.size > 0 &&
        sample(field.nodes.points.subarray(0, forms.mesh.spaceDimension)).length > 1 !== field.components > 1
      ) {
        throw new InputError(`the field in ${initial.file} is not a ${field.vector ? 'vector' : 'scalar'}`, { path });
      }
      sampleField(field, sample, x);
      space.distribution?.halo.refresh(x);
    } else if (initial) interpolate(forms, field.name, asSource(initial), x);
  }
  return x;
}
