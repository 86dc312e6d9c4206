// Small models that between them use all that can run on ranks.
const square = { shape: 'rectangle', divisions: [32, 32] };
const pair = {
  u: { diffusion: 0.05, reaction: '20*(0.13 - u + u^2*v)', initial: '0.9 + 0.1*random()' },
  v: { diffusion: 1, reaction: '20*(0.77 - u^2*v)', initial: '0.95 + 0.05*x*y' },
};
const fixed = { end: 0.02, step: 0.002 };
const bands = { blocks: 8 };
const probes = { probes: { here: [0.3, 0.4], there: [0.5, 0.5] } };
const plain = { domain: square, fields: pair, time: fixed, decomposition: bands, output: probes };
const cored = { shape: 'disk', size: 0.08, regions: { core: { shape: 'disk', radius: 0.3 }, shell: 'rest' } };
const walled = { ...cored, interfaces: { wall: { between: ['core', 'shell'] } } };

const METHODS = [
  'douglas',
  'modified-douglas-last',
  'hundsdorfer-verwer',
  'modified-craig-sneyd',
  'craig-sneyd',
  'lod',
  'trapezoidal-splitting',
  'yanenko',
  'fsrk',
];

export const SPLITTING = {
  bands: plain,
  ...Object.fromEntries(METHODS.map((method) => [method, { ...plain, time: { ...fixed, method } }])),
  'peaceman-rachford': {
    ...plain,
    fields: { u: { diffusion: 1, initial: 'x*y' } },
    time: { ...fixed, method: 'peaceman-rachford' },
  },
  squares: { ...plain, decomposition: { layout: 'squares', blocks: 4 } },
  triangles: {
    ...plain,
    domain: { shape: 'hexagon', divisions: 16 },
    decomposition: { layout: 'triangles', blocks: 4 },
  },
  'more ranks than subdomains of a colour': { ...plain, decomposition: { blocks: 4 } },
  'automatic steps': { ...plain, time: { end: 0.02 } },
  'implicit reaction': { ...plain, time: { ...fixed, reaction: 'implicit' } },
  periodic: { ...plain, domain: { ...square, periodic: ['x', 'y'] } },
  'noise across periodic seams': {
    ...plain,
    domain: { ...square, periodic: ['x', 'y'] },
    fields: { u: { diffusion: 1, reaction: 'random() + 1/u', initial: '1 + x + random()' } },
  },
  'default bands for a diffusion that is large on one rank': {
    domain: { shape: 'rectangle', x: [0, 8], divisions: [512, 64] },
    fields: { u: { diffusion: '1e-3 + u^2', initial: 'if(x > 7, x - 7, 0)' } },
    time: { end: 0.02, step: 0.02 },
  },
  sphere: { ...plain, domain: { shape: 'sphere', size: 0.15 }, output: {} },
  solid: { ...plain, domain: { shape: 'box', divisions: [4, 4, 24] }, output: {} },
  'boundary conditions': {
    ...plain,
    fields: {
      u: {
        diffusion: '1 + u^2',
        velocity: [1, 'x'],
        exact: 'x*y',
        boundary: { all: { flux: '1 - u^3' }, left: { value: 'sin(40*t)' }, top: { value: 'x' } },
      },
      w: { diffusion: 1, reaction: 'u', boundary: { bottom: { flux: '2 - w' }, right: { value: 'y' } } },
    },
  },
  regions: {
    ...plain,
    domain: walled,
    fields: {
      u: { diffusion: { core: 5, shell: 1 }, reaction: { core: '-u*w' }, initial: { core: 1, shell: 'x^2' } },
      w: { regions: ['core'], diffusion: 1, initial: 1, boundary: { wall: { flux: 'u - w' } } },
    },
  },
  'the guard against a long step': {
    ...plain,
    fields: { u: { diffusion: 1, initial: 'cos(pi*x)*cos(pi*y)' } },
    time: { end: 0.5, step: 0.25 },
  },
  'steps that break down on one rank, and are retried': {
    ...plain,
    fields: { u: { diffusion: 1e-3, reaction: '-300*sqrt(u)*u', initial: '1e-3 + 100*exp(-90*(x^2 + y^2))' } },
    time: { end: 0.002, reaction: 'explicit' },
  },
};

const form = (domain, fields, residual, rest = {}) => ({
  physics: 'weak-form',
  domain,
  fields,
  residual,
  solver: { tolerance: 1e-10 },
  ...rest,
});
const held = { all: { value: 0 } };
const laplace = 'dot(grad(u), grad(v))';
const apart = {
  ...square,
  regions: { west: 'x < 0.375', isle: 'x > 0.875 and y > 0.875', east: 'x > 0.625 and y < 0.5', gap: 'rest' },
};
const penalties = { left: '1e12*(u - 0.3)*v', right: '1e12*(u - 1.3)*v' };
const mixture = {
  physics: 'cahn-hilliard',
  domain: { shape: 'rectangle', x: [0, 24], y: [0, 24], divisions: [24, 24] },
  fields: {
    c: {
      freeEnergy: '5*(c - 0.3)^2*(0.7 - c)^2',
      gradientEnergy: 2,
      mobility: 5,
      initial: '0.5 + 0.05*cos(0.4*x)*cos(0.3*y)',
    },
  },
  time: { end: 3, step: 1 },
};

