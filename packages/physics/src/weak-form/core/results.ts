import { asSource, type FormSpace, type NodeSet, PointFunction } from '@partita/assembly';
import { InputError } from '@partita/diagnostics';
import { type Mesh, sameName, vertexCount } from '@partita/mesh';
import type { Field, Frame } from '../../frame.ts';
import type { Measures } from '../../simulation.ts';
import { FieldMeasures } from './field-measures.ts';
import type { FormProblem } from './problem.ts';
import { Quantities } from './quantities.ts';
import type { FormSystem } from './system.ts';

/** Values at nodes as a frame has them: at every vertex and edge, or in every cell. */
function frameField(
  name: string,
  mesh: Mesh,
  { ofPlaces, degree }: NodeSet,
  components: number,
  nodal: Float64Array,
): Field {
  const values = new Float64Array(components * ofPlaces.length);
  for (let place = 0; place < ofPlaces.length; place++) {
    const node = ofPlaces[place];
    for (let k = 0; k < components; k++)
      values[components * place + k] = node < 0 ? Number.NaN : nodal[components * node + k];
  }
  if (degree < 2) return { name, location: degree === 0 ? 'cell' : 'vertex', components, values };
  const end = components * vertexCount(mesh);
  return { name, location: 'vertex', components, values: values.slice(0, end), edgeValues: values.slice(end) };
}

type Derive = (x: Float64Array, rate?: Float64Array) => Field;

/** Functions that average formulas at the vertices. */
export function derivedFields(forms: FormSpace, derived: FormProblem['derived'] = {}): Derive[] {
  return Object.entries(derived).map(([name, definition]): Derive => {
    const source = asSource(definition);
    const { path } = source;
    if (forms.fields.some((field) => sameName(field.name, name))) {
      throw new InputError(`'${name}' is already the name of a field`, { path, atKey: true });
    }
    const formula = new PointFunction(forms, source);
    const { shape, components } = formula;
    if (shape.length > 1 || (shape.length === 1 && components !== forms.mesh.spaceDimension)) {
      throw new InputError('must be a scalar or a vector in space; take an entry, as in A[0, 1]', { path });
    }
    const nodes = forms.nodes(1);
    const evaluate = formula.interpolator(nodes, undefined, Number.NaN);
    const values = new Float64Array(components * nodes.count);
    return (x, rate) => {
      evaluate(values, x, rate);
      return frameField(name, forms.mesh, nodes, components, values);
    };
  });
}

/** Turns states of a system into frames and numbers. A state without a time is steady. */
export class FormResults {
  private readonly shown: FormSpace['unknowns'];
  private readonly fields: FieldMeasures[];
  private readonly quantities: Quantities;
  private readonly derived: Derive[];

  constructor(private readonly system: FormSystem) {
    const { forms, problem } = system;
    this.shown = forms.unknowns.filter(({ name }) => !problem.fields[name].internal);
    this.fields = this.shown.map((field) => new FieldMeasures(system, field, problem.fields[field.name].exact));
    this.quantities = new Quantities(system);
    this.derived = derivedFields(forms, problem.derived);
  }

  frame(x: Float64Array, time?: number, rate?: Float64Array): Frame {
    const { forms, problem } = this.system;
    const { mesh } = forms;
    forms.time = time ?? 0;
    const fields = [
      ...this.shown.map(({ name, nodes, components }) =>
        frameField(name, mesh, nodes, components, forms.valuesOf(name, x)),
      ),
      ...this.derived.map((derive) => derive(x, rate)),
    ];
    return { mesh, time, fields, overlays: problem.overlays?.(fields) };
  }

  measure(x: Float64Array, time?: number, rate?: Float64Array): Measures {
    const { forms } = this.system;
    forms.time = time ?? 0;
    return {
      fields: Object.fromEntries(this.shown.map(({ name }, i) => [name, this.fields[i].measure(x)])),
      quantities: this.quantities.measure(x, rate),
    };
  }

  release(): void {
    for (const part of [...this.fields, this.quantities]) part.release();
  }
}
