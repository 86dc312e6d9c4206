// Linear thermoelasticity: stress = 2 mu strain + (lambda tr(strain) - beta (T - ambient)) I.
import { type Definition, type Integral, readDefinition, type Source } from '@partita/assembly';
import { InputError } from '@partita/diagnostics';
import { extents, type Mesh } from '@partita/mesh';
import { type LimitedProblem, notNegative } from '../coupling/limits.ts';
import { readConditions } from './conditions.ts';
import { ambientOf, type Heater } from './conduction.ts';
import type { ThermalElasticity } from './settings.ts';

const PATH = ['elasticity'];
/** A body without supports rests on springs that are this much softer than itself, so it neither drifts nor turns. */
const SOFTNESS = 1e-9;

const STRESS = {
  thin: 'E/(1 + nu)*(sym(grad(u)) + nu/(1 - nu)*div(u)*I) - E*strain/(1 - nu)*I',
  solid: 'E/(1 + nu)*(sym(grad(u)) + nu/(1 - 2*nu)*div(u)*I) - E*strain/(1 - 2*nu)*I',
};

function materialOf(settings: Heater, elasticity: ThermalElasticity): Record<string, Definition> {
  const read = (key: 'youngModulus' | 'poissonRatio' | 'expansion'): Definition =>
    readDefinition(elasticity[key], [...PATH, key], []);
  const where = { alpha: read('expansion'), ambient: ambientOf(settings) };
  return {
    E: read('youngModulus'),
    nu: read('poissonRatio'),
    strain: { formula: 'alpha*(T - ambient)', where, path: PATH },
    u: { formula: 'displacement', where: {}, path: PATH },
  };
}

/** In two dimensions `stress` is the part in the plane; `vonMises` counts the stress across it too. */
export function stressDefinitions(
  settings: Heater,
  elasticity: ThermalElasticity,
  { cellDimension, spaceDimension }: Mesh,
): Record<'stress' | 'vonMises', Source> {
  if (cellDimension !== spaceDimension || spaceDimension < 2) {
    throw new InputError('needs a plane domain or a solid', { path: PATH, atKey: true });
  }
  if (elasticity.plane && spaceDimension === 3) {
    throw new InputError('is only for plane domains', { path: [...PATH, 'plane'], atKey: true });
  }
  const where = materialOf(settings, elasticity);
  const isThin = spaceDimension === 2 && elasticity.plane !== 'strain';
  const stress = { formula: isThin ? STRESS.thin : STRESS.solid, where, path: PATH };
  const across = {
    formula: elasticity.plane === 'strain' ? 'nu*tr(s) - E*strain' : 0,
    where: { ...where, s: stress },
    path: PATH,
  };
  const formula = 'sqrt(max(0, 3*(inner(s, s) + across^2) - (tr(s) + across)^2)/2)';
  return { stress, vonMises: { formula, where: { s: stress, across }, path: PATH } };
}

export function stressProblem(settings: Heater, elasticity: ThermalElasticity, mesh: Mesh): LimitedProblem {
  const { element = 'P2', boundary } = settings;
  const material = materialOf(settings, elasticity);
  const where = { ...material, s: stressDefinitions(settings, elasticity, mesh).stress };
  const keys = {
    value: 'displacement',
    loads: { traction: '-dot(f, test(u))' },
    where,
    shape: [mesh.spaceDimension],
  } as const;
  const { values, loads } = readConditions(boundary, 'displacement', keys, mesh);
  const residual: Integral[] = [{ formula: 'inner(s, grad(test(u)))', where, path: PATH }, ...loads];
  if (values.length === 0) {
    if (loads.length > 0)
      throw new InputError("needs a 'displacement' on some boundary to hold the body", { path: loads[0].path });
    const size = Math.hypot(...extents(mesh));
    residual.push({ formula: `${SOFTNESS / size ** 2}*E*dot(u, test(u))`, where, path: PATH });
  }
  return {
    fields: { displacement: { element, vector: true, path: PATH } },
    residual,
    boundaryValues: values,
    limits: [
      notNegative(material.E),
      { coefficient: material.nu, breach: 'f <= -1 or f >= 1/2', demand: 'must be above -1 and below 1/2' },
    ],
    overlays: ([displacement]) => ({ displacement }),
  };
}
