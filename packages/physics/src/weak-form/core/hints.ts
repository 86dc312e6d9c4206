import { type Field, type FormSpace, VectorForm } from '@partita/assembly';
import { type MatrixHints, rigidBodyModes } from '@partita/linalg';

/** The integral of each basis function, on the team's heap. */
export function basisIntegrals(forms: FormSpace, fields: readonly Field[]): Float64Array {
  const ones = `[${Array(forms.mesh.spaceDimension).fill(1)}]`;
  const integrals = fields.map(({ name, vector, path }) => ({
    formula: vector ? `dot(test(f), ${ones})` : 'test(f)',
    where: { f: { formula: name, path } },
    path,
  }));
  const form = new VectorForm(forms, integrals, { rows: fields.map(({ name }) => name) });
  const weights = form.assemble(forms.team.heap.float64(form.size));
  form.release();
  return weights;
}

/** What solvers need to know of a matrix whose rows are those of the named fields, by default all unknowns. */
export function solverHints(forms: FormSpace, names?: readonly string[]): MatrixHints {
  const fields = names?.map((name) => forms.field(name)) ?? forms.unknowns;
  const dimension = forms.mesh.spaceDimension;
  const weights = basisIntegrals(forms, fields);
  if (fields.length === 1 && !fields[0].vector) return { coordinates: fields[0].nodes.points, dimension, weights };

  const size = weights.length;
  const [coordinates, components, nodes] = [
    new Float64Array(dimension * size),
    new Int32Array(size),
    new Int32Array(size),
  ];
  const sets = [...new Set(fields.map((field) => field.nodes))];
  let [entry, component] = [0, 0];
  for (const field of fields) {
    const { points, count } = field.nodes;
    const firstNode = sets.slice(0, sets.indexOf(field.nodes)).reduce((sum, set) => sum + set.count, 0);
    for (let node = 0; node < count; node++) {
      for (let k = 0; k < field.components; k++, entry++) {
        for (let axis = 0; axis < dimension; axis++)
          coordinates[dimension * entry + axis] = points[dimension * node + axis];
        components[entry] = component + k;
        nodes[entry] = firstNode + node;
      }
    }
    component += field.components;
  }
  const hints = { coordinates, dimension, components, nodes, weights };
  const firstVector = fields.findIndex(({ vector }) => vector);
  return firstVector < 0 ? hints : { ...hints, nearNullSpace: rigidBodyModes(hints, firstVector) };
}
