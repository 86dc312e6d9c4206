import { type Integral, nodesOn, VectorForm } from '@partita/assembly';
import { InputError, type KeyPath, locating } from '@partita/diagnostics';
import { AXES, type FormSystem, type Meter } from '../weak-form/core/index.ts';
import { type FlowEquations, TRANSPOSED_FRICTION } from './equations.ts';
import type { ForceQuantity, TorqueQuantity } from './settings.ts';

/** What the components of the force on one boundary share. */
interface Load {
  readonly form: VectorForm;
  readonly forces: Float64Array;
  /** When `forces` were assembled. */
  occasion?: symbol;
  meters: number;
}

const loads = new WeakMap<FormSystem, Map<string, Load>>();

/**
 * At the nodes of a boundary, the forces on the fluid: the residual of the cells beside it, less what the boundaries
 * next to it bear. That converges twice as fast as an integral of the stress (John, 2004).
 */
function nodalForces(system: FormSystem, equations: FlowEquations, name: string): VectorForm {
  const { isLaplacian, regions, names } = equations;
  const friction = isLaplacian ? 'grad(u)' : '2*sym(grad(u))';
  const others = { ...equations.outline, except: [name] };
  const field = names.velocity;
  const own = new Set(nodesOn(system.forms, { field, on: name }));
  const hasNeighbours = nodesOn(system.forms, { field, on: 'all', except: [name] }).some((node) => own.has(node));
  const integrals: Integral[] = [
    { ...equations.bulk, over: { kind: 'cells', regions, touching: name } },
    ...(hasNeighbours ? [equations.term(`dot(p*n - mu*${friction}*n, test(u))`, others)] : []),
    ...(isLaplacian
      ? [equations.term(`dot(${TRANSPOSED_FRICTION}, test(u))`, { kind: 'boundary', name, regions })]
      : []),
  ];
  return new VectorForm(system.forms, integrals, { rows: [names.velocity] });
}

/** The rigid motion whose power is the quantity, as a component of its velocity at a point. */
function motionOf(
  quantity: ForceQuantity | TorqueQuantity,
  path: KeyPath,
  { environment: { mesh, formulas } }: FormSystem,
): (point: Float64Array, component: number) => number {
  const size = mesh.spaceDimension;
  const axis = AXES.indexOf(quantity.component ?? 'z');
  if (size === 2 && (axis === 2) === 'force' in quantity) {
    const reason = 'force' in quantity ? 'a force has only x and y' : 'a torque is about z';
    throw new InputError(`in the plane, ${reason}`, { path: [...path, 'component'] });
  }
  if ('force' in quantity) return (_, component) => Number(component === axis);
  const centre = formulas.vector(quantity.about ?? Array(size).fill(0), [...path, 'about'], size);
  const [a, b] = [(axis + 1) % 3, (axis + 2) % 3];
  return (point, component) => (component === b ? point[a] - centre[a] : component === a ? centre[b] - point[b] : 0);
}

export function forceMeter(
  quantity: ForceQuantity | TorqueQuantity,
  path: KeyPath,
  system: FormSystem,
  equations: FlowEquations,
): Meter {
  const [key, on] = 'force' in quantity ? ['force', quantity.force] : ['torque', quantity.torque];
  const { name: field, nodes, components } = system.forms.field(equations.names.velocity);
  const chosen = locating({ path: [...path, key] }, () => nodesOn(system.forms, { field, on }));
  const known = loads.get(system) ?? new Map<string, Load>();
  const form = known.get(on)?.form ?? locating({ path: [...path, key] }, () => nodalForces(system, equations, on));
  const motion = motionOf(quantity, path, system);
  const weights = Array.from(chosen).flatMap((node) =>
    AXES.slice(0, components).map((_, k) => [
      components * node + k,
      motion(nodes.points.subarray(components * node), k),
    ]),
  );
  const { heap } = system.forms.team;
  const load = known.get(on) ?? { form, forces: heap.float64(form.size), meters: 0 };
  loads.set(system, known.set(on, load));
  load.meters++;
  const { forces } = load;
  return {
    value(x, rate, occasion) {
      if (!occasion || occasion !== load.occasion) form.assemble(forces, x, rate);
      load.occasion = occasion;
      return weights.reduce((sum, [entry, weight]) => sum - weight * forces[entry], 0);
    },
    release() {
      if (--load.meters > 0) return;
      known.delete(on);
      form.release();
      heap.release(forces);
    },
  };
}
