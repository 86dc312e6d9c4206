// The mixed form of Axelsson and Neytcheva (2011, equation 8), with the transport in conservative form.
import { type Definition, type Domain, type Integral, readDefinition } from '@partita/assembly';
import { InputError, type KeyPath } from '@partita/diagnostics';
import type { Formula } from '@partita/formula';
import { sameName } from '@partita/mesh';
import { isEarlierResult } from '../earlier-result.ts';
import type { Environment } from '../simulation.ts';
import type { FormProblem } from '../weak-form/core/index.ts';
import type { MixtureField } from './settings.ts';
import { checkAngles, WALL_ENERGY, wallTerms } from './wetting.ts';

const POTENTIAL = 'potential';

/** Its unknowns are the composition and then the potential, whose equations come in the opposite order. */
export interface MixtureProblem extends FormProblem {
  /** The form of the matrix of the gradient energy, in the potential and its test function. */
  readonly stiffness: readonly Integral[];
  readonly energy: readonly Integral[];
  /** Whether nothing feeds or stirs the mixture, so that its energy can only fall. */
  readonly isClosed: boolean;
  /** The user's formulas, whose values at the start are checked. */
  readonly material: Readonly<Record<'freeEnergy' | 'gradientEnergy' | 'mobility', Definition>>;
}

const ENERGY = 'f + kappa/2*dot(grad(c), grad(c))';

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
  checkAngles(name, field, path, environment);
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
  const fluxes = onBoundaries('flux', '-flux*test(mu)');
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
      ...fluxes,
      ...(velocity ? advection : []),
    ],
    energy,
    isClosed: !velocity && field.source === undefined && fluxes.length === 0,
    stiffness: [integral('kappa*dot(grad(mu), grad(test(mu)))')],
    material: { freeEnergy: names.f, gradientEnergy: names.kappa, mobility: names.mobility },
    quantities: { mass: { form: [integral('c')] }, freeEnergy: { form: energy } },
  };
}
