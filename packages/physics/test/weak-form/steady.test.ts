import { ballMesh, boxMesh, centroids, intervalMesh, type Mesh, rectangleMesh, sphereMesh } from '@partita/mesh';
import { describe, expect, test } from 'vitest';
import { type Keys, order, solve, square, start } from './support.ts';

/** A nonlinear diffusion equation with the source that makes `exact` its solution. */
const manufactured = (element: 'P1' | 'P2', exact: string, boundary?: string): Keys => ({
  definitions: { w: exact },
  fields: { u: { element, test: 'v', exact: 'w', boundary: boundary ? { [boundary]: { value: 'w' } } : {} } },
  residual: { cells: '(1 + u^2)*dot(grad(u), grad(v)) + (u - w + div((1 + w^2)*grad(w)))*v' },
});

describe.each([
  ['P1', 2],
  ['P2', 3],
] as const)('%s has order %i', (element, expected) => {
  const cube = (k: number) => boxMesh([0, 1], [0, 1], [0, 1], [k, k, k]);
  const strip = (k: number) => rectangleMesh([0, 1], [0, 1], [k, k], { periodic: [true, false] });
  test.each<[string, (level: number) => Mesh, string]>([
    ['an interval', (level) => intervalMesh([0, 1], 8 * level), 'sin(2*x)'],
    ['triangles', (level) => square(6 * level), 'sin(2*x)*exp(y)/2'],
    ['tetrahedra', (level) => cube(3 * level), 'sin(x + y)*exp(z)/3'],
    ['a periodic strip', (level) => strip(12 * level), 'sin(2*pi*x + y)/2'],
  ])('on %s', async (_, mesh, exact) => {
    expect(await order((level) => solve(mesh(level), manufactured(element, exact, 'all')))).toBeCloseTo(expected, 0.5);
  });

  test('on a sphere', async () => {
    const keys: Keys = {
      fields: { u: { element, test: 'v', exact: 'x*y' } },
      residual: { cells: 'dot(grad(u), grad(v)) + (u - 7*x*y)*v' },
    };
    expect(await order((level) => solve(sphereMesh(1, 4 * level), keys))).toBeCloseTo(expected, 0.5);
  });
});

test('P2 keeps its order in a ball, whose boundary it follows', async () => {
  const keys: Keys = {
    fields: { u: { element: 'P2', test: 'v', exact: '1 - x^2 - y^2 - z^2', boundary: { all: { value: 0 } } } },
    residual: { cells: 'dot(grad(u), grad(v)) - 6*v' },
  };
  expect(await order((level) => solve(ballMesh(1, 2 * level), keys))).toBeGreaterThan(2.8);
});

test('Taylor-Hood elements give an enclosed Stokes flow, with a pressure of mean zero', async () => {
  const keys: Keys = {
    definitions: { flow: 'curl(sin(pi*x)^2*sin(pi*y)^2)', pressure: 'cos(pi*x)*y' },
    fields: {
      u: { element: 'P2', vector: true, test: 'v', exact: 'flow', boundary: { all: { value: 0 } } },
      p: { test: 'q', exact: 'pressure' },
    },
    residual: { cells: 'inner(grad(u), grad(v)) - p*div(v) - q*div(u) + dot(div(grad(flow)) - grad(pressure), v)' },
  };
  expect(await order((level) => solve(square(6 * level), keys))).toBeGreaterThan(2.8);
  expect(await order((level) => solve(square(6 * level), keys), 'p')).toBeGreaterThan(1.9);
});

test('a bar on rollers stretches as Hooke says, and its support carries the load', async () => {
  const { quantities, frame } = await solve(square(3), {
    definitions: { stress: '2*sym(grad(u)) + div(u)*I' },
    fields: {
      u: { element: 'P2', vector: true, test: 'v', boundary: { left: { x: 0 } }, pins: [{ at: [0, 0], y: 0 }] },
    },
    residual: { cells: 'inner(stress, grad(v))', boundary: { right: '-8*dot(n, v)' } },
    quantities: {
      ratio: 'narrowing/stretch',
      stretch: { max: 'u[0]' },
      narrowing: { at: [0.3, 1], value: '-u[1]' },
      support: { reaction: 'u', on: 'left', component: 'x' },
      work: { cells: 'inner(stress, grad(u))' },
    },
    derived: { tension: 'stress[0, 0]' },
  });
  const expected = { ratio: 1 / 3, stretch: 3, narrowing: 1, support: -8, work: 24 };
  for (const [name, value] of Object.entries(expected)) expect(quantities[name]).toBeCloseTo(value, 10);
  expect(frame.fields[0].edgeValues).toHaveLength(2 * 33);
  for (const value of frame.fields[1].values) expect(value).toBeCloseTo(8, 10);
});

