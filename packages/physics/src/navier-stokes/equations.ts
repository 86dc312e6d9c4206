// The weak form of rho (u' + u . grad u) - div(2 mu sym(grad u)) + grad p = f and div u = 0.
import { type Definition, type Domain, type Integral, readDefinition, type Source } from '@partita/assembly';
import { InputError } from '@partita/diagnostics';
import type { FormulaContext } from '@partita/formula';
import type { Environment } from '../simulation.ts';
import { type Boundaries, readBoundaries, type Side, type WeakCondition } from './boundaries.ts';
import type { Fluid } from './settings.ts';

/** Of Nitsche's method in its unsymmetric form, which is stable with any. */
const SLIP_PENALTY = 20;

function isConstant(entry: Fluid['density'] = 1, formulas: FormulaContext): boolean {
  if (typeof entry === 'object') return false;
  try {
    formulas.number(entry, []);
    return true;
  } catch (error) {
    if (error instanceof InputError) return false;
    throw error;
  }
}

/** The terms of a flow. Their texts know `u`, `p`, `rho`, `mu` and `w`, the velocity that convects. */
export class FlowEquations {
  /** The names of the fields. The `increment` is the potential of a split step's correction; `frozen` is known. */
  readonly names: Readonly<Record<'velocity' | 'pressure' | 'increment' | 'frozen', string> & { density?: string }>;
  readonly regions?: readonly string[];
  readonly boundaries: Boundaries;
  /** As the model gives them. */
  readonly material: Readonly<Record<'density' | 'viscosity', Definition>>;
  readonly isConstant: Readonly<Record<'density' | 'viscosity', boolean>>;
  readonly convects: boolean;
  /** Whether the viscous term is mu grad u, which leaves the components uncoupled, in place of the whole stress. */
  readonly isLaplacian: boolean;
  private readonly where: Record<string, Definition>;

  constructor(fluid: Fluid, { mesh, formulas }: Environment) {
    const { viscosity, density = 1, carryDensity, force = 0, gravity = 0 } = fluid;
    const [velocity, pressure] = [fluid.velocity?.name ?? 'u', fluid.pressure?.name ?? 'p'];
    const [increment, frozen] = [`${pressure}Increment`, `${velocity}Frozen`];
    this.names = { velocity, pressure, increment, frozen, density: carryDensity ? 'rho' : undefined };
    this.regions = fluid.regions?.map(String);
    this.boundaries = readBoundaries(fluid, velocity, mesh);
    this.material = {
      density: readDefinition(density, ['density'], []),
      viscosity: readDefinition(viscosity, ['viscosity'], []),
    };
    this.isConstant = {
      density: !carryDensity && isConstant(density, formulas),
      viscosity: isConstant(viscosity, formulas),
    };
    this.convects = fluid.convection !== false;
    this.isLaplacian =
      this.isConstant.viscosity && this.boundaries.weak.every(({ kind }) => kind === 'outflow' || kind === 'pressure');
    const field = (name: string): Source => ({ formula: name, path: [] });
    this.where = {
      u: field(velocity),
      w: field(velocity),
      p: field(pressure),
      rho: carryDensity ? field('rho') : this.material.density,
      mu: this.material.viscosity,
      f: readDefinition(force, ['force'], [mesh.spaceDimension]),
      g: readDefinition(gravity, ['gravity'], [mesh.spaceDimension]),
    };
  }

  /** An integral of a text, by default over the fluid. */
  term(formula: string, over?: Domain, more?: Source['where']): Integral {
    return {
      formula,
      over: over ?? { kind: 'cells', regions: this.regions },
      where: { ...this.where, ...more },
      path: [],
    };
  }

  /** The same integrals with the known velocity `frozen` as the one that convects, which is Picard's linearization. */
  frozen(integrals: readonly Integral[]): Integral[] {
    const w = { formula: this.names.frozen, path: [] };
    return integrals.map((integral) => ({ ...integral, where: { ...integral.where, w } }));
  }

  /** The fluid's part of the outer boundary. */
  get outline(): Side {
    return { kind: 'boundary', name: 'all', regions: this.regions };
  }

  /**
   * The balance of momentum in the cells. Convection lacks the half of div w that would make it skew: a split step
   * extrapolates w, so that term would limit its length.
   */
  get bulk(): Integral {
    const acceleration = this.convects ? 'dt(u) + grad(u)*w' : 'dt(u)';
    const friction = `inner(mu*${this.isLaplacian ? 'grad(u)' : '2*sym(grad(u))'}, grad(test(u)))`;
    return this.term(`dot(rho*(${acceleration} - g) - f, test(u)) + ${friction} - p*div(test(u))`);
  }

  get residual(): Integral[] {
    const conditions = this.boundaries.weak.flatMap((condition) => this.boundaryTerms(condition));
    return [this.bulk, this.term('-div(u)*test(p)'), ...conditions, ...this.transport];
  }

  /** Equation (22) of Axelsson and Neytcheva (2011), with the density of what flows in imposed weakly. */
  private get transport(): Integral[] {
    if (!this.names.density) return [];
    const entering = '-min(dot(w, n), 0)*(rho - given)*test(rho)';
    return [
      this.term('(dt(rho) + dot(w, grad(rho)) + div(w)/2*rho)*test(rho)'),
      this.term(entering, this.outline, { given: this.material.density }),
    ];
  }

  private boundaryTerms(condition: WeakCondition): Integral[] {
    const { over, path } = condition;
    const terms = (...texts: (string | false)[]): Integral[] =>
      texts
        .filter((text) => text !== false)
        .map((text) => ({ ...this.term(text, over, 'value' in condition ? { given: condition.value } : {}), path }));
    // An opening has mu du/dn - p n given, which lets a parallel flow pass undisturbed.
    const opening = !this.isLaplacian && `-dot(${TRANSPOSED_FRICTION}, test(u))`;
    switch (condition.kind) {
      case 'traction':
        return terms('-dot(given, test(u))');
      case 'pressure':
        return terms(opening, 'given*dot(n, test(u))');
      case 'outflow':
        // Fluid that comes back brings no energy with it (Braack and Mucha, 2014).
        return terms(opening, this.convects && '-rho/2*min(dot(w, n), 0)*dot(u, test(u))');
      case 'slip': {
        const stiffness = `${SLIP_PENALTY}*mu/h${this.convects ? ' + rho*sqrt(dot(w, w) + (mu/(rho*h))^2)' : ''}`;
        return terms(
          `(p - 2*mu*dot(n, grad(u)*n) + (${stiffness})*dot(u, n))*dot(test(u), n)`,
          '(test(p) + 2*mu*dot(n, grad(test(u))*n))*dot(u, n)',
        );
      }
    }
  }
}

/** The true traction less that of the Laplacian form. It has only derivatives along the boundary, so is 0 on a wall. */
export const TRANSPOSED_FRICTION = 'mu*(transpose(grad(u))*n - div(u)*n)';
