import { FormSpace, Functional, interpolate, PointFunction, readDefinition } from '@partita/assembly';
import { FormulaContext } from '@partita/formula';
import { ballMesh, boxMesh, intervalMesh, type Mesh, rectangleMesh, sphereMesh } from '@partita/mesh';
import { describe, expect, test } from 'vitest';
import { quadratureRule } from '../../src/forms/elements/quadrature.ts';
import type { Form } from '../../src/forms/integrals.ts';
import { halvedSquare, square } from './meshes.ts';

/** The integral of a form in which `u` is the P2 interpolant of a formula. */
function integrate(mesh: Mesh, form: Form, u = '0'): number {
  const space = new FormSpace({ mesh, fields: {}, coefficients: { u: { element: 'P2' } } });
  interpolate(space, 'u', u);
  return new Functional(space, form).value();
}

const factorial = (n: number): number => (n < 2 ? 1 : n * factorial(n - 1));

test.each([1, 2, 3])('rules in %i dimensions are exact to their degree', (dimension) => {
  for (let degree = 0; degree <= 9; degree++) {
    const { points, weights } = quadratureRule(dimension, degree);
    const a = degree >> 1;
    const value = points.reduce((sum, p, q) => sum + weights[q] * p[0] ** a * p[dimension - 1] ** (degree - a), 0);
    const numerator = dimension === 1 ? factorial(degree) : factorial(a) * factorial(degree - a);
    expect(value / (numerator / factorial(degree + dimension))).toBeCloseTo(1, 12);
  }
});

describe('integrals', () => {
  test.each([
    ['an interval', intervalMesh([0, 2], 3), 2, 8],
    ['a rectangle', rectangleMesh([0, 2], [0, 1], [3, 2]), 2, 8],
    ['a box', boxMesh([0, 2], [0, 1], [0, 1], [2, 2, 1]), 2, 8],
  ])('obey the divergence theorem on %s', (_, mesh, measure, flux) => {
    const u = '2*x^2 + x*y - y*z';
    expect(integrate(mesh, '1')).toBeCloseTo(measure, 12);
    expect(integrate(mesh, 'div(grad(u))', u)).toBeCloseTo(flux, 11);
    expect(integrate(mesh, { boundary: { all: 'dot(grad(u), n)' } }, u)).toBeCloseTo(flux, 11);
  });

  test('converge with order 4 on curved cells', () => {
    const errors = [4, 8].map((divisions) => [
      integrate(sphereMesh(1, divisions), '1') - 4 * Math.PI,
      integrate(ballMesh(1, divisions / 2), { boundary: { all: 'dot([x, y, z], n)' } }) - 4 * Math.PI,
    ]);
    expect(Math.log2(errors[0][0] / errors[1][0])).toBeGreaterThan(3.7);
    expect(Math.log2(errors[0][1] / errors[1][1])).toBeGreaterThan(3.5);
  });

  test('use the tangential gradient on a surface', () => {
    expect(integrate(sphereMesh(1, 8), 'dot(grad(u), grad(u))', 'z')).toBeCloseTo((8 * Math.PI) / 3, 3);
  });

  test('see both sides of an interface', () => {
    const across = (integrand: string): number =>
      integrate(
        halvedSquare(4),
        { interfaces: [{ inside: 'west', outside: 'east', integrand }] },
        'abs(x - 0.5) + y^2',
      );
    expect(across('dot(jump(grad(u)), n)')).toBeCloseTo(-2, 12);
    expect(across('inside(u)*outside(u)')).toBeCloseTo(1 / 5, 12);
    expect(() => across('dot(grad(u), n)')).toThrow(/interfaces\[0\].integrand: a gradient differs/);
  });

  test('find no jump across a periodic seam', () => {
    const mesh = rectangleMesh([0, 1], [0, 1], [4, 3], { periodic: [true, true] });
    expect(new FormSpace({ mesh, fields: { u: { element: 'P2' } } }).size).toBe(4 * 12);
    expect(integrate(mesh, { facets: 'jump(u)^2' }, 'random()')).toBeLessThan(1e-28);
  });

  test('follow definitions by region, and scalars that change', () => {
    const definitions = { k: readDefinition({ west: 'a', east: 'x' }, ['k']) };
    const space = new FormSpace({ mesh: halvedSquare(2), fields: {}, scalars: { a: 2 }, definitions });
    const total = new Functional(space, 'k');
    expect(total.value()).toBeCloseTo(1 + 3 / 8, 14);
    space.setScalar('a', 4);
    expect(total.value()).toBeCloseTo(2 + 3 / 8, 14);
  });

  test("keep a physics' own text apart from the user's names", () => {
    const space = new FormSpace({ mesh: square(2), fields: {}, context: new FormulaContext({ n: 3, k: 5 }) });
    const where = { k: { formula: 'n*k', path: ['k'] } };
    const over = { kind: 'boundary', name: 'right' } as const;
    expect(new Functional(space, [{ formula: 'k*n[0]', path: [], where, over }]).value()).toBeCloseTo(15, 13);
  });
});

describe('point values', () => {
  const coefficients = { u: { element: 'P2', regions: ['east'] } } as const;
  const space = new FormSpace({ mesh: halvedSquare(4), fields: {}, coefficients });
  interpolate(space, 'u', 'x*y');
  const gradient = new PointFunction(space, { formula: 'grad(u)', path: [] });

  test("exist on the edge of a field's region", () => {
    const [dx, dy] = gradient.at(gradient.locate([0.5, 0.3]));
    expect(dx).toBeCloseTo(0.3, 13);
    expect(dy).toBeCloseTo(0.5, 13);
  });

  test('are refused elsewhere', () => {
    expect(() => gradient.locate([0.2, 0.3])).toThrow(/'u' exists only in east/);
    expect(() => gradient.locate([1.01, 0.3])).toThrow(/outside the domain/);
  });
});
