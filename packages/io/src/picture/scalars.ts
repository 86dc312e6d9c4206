import type { Field } from '@partita/physics';

/** The scalar field whose value at each node is `reduce` of the components that start there. */
function reduced(field: Field, reduce: (values: Float64Array, at: number) => number): Field {
  const convert = (values: Float64Array): Float64Array =>
    new Float64Array(values.length / field.components).map((_, node) => reduce(values, field.components * node));
  const edgeValues = field.edgeValues && convert(field.edgeValues);
  return { ...field, components: 1, values: convert(field.values), edgeValues };
}

/** A scalar itself, or the length of a vector. */
export function magnitude(field: Field): Field {
  if (field.components === 1) return field;
  return reduced(field, (values, at) => {
    let length = 0;
    for (let k = 0; k < field.components; k++) length = Math.hypot(length, values[at + k]);
    return length;
  });
}

/** The part of a vector field along a direction. */
export function along(field: Field, direction: readonly number[]): Field {
  const count = Math.min(direction.length, field.components);
  return reduced(field, (values, at) => {
    let sum = 0;
    for (let k = 0; k < count; k++) sum += direction[k] * values[at + k];
    return sum;
  });
}
