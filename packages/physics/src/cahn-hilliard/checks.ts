import { asSource, type Definition, type FormSpace, PointFunction } from '@partita/assembly';
import { formatNumber, formatPoint, InputError } from '@partita/diagnostics';
import type { MixtureProblem } from './equations.ts';

/** Refuses a material with which the equation is ill-posed at the initial state `x`. */
export function checkMaterial(forms: FormSpace, { material }: MixtureProblem, x: Float64Array): void {
  const { name, nodes } = forms.unknowns[0];
  const { spaceDimension } = forms.mesh;
  const values = new Float64Array(nodes.count);
  /** `offender` gives the node at which the values are wrong, or -1. */
  const check = (definition: Definition, demand: string, offender: () => number): void => {
    const source = asSource(definition);
    new PointFunction(forms, source).interpolator(nodes)(values, x);
    const node = offender();
    if (node < 0) return;
    const point = formatPoint(nodes.points.subarray(spaceDimension * node, spaceDimension * (node + 1)));
    const found = `${formatNumber(values[node])} at ${point}, where ${name} starts at ${formatNumber(x[node])}`;
    throw new InputError(`${demand}, but is ${found}`, { path: source.path });
  };
  check(material.freeEnergy, 'must be finite', () => values.findIndex((value) => !Number.isFinite(value)));
  check(material.gradientEnergy, 'must be positive', () => values.findIndex((value) => !(value > 0)));
  check(material.mobility, 'must not be negative everywhere', () =>
    forms.everywhere(!values.some((value) => value >= 0)) ? 0 : -1,
  );
}
