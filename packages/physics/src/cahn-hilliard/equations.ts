// The mixed form of Axelsson and Neytcheva (2011, equation 8), with the transport in conservative form.
import { type Definition, type Domain, type Integral, readDefinition } from '@partita/assembly';
import { InputError, type KeyPath } from '@partita/diagnostics';
import { canonicalName, compile, type Formula } from '@partita/formula';
import { sameName } from '@partita/mesh';
import { isEarlierResult } from '../earlier-result.ts';
import type { Environment } from '../simulation.ts';
import type { FormProblem } from '../weak-form/core/index.ts';
import { coexistingPhases } from './phases.ts';
import type { MixtureField } from './settings.ts';

export const POTENTIAL = 'potential';

/** Its unknowns are the composition and then the potential, whose equations come in the opposite order. */
export interface MixtureProblem extends FormProblem {
  /** The form of the matrix of the gradient energy, in the potential and its test function. */
  readonly stiffness: readonly Integral[];
  /** The user's formulas, whose values at the start are checked. */
  readonly material: Readonly<Record<'freeEnergy' | 'gradientEnergy' | 'mobility', Definition>>;
}

const ENERGY = 'f + kappa/2*dot(grad(c), grad(c))';
/** Falls by the tension times cos(angle) from one phase to the other, as Young's law needs, and is flat at both. */
const WALL_ENERGY = 'sqrt(kappa)*tension*cos(angle*pi/180)*(1/2 - s^2*(3 - 2*s))';

/** The names that `WALL_ENERGY` needs besides the angle. */
function wallTerms(name: string, field: MixtureField, path: KeyPath, { formulas }: Environment) {
  const place = { path: [...path, 'freeEnergy'] };
  if (typeof field.freeEnergy === 'object') {
    throw new InputError('a wetting angle needs one free energy for all regions', place);
  }
  const variables = [canonicalName(name)];
  const phases = coexistingPhases(compile(formulas.formula(field.freeEnergy, place.path, { variables }), variables), 0);
  if (!phases) throw new InputError('a wetting angle needs two phases, but this has no two wells', place);
  const { low, high, tension } = phases;
  const share = `min(1, max(0, (c - (${low}))/${high - low}))`;
  return {
    tension: { formula: tension, path },
    s: { formula: share, path, where: { c: { formula: name, path } } },
  };
}

/** `velocity` replaces the field's own, as when it is a coefficient that another physics computes. */
export function mixtureProblem(
  name: string,
  field: MixtureField,
  environment: Environment,
  {
    path = ['fields', name],
    velocity = field.velocity &&
      readDefinition(field.velocity, [...path, 'velocity'], [environment.mesh.spaceDimension]),
  }: { path?: KeyPath; velocity?: Definition } = {},
): MixtureProblem {
  const { element = 'P1', boundary = {}, initial, exact } = field;
  if (sameName(name, POTENTIAL)) throw new InputError('this name is taken by the potential', { path, atKey: true });
  const scalar = (entry: MixtureField['freeEnergy'], ...keys: KeyPath): Definition =>
    readDefinition(entry, [...path, ...keys], []);
  const names = {
    c: { formula: name, path },
    mu: { formula: POTENTIAL, path },
    f: scalar(field.freeEnergy, 'freeEnergy'),
    kappa: scalar(field.gradientEnergy, 'gradientEnergy'),
    mobility: scalar(field.mobility ?? 1, 'mobility'),
    source: scalar(field.source ?? 0, 'source'),
    ...(velocity && { u: velocity }),
  };
  // With one rule for the energy and for its variation, the discrete equations are the reported energy's gradient flow.
  const quadrature = element === 'P1' ? 4 : 6;
  const integral = (formula: string, more: Partial<Integral> = {}): Integral => ({
    formula,
    path,
    quadrature,
    ...more,
    where: { ...names, ...more.where },
  });
  const onBoundaries = (key: 'angle' | 'inflow' | 'flux', formula: string, more = () => ({})): Integral[] => {
    const given = Object.keys(boundary).filter((on) => boundary[on][key] !== undefined);
    return given.map((on) => {
      const over: Domain = { kind: 'boundary', name: on, except: on === 'all' ? given.filter((o) => o !== on) : [] };
      const where = { ...more(), [key]: scalar(boundary[on][key] as Formula, 'boundary', on, key) };
      return integral(formula, { over, where, path: [...path, 'boundary', on] });
    });
  };

  const energy = [
    integral(ENERGY),
    ...onBoundaries('angle', WALL_ENERGY, () => wallTerms(name, field, path, environment)),
  ];
  const inflows = onBoundaries('inflow', 'min(dot(u, n), 0)*(inflow - c)*test(mu)');
  if (inflows.length > 0 && !velocity)
    throw new InputError("an 'inflow' needs a 'velocity'", { path: inflows[0].path });
  const advection = [
    integral('-c*dot(u, grad(test(mu)))'),
    integral('c*dot(u, n)*test(mu)', { over: { kind: 'boundary', name: 'all' } }),
    ...inflows,
  ];
  return {
    fields: {
      [name]: {
        element,
        path,
        initial: isEarlierResult(initial) ? initial : scalar(initial, 'initial'),
        exact: exact === undefined ? undefined : scalar(exact, 'exact'),
      },
      [POTENTIAL]: { element, path },
    },
    residual: [
      ...energy.map((term) => ({ ...term, formula: `-test(${term.formula})` })),
      integral('mu*test(c) + (dt(c) - source)*test(mu) + max(mobility, 0)*dot(grad(mu), grad(test(mu)))'),
      ...onBoundaries('flux', '-flux*test(mu)'),
      ...(velocity ? advection : []),
    ],
    stiffness: [integral('kappa*dot(grad(mu), grad(test(mu)))')],
    material: { freeEnergy: names.f, gradientEnergy: names.kappa, mobility: names.mobility },
    quantities: { mass: { form: [integral('c')] }, freeEnergy: { form: energy } },
  };
}
