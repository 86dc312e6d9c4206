// Small models of every physics and family of methods, and what it means for two runs to be the same.
import { createHash } from 'node:crypto';
import { readdirSync, readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';

const square = (n) => ({ shape: 'rectangle', divisions: [n, n] });
const output = { every: 0.03, history: 'steps', pictures: 'none', probes: { middle: [0.5, 0.5] } };
const pattern = (time, more = {}) => ({
  domain: square(10),
  fields: {
    u: { diffusion: 0.05, reaction: '10*(0.13 - u + u^2*v)', initial: '0.9 + 0.1*cos(3*x)*cos(5*y)' },
    v: { diffusion: 1, reaction: '10*(0.77 - u^2*v)', initial: 0.95 },
  },
  time: { end: 0.1, ...time },
  output,
  ...more,
});
const oneField = (u) => ({ fields: { u: { initial: '1 + cos(3*x)*y', ...u } } });
const form = (time, more = {}) => ({
  physics: 'weak-form',
  domain: square(4),
  fields: { u: { element: 'P2', test: 'v', initial: 'x*cos(3*y)', boundary: { left: { value: 0 } } } },
  residual: { cells: 'dt(u)*v + (1 + u^2)*dot(grad(u), grad(v)) - v' },
  quantities: { energy: { cells: 'u^2' } },
  time: { end: 0.1, ...time },
  output,
  ...more,
});
const mixture = (time, more = {}) => ({
  physics: 'cahn-hilliard',
  domain: square(6),
  fields: { c: { freeEnergy: '(c^2 - 1)^2/4', gradientEnergy: 0.03, initial: '0.3*cos(pi*x) + 0.1*y' } },
  time: { end: 0.1, ...time },
  output,
  ...more,
});
const coupled = (time, solver = {}, divisions = 4) => ({
  physics: 'coupled',
  domain: square(divisions),
  parts: {
    heat: { fields: { u: { diffusion: '1 + w^2', reaction: 'w', initial: 'cos(3*x)' } }, solver },
    fuel: { fields: { w: { diffusion: 0.1, reaction: '-u^2*w', initial: 'y' } } },
  },
  time: { end: 0.1, ...time },
  output,
});
const maxwell = (time) => ({
  physics: 'maxwell',
  domain: { shape: 'disk', size: '0.03 + 0.5*hypot(x, y)' },
  fields: { E: { initial: 'exp(-9*x^2)', boundary: { all: 'absorbing' } } },
  time: { end: 0.1, ...time },
  output,
});
const flow = (time, solver) => ({
  physics: 'navier-stokes',
  domain: square(4),
  viscosity: 0.05,
  boundary: { top: { velocity: ['40*t*x*(1 - x)', 0] } },
  solver,
  time: { end: 0.1, ...time },
  output,
});
const heated = (time) => ({
  physics: 'joule-heating',
  domain: square(3),
  ambient: 0,
  electricalConductivity: '1/(1 + T)',
  thermalConductivity: 1,
  heatCapacity: 1,
  elasticity: { youngModulus: 1, poissonRatio: 0.3, expansion: 0.01 },
  boundary: { left: { voltage: '1 + t', temperature: 0, displacement: 0 }, right: { voltage: 0 } },
  time: { end: 0.1, ...time },
  output,
});
const constrained = {
  fields: { u: { test: 'v', initial: 'cos(3*x)' }, w: { test: 'q' } },
  residual: { cells: 'dt(u)*v + dot(grad(w), grad(v)) + (w - u - u^3)*q' },
};
const step = 0.007;
const tolerance = 1e-2;
const multigrid = { domain: square(28), solver: { preconditioner: 'amg' } };

export const RESUMABLE = {
  'a split flow': {
    physics: 'navier-stokes',
    domain: square(4),
    viscosity: 0.05,
    boundary: { top: { velocity: ['1 + 5*t', 0] } },
    quantities: { drag: { force: 'top', component: 'x' } },
    time: { end: 0.1, step },
    output,
  },
  'two-phase flow': {
    physics: 'two-phase-flow',
    domain: square(6),
    inner: { density: 1, viscosity: 0.1, initial: 'hypot(x - 0.5, 1.3*y) < 0.45' },
    outer: { density: 5, viscosity: 0.2 },
    surfaceTension: 1,
    gravity: [0, -3],
    contactAngle: 70,
    time: { end: 0.1, step: 0.03 },
    output,
  },
  'fixed steps': pattern({ step: 0.01 }, { decomposition: { layout: 'squares', blocks: 2 } }),
  'growing steps': pattern({ step: 0.004, growth: 1.2, method: 'fsrk', reaction: 'implicit' }),
  'automatic steps': pattern({ tolerance: 1e-3 }),
  'a damped start': pattern({ step, damping: 4 }, oneField({ diffusion: 1, initial: 'random()' })),
  'a run with warnings': pattern({ step: 0.01 }, oneField({ diffusion: 1, reaction: '-230*u' })),
  'nonlinear diffusion': pattern({ step }, oneField({ diffusion: '1 + u^2 + t', velocity: [1, 'x'] })),
  bdf2: pattern({ step, method: 'bdf2' }),
  radau: pattern({ tolerance, method: 'radau' }),
  'theta with multigrid': pattern({ step, method: 'theta' }, { ...oneField({ diffusion: '1 + u^2' }), ...multigrid }),
  'finite differences': pattern({ step }, { discretization: 'finite-difference' }),
  'nonlinear differences': pattern(
    { step },
    { discretization: 'finite-difference', ...oneField({ diffusion: '1 + u^2' }) },
  ),
  mimetic: pattern({ step }, { discretization: 'mimetic', ...oneField({ diffusion: '1 + x', reaction: '-u^2' }) }),
  smoothed: pattern({ step, method: 'sspc' }),
  'smoothed, automatic steps': pattern({ tolerance, method: 'smpc' }),
  wave: { physics: 'wave', domain: square(16), ...oneField({}), time: { end: 0.1, step }, output },
  'weak form': form({ step }),
  'weak form, automatic steps': form({ tolerance, method: 'radau-3' }),
  'linear weak form with multigrid': form(
    { step },
    { ...multigrid, domain: square(14), residual: { cells: 'dt(u)*v + dot(grad(u), grad(v)) - v' } },
  ),
  'weak form with a constraint': form({ step }, constrained),
  'weak form with a constraint, automatic steps': form({ tolerance }, constrained),
  'cahn-hilliard': mixture({ step }),
  'cahn-hilliard, automatic steps': mixture({ tolerance }),
  'cahn-hilliard with multigrid': mixture({ step: 0.011 }, { domain: square(24), solver: { block: multigrid.solver } }),
  coupled: coupled({ step }),
  'coupled, automatic steps': coupled({ tolerance }),
  'coupled, with multigrid': coupled({ step: 0.011 }, multigrid.solver, 24),
  'coupled with a constraint, automatic steps': {
    ...coupled({ tolerance }),
    parts: {
      bound: { physics: 'weak-form', ...constrained },
      fuel: { fields: { c: { diffusion: 1, reaction: 'w', initial: 1 } } },
    },
  },
  'joule heating': heated({ step }),
  'joule heating, automatic steps': heated({ tolerance }),
  maxwell: maxwell({}),
  'maxwell of order 4': maxwell({ method: 'component-splitting-4', step: 0.02 }),
  'flow, coupled': flow({ step: 0.011 }, { scheme: 'coupled' }),
  'flow, iterated': flow({ step: 0.011 }, { scheme: 'coupled', method: 'gcg-mr' }),
  'flow, split': flow({ step: 0.011 }, { scheme: 'splitting' }),
  'flow, with incomplete factors': flow({ step: 0.0011 }, { scheme: 'projection' }),
  'flow, projected': flow({ step: 0.011 }, { scheme: 'projection' }),
  particles: {
    physics: 'particles',
    domain: square(7),
    viscosity: 0.05,
    gravity: [0, -30],
    particles: [
      { centre: [0.3, 0.24], radius: 0.2, density: 5 },
      { centre: [0.7, 0.6], radius: 0.2, density: 0.5 },
    ],
    time: { end: 0.1, step: 0.011 },
    output,
  },
  adaptivity: form(
    {},
    {
      time: undefined,
      residual: { cells: '(1 + u^2)*dot(grad(u), grad(v)) - exp(4*x*y)*v' },
      adapt: { refinements: 5 },
      output: { pictures: 'none' },
    },
  ),
};

/** A checksum of each file of a result, and its summary without what may differ between equal runs. */
export function contentsOf(folder) {
  const { seconds, decomposition, ...summary } = JSON.parse(readFileSync(join(folder, 'summary.json'), 'utf8'));
  const files = readdirSync(folder, { recursive: true, encoding: 'utf8' })
    .filter((name) => !/^(checkpoints|summary.json|report.html)/.test(name) && statSync(join(folder, name)).isFile())
    .map((name) => [
      name,
      createHash('sha256')
        .update(readFileSync(join(folder, name)))
        .digest('hex'),
    ]);
  return { ...summary, decomposition: { ...decomposition, threads: undefined }, files: Object.fromEntries(files) };
}
