// Reaction-diffusion in the language of forms, where its formulas can use the fields of other parts and their gradients.
import { type BoundaryValue, type Integral, readDefinition } from '@partita/assembly';
import { InputError, locating } from '@partita/diagnostics';
import { findBoundary, type Mesh } from '@partita/mesh';
import { mapValues, type ProblemField, readFieldValues, readOrZero } from '../weak-form/core/index.ts';
import { type LimitedProblem, notNegative } from './limits.ts';
import type { CoupledReactingField, ReactingPart } from './settings.ts';

/** Keeps the weight of the stabilization finite where nothing moves or diffuses. */
const TINY = 1e-100;

/** The terms on cells. With a velocity, they are also tested along the streamlines (Brooks and Hughes, 1982). */
function cellTerms(name: string, field: CoupledReactingField, { spaceDimension }: Mesh): Integral[] {
  const { diffusion = 0, reaction = 0, velocity = 0, element = 'P1' } = field;
  const path = ['fields', name];
  const where = {
    u: { formula: name, path },
    D: readDefinition(diffusion, [...path, 'diffusion']),
    f: readOrZero(reaction, [...path, 'reaction'], []),
    b: readOrZero(velocity, [...path, 'velocity'], [spaceDimension]),
  };
  const term = (formula: string, key?: string): Integral => ({ formula, where, path: key ? [...path, key] : path });
  const spreading = term('dot(D*grad(u), grad(test(u)))', 'diffusion');
  if (field.velocity === undefined) {
    return [spreading, { ...term('(dt(u) - f)*test(u)'), quadrature: element === 'P1' ? 'vertex' : undefined }];
  }
  const spacing = element === 'P1' ? 'h' : '(h/2)';
  const weight = `1/sqrt(4*dot(b, b)/${spacing}^2 + (12*tr(D*I)/(${spaceDimension}*${spacing}^2))^2 + ${TINY})`;
  const change = 'dt(u) + dot(b, grad(u)) - f';
  const defect = element === 'P1' ? change : `${change} - div(D*grad(u))`;
  return [spreading, term(`(${change})*test(u) + ${weight}*(${defect})*dot(b, grad(test(u)))`)];
}

/** Each facet obeys the last condition that names it, or else that of `all`. */
function conditionsOf(name: string, { boundary = {} }: CoupledReactingField, mesh: Mesh) {
  const fluxes: Integral[] = [];
  const values: BoundaryValue[] = [];
  const names = Object.keys(boundary).sort((a, b) => Number(b === 'all') - Number(a === 'all'));
  for (const [rank, on] of names.entries()) {
    const [condition, except, path] = [boundary[on], names.slice(rank + 1), ['fields', name, 'boundary', on]];
    locating({ path, atKey: true }, () => findBoundary(mesh, on));
    if ('value' in condition)
      values.push({ field: name, on, except, formula: condition.value, path: [...path, 'value'] });
    else {
      const where = { u: { formula: name, path }, q: { formula: condition.flux, path: [...path, 'flux'], shape: [] } };
      fluxes.push({ formula: '-q*test(u)', where, path, over: { kind: 'boundary', name: on, except } });
    }
  }
  return { fluxes, values };
}

function declare(field: CoupledReactingField, name: string): ProblemField {
  const { element = 'P1', regions } = field;
  return { element, regions: regions?.map(String), ...readFieldValues(field, ['fields', name]) };
}

function refuseOtherMethods({
  discretization = 'finite-element',
  decomposition = { layout: 'none' },
}: ReactingPart): void {
  if (discretization !== 'finite-element') {
    throw new InputError("parts exchange finite-element fields, so only 'finite-element' can be coupled", {
      path: ['discretization'],
    });
  }
  if (decomposition.layout !== 'none') {
    throw new InputError('a part is solved whole, without subdomains; leave this out', {
      path: ['decomposition'],
      atKey: true,
    });
  }
}

export function reactingProblem(settings: ReactingPart, mesh: Mesh): LimitedProblem {
  refuseOtherMethods(settings);
  const { fields, quantities } = settings;
  const entries = Object.entries(fields);
  const conditions = entries.map(([name, field]) => conditionsOf(name, field, mesh));
  return {
    fields: mapValues(fields, declare),
    residual: [
      ...entries.flatMap(([name, field]) => cellTerms(name, field, mesh)),
      ...conditions.flatMap(({ fluxes }) => fluxes),
    ],
    boundaryValues: conditions.flatMap(({ values }) => values),
    limits: entries.map(([name, { diffusion = 0 }]) =>
      notNegative(readDefinition(diffusion, ['fields', name, 'diffusion'])),
    ),
    quantities,
  };
}
