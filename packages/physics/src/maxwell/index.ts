import { formatNumber, NumericalError } from '@partita/diagnostics';
import { type MaxwellState, marchMaxwell } from '@partita/integrators';
import { type Footprint, nodalFootprint } from '../footprint.ts';
import type { Environment, Measures, Simulation } from '../simulation.ts';
import { withinTime } from '../time.ts';
import { Discretization } from './discretization.ts';
import { Fields } from './fields.ts';
import { DEFAULT_METHOD, planSteps } from './plan.ts';
import type { Maxwell } from './settings.ts';
import { electricSource, magneticSource } from './sources.ts';

export function start(settings: Maxwell, environment: Environment): Simulation {
  const { mesh, formulas, team } = environment;
  const { time } = settings;
  const { method = DEFAULT_METHOD } = time;
  const span = {
    start: formulas.number(time.start ?? 0, ['time', 'start']),
    end: formulas.number(time.end, ['time', 'end']),
  };
  const grid = new Discretization(settings, environment);
  const fields = new Fields(settings, grid, formulas);
  const system = {
    team,
    curl: grid.coupling(),
    damping: grid.damping(),
    magneticSource: magneticSource(grid),
    electricSource: electricSource(settings, grid, environment),
  };
  const { step, implicit, explicitLimit } = planSteps(time, grid, system, formulas);
  const order = method === 'component-splitting-4' ? 4 : 2;
  const initial = fields.initial(span.start);
  const marcher = withinTime(() => marchMaxwell({ ...system, implicit }, initial, { ...span, step, order }));

  function present(): MaxwellState {
    const state = marcher.fields();
    if (Number.isFinite(state.energy)) return state;
    throw new NumericalError(`the energy overflows at t = ${formatNumber(marcher.time)}; choose other units`);
  }

  function measure(): Measures {
    const state = present();
    const { energy, invariant } = state;
    return {
      fields: fields.measure(marcher.time, state),
      quantities: order === 2 ? { energy, invariant } : { energy },
    };
  }

  return {
    span,
    clock: marcher,
    advance: (limit) => marcher.advance(limit),
    frame: () => ({ mesh, time: marcher.time, fields: fields.frameFields(marcher.time, present()) }),
    measure,
    details: () => ({
      solver: {
        method,
        step,
        explicitLimit,
        components: system.curl.rowCount,
        implicitComponents: implicit.length,
        implicitEntries: marcher.implicitEntries,
      },
    }),
    save: () => marcher.save(),
    restore: (snapshot) => marcher.restore(snapshot),
  };
}

export function footprint(_: Maxwell, dimension: number): Footprint {
  return nodalFootprint(dimension, 1, 1220, 155);
}