test('fields on two regions exchange heat through a contact resistance', async () => {
  const mesh = intervalMesh([0, 2], 4);
  const half = (name: string, first: number) => ({ name, cells: Int32Array.of(first, first + 1) });
  expect(centroids(mesh)[1]).toBeLessThan(1);
  const { fields, frame } = await solve(
    { ...mesh, regions: [half('hot', 0), half('cold', 2)] },
    {
      fields: {
        a: { regions: ['hot'], boundary: { left: { value: 3 } }, exact: '3 - x' },
        b: { regions: ['cold'], boundary: { right: { value: 0 } }, exact: '2 - x' },
      },
      residual: {
        cells: 'test(inner(grad(a), grad(a)) + inner(grad(b), grad(b)))',
        interfaces: [{ inside: 'hot', outside: 'cold', integrand: 'test((a - b)^2)' }],
      },
    },
  );
  for (const name of ['a', 'b']) expect(fields[name].error?.l2).toBeLessThan(1e-13);
  expect([...frame.fields[0].values].map(Number.isNaN)).toEqual([false, false, false, true, true]);
});

test('an equation converges beside one that is 1e14 times larger', async () => {
  const boundary = { all: { value: 0 } };
  const peak = async (scale: number) => {
    const cells = `${scale}*(dot(grad(a), grad(test(a))) - test(a)) + (1 + 9*u^2)*dot(grad(u), grad(v)) - 9*v`;
    return (await solve(square(4), { fields: { a: { boundary }, u: { test: 'v', boundary } }, residual: { cells } }))
      .fields.u.max;
  };
  expect(await peak(1e14)).toBeCloseTo(await peak(1), 8);
});

test('a solid is squeezed whose cells the prescribed values alone would turn over', async () => {
  const { quantities } = await solve(square(6), {
    definitions: { F: 'I + grad(u)' },
    fields: { u: { vector: true, boundary: { left: { x: 0 }, bottom: { y: 0 }, right: { x: -0.4 } } } },
    residual: { cells: 'test(inner(F, F)/2 - log(det(F)))' },
    quantities: { force: { reaction: 'u', on: 'right', component: 'x' } },
  });
  expect(quantities.force).toBeCloseTo(0.6 - 1 / 0.6, 8);
});

test("continuation finds a cavity flow that Newton's method alone misses", async () => {
  const cavity = (iterations?: number) =>
    solve(square(8), {
      fields: {
        u: { element: 'P2', vector: true, test: 'v', boundary: { all: { value: ['(y == 1)*4*x*(1 - x)', 0] } } },
        p: { test: 'q' },
      },
      residual: { cells: 'dot(grad(u)*u, v) + inner(grad(u), grad(v))/300 - p*div(v) - q*div(u)' },
      newton: { iterations },
    });
  const [direct, continued] = [await cavity(), await cavity(4)];
  expect(continued.solver.newtonIterations).toBeGreaterThan(direct.solver.newtonIterations as number);
  expect(continued.fields.u.integral).toBeCloseTo(direct.fields.u.integral, 9);
});

test('equations that degenerate at zero are solved without a first guess', async () => {
  const run = (cells: string, left: number) =>
    solve(intervalMesh([0, 1], 16), {
      fields: { u: { element: 'P2', test: 'v', boundary: { left: { value: left } } } },
      residual: { cells },
    });
  expect((await run('u*dot(grad(u), grad(v)) - 7*v', 3)).fields.u.max).toBeCloseTo(4, 6);
  expect((await run('norm(grad(u))*dot(grad(u), grad(v)) - v', 0)).fields.u.max).toBeCloseTo(2 / 3, 3);
});

test('a body that is free to turn is refused', async () => {
  const residual = { cells: 'inner(sym(grad(u)), grad(v)) - v[0]' };
  const run = solve(square(4), {
    fields: { u: { vector: true, test: 'v', pins: [{ at: [0, 0], value: 0 }] } },
    residual,
  });
  await expect(run).rejects.toThrow(/singular in the equation of 'u' near .* rigid motion/);
});