export const FORMS = {
  poisson: form(square, { u: { test: 'v', boundary: held } }, { cells: `${laplace} - v` }, { output: probes }),
  'conjugate gradients': form(
    square,
    { u: { test: 'v', boundary: held } },
    { cells: `${laplace} - v` },
    { solver: { method: 'cg', tolerance: 1e-10 } },
  ),
  'nonlinear, quadratic and curved': form(
    walled,
    { u: { element: 'P2', test: 'v', exact: '1 - x^2', boundary: { all: { value: 'x' } } } },
    { cells: { core: `5*${laplace} - 9*v`, shell: `(1 + u^2)*${laplace}` } },
    {
      derived: { slope: 'grad(u)' },
      quantities: {
        energy: { cells: 'dot(grad(u), grad(u))' },
        rim: { boundary: { wall: 'u^2' } },
        peak: { max: 'u + y' },
        spot: { at: [0.1, 0.6], value: 'u' },
        inflow: { reaction: 'u', on: 'all' },
      },
      output: probes,
    },
  ),
  elasticity: form(
    square,
    { u: { vector: true, test: 'v', boundary: { left: { x: 0 } }, pins: [{ at: [0.01, 0.49], y: 0 }] } },
    { cells: 'inner(2*sym(grad(u)) + div(u)*I, grad(v))', boundary: { right: '-y*dot(n, v)' } },
  ),
  'a field in one region': form(
    walled,
    { u: { test: 'v', boundary: held }, w: { test: 'z', regions: ['core'] } },
    { cells: { core: `${laplace} + dot(grad(w), grad(z)) + (w^3 + w - u)*z`, shell: `${laplace} - v` } },
  ),
  'automatic steps on a periodic domain': form(
    { ...square, divisions: [16, 16], periodic: ['x', 'y'] },
    { u: { element: 'P2', test: 'v', initial: 'sin(2*pi*x) + cos(2*pi*y)' } },
    { cells: `dt(u)*v + 0.1*${laplace} + u^3*v` },
    { time: { end: 0.02 } },
  ),
  'a free constant': form(square, { u: { test: 'v' } }, { cells: `${laplace} - (x - 0.5)*v` }),
  'free constants on two pieces of three': form(
    apart,
    { u: { test: 'v', regions: ['west', 'isle', 'east'], boundary: { left: { value: 0 } } } },
    { cells: { west: `${laplace} - v`, isle: `${laplace} - (y - 15/16)*v`, east: `${laplace} - (y^2 - 1/12)*v` } },
  ),
  penalties: form(square, { u: { test: 'v' } }, { cells: `(1 + (u - x)^2)*${laplace}`, boundary: penalties }),
  'a stiff part that fills whole ranks': form(
    { ...square, x: [0, 4], divisions: [64, 16] },
    { u: { test: 'v', boundary: { left: { value: 1 }, right: { value: 0 } } } },
    { cells: `if(x < 2.5, 1e12, 1)*${laplace} - v` },
  ),
  'enclosed Stokes flow': form(
    { ...square, divisions: [12, 12] },
    {
      u: {
        element: 'P2',
        vector: true,
        test: 'v',
        boundary: { all: { value: [0, 0] }, top: { value: ['x*(1 - x)', 0] } },
      },
      p: { test: 'q' },
    },
    { cells: 'inner(grad(u), grad(v)) - p*div(v) - q*div(u)' },
  ),
  'a rank without unknowns': form(
    { ...square, regions: { corner: 'x < 0.2 and y < 0.2', rest: 'rest' } },
    { u: { test: 'v', regions: ['corner'] } },
    { cells: { corner: `${laplace} + (u - x)*v` } },
  ),
  'eight cells': form(
    { ...square, divisions: [2, 2] },
    { u: { test: 'v', boundary: held } },
    { cells: `${laplace} - v` },
  ),
  'discontinuous elements': form(
    square,
    { u: { element: 'P0', test: 'v' } },
    { cells: '(u - x*y)*v', facets: 'jump(u)*jump(v)', boundary: { left: 'u^3*v' } },
    { quantities: { roughness: { facets: 'jump(u)^2' } } },
  ),
  'a curved solid': form(
    { shape: 'ball', size: 0.5 },
    { u: { element: 'P2', test: 'v', boundary: held } },
    { cells: `${laplace} - v` },
  ),
  'wetting, with a mobility that varies': {
    ...mixture,
    fields: { c: { ...mixture.fields.c, mobility: '20*c*(1 - c)', boundary: { left: { angle: 60 } } } },
    time: { end: 0.2, step: 0.1 },
    newton: { tolerance: 1e-9 },
  },
  'phases from noise on a periodic domain': {
    ...mixture,
    domain: { ...mixture.domain, periodic: ['x', 'y'] },
    fields: { c: { ...mixture.fields.c, initial: '0.5 + 0.05*random()' } },
    time: { end: 0.1, step: 0.1 },
    newton: { tolerance: 1e-9 },
  },
  'cahn-hilliard': { ...mixture, newton: { tolerance: 1e-9 } },
};

const IN_STEPS = {
  splitting: plain,
  // Its matrix changes, so each step factors again.
  Schwarz: form(
    square,
    { u: { test: 'v', initial: 'x*y' } },
    { cells: `dt(u)*v + (1 + t)*${laplace}` },
    { solver: {} },
  ),
};

/** Named `method divisions steps`, to tell how the messages of a step grow with the mesh. */
export const SIZED = {};
for (const [method, model] of Object.entries(IN_STEPS)) {
  for (const divisions of [48, 192]) {
    for (const steps of [2, 3]) {
      const domain = { ...square, divisions: [divisions, divisions] };
      const time = { end: steps / 512, step: 1 / 512, damping: 0 };
      // The overlaps keep their width in cells.
      const overlaps = model.decomposition && { decomposition: { ...bands, overlap: 4 / divisions } };
      SIZED[`${method} ${divisions} ${steps}`] = { ...model, ...overlaps, domain, time };
    }
  }
}