test("Bratu's problem beyond its turning point is refused", async () => {
  const fields = { u: { test: 'v', boundary: { all: { value: 0 } } } };
  const run = solve(intervalMesh([0, 1], 20), { fields, residual: { cells: 'dot(grad(u), grad(v)) - 4*exp(u)*v' } });
  await expect(run).rejects.toThrow(/Newton's method .* solutions up to \d+% of them/);
});

test('a pure-flux problem gets a mean of zero, unless its data do not balance', async () => {
  const run = (source: string) =>
    solve(square(8), {
      fields: { u: { test: 'v' } },
      residual: { cells: `dot(grad(u), grad(v)) - ${source}*v`, boundary: { right: 'v' } },
    });
  const { u } = (await run('1')).fields;
  expect(u.integral).toBeCloseTo(0, 12);
  expect(u.max - u.min).toBeCloseTo(0.5, 1);
  await expect(run('2')).rejects.toThrow(/do not balance/);
});

test.each<[Partial<Keys>, RegExp]>([
  [{ residual: { cells: 'u*v', boundary: { rigth: 'v' } } }, /residual.boundary.rigth: .*did you mean 'right'/],
  [{ fields: { u: { test: 'v', boundary: { lft: { value: 0 } } } } }, /fields.u.boundary.lft: .*did you mean 'left'/],
  [{ fields: { u: { test: 'v', boundary: { left: { value: 'u' } } } } }, /left.value: .*cannot depend on the unknowns/],
  [{ fields: { u: { test: 'v', boundary: { left: { y: 0 } } } } }, /left.y: 'u' has no such component/],
  [{ fields: { u: { test: 'v', initial: '1/x' } } }, /fields.u.initial: the value is Infinity at \(0, 0\)/],
  [{ fields: { u: { test: 'v', exact: [1, 2] } } }, /fields.u.exact: a scalar is needed/],
  [{ fields: { u: { test: 'u' } } }, /fields.u.test: 'u' is already the name of a field/],
  [{ fields: { u: { test: 'v' }, w: {} } }, /fields.w: 'w' has no equation/],
  [{ residual: { cells: 'dt(u)*v' } }, /fields.u: nothing determines 'u'/],
  [{ definitions: { a: 'b', b: 'a' }, residual: { cells: 'a*u*v' } }, /defined by itself: a -> b -> a/],
  [{ quantities: { heat: 'u^2' } }, /quantities.heat: .*write \{ cells: u\^2 \}/],
  [{ quantities: { far: { at: [3, 0], value: 'u' } } }, /quantities.far.at: the point \(3, 0\) is outside/],
  [{ solver: { tolerance: 2 } }, /solver.tolerance: must be/],
  [{ time: { end: 1, theta: 0.5 } }, /time.theta: bdf2 has no theta/],
])('the mistake in %j is found before solving', async (change, message) => {
  const keys = { fields: { u: { test: 'v' } }, residual: { cells: 'u*v' }, ...change };
  await expect(start(square(2), keys)).rejects.toThrow(message);
});

test('a flux under a field is an inflow or a traction, and holds over `all`', async () => {
  const exact = 'x^2 + x*y';
  const { fields } = await solve(square(2), {
    fields: {
      u: { element: 'P2', exact, boundary: { all: { value: exact }, right: { flux: '3 + 2*y - u' } } },
      w: { vector: true, exact: ['x', '2*x'], boundary: { all: { flux: ['n[0]', '2*n[0]'] }, left: { value: 0 } } },
    },
    residual: { cells: 'dot(grad(u), grad(test(u))) + 2*test(u) + inner(grad(w), grad(test(w)))' },
  });
  expect(fields.u.error?.max).toBeLessThan(1e-12);
  expect(fields.w.error?.max).toBeLessThan(1e-12);
});

test('a small imbalance is an error where quadrature cannot explain it', async () => {
  const withLoad = (load: string) =>
    solve(square(2), { fields: { u: { test: 'v' } }, residual: { cells: `dot(grad(u), grad(v)) - (${load})*v` } });
  await expect(withLoad('x^2 - 1/3')).resolves.toBeDefined();
  await expect(withLoad('x^2 - 0.333')).rejects.toThrow(/do not balance.*balance them/);
  await expect(withLoad('exp(x) - 1.72')).rejects.toThrow(/a uniform source makes up for it/);
});

test.each([1e8, 1e12, 1e30])('a penalty of %d hides no error from an iteration or from Newton', async (penalty) => {
  const errorOf = async (cells: string, solver: Keys['solver']) => {
    const boundary = { left: `${penalty}*(u - 0.3)*v`, right: `${penalty}*(u - 1.3)*v` };
    const fields = { u: { test: 'v', exact: 'x + 0.3' } };
    return (await solve(square(8), { fields, residual: { cells, boundary }, solver })).fields.u.error?.max;
  };
  expect(await errorOf('dot(grad(u), grad(v))', { preconditioner: 'jacobi' })).toBeLessThan(1e-5);
  expect(await errorOf('(1 + u^2)*dot(grad(u), grad(v)) + 2*(x + 0.3)*v', {})).toBeLessThan(1e-5);
});
