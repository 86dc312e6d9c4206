import { FormSpace, MatrixForm, VectorForm } from '@partita/assembly';
import { rectangleMesh } from '@partita/mesh';
import { expect, test } from 'vitest';
import { halvedSquare } from './meshes.ts';

// Vectors off the heap are assembled in JavaScript, and those on it in WebAssembly.
test.each([
  'dt(a)*test(a) + k*c*dot(grad(a), grad(test(a))) + dot(grad(u)*u, test(u)) - a*div(test(u))',
  '(sin(a)*exp(-x) + hypot(a, x, y) + erf(a) + mod(a, 0.3) + abs(a)^1.7 + sqrt(2 + a) + floor(3*a))*test(a)',
  '(if(a > 0 && x <= 0.5 || !(y < a), min(a, x, -2), max(a, y)) + if(floor(a), 1, -a) + (a != c)/h)*test(a)',
])('both languages give the same bits for %s', (form) => {
  const whole = rectangleMesh([0, 1], [0, 1], [13, 13]);
  for (const mesh of [halvedSquare(12), { ...whole, grid: undefined, cells: whole.cells.slice(3) }]) {
    const space = new FormSpace({
      mesh,
      fields: { a: { element: 'P1' }, u: { element: 'P2', vector: true } },
      coefficients: { c: { element: 'P1' } },
      scalars: { k: 1 },
    });
    const { heap } = space.team;
    const [residual, jacobian] = [new VectorForm(space, form), new MatrixForm(space, form)];
    const x = Float64Array.from({ length: space.size }, (_, i) => Math.sin(i * i));
    const onHeap = heap.float64(x);
    space.valuesOf('c').fill(0.7);
    space.setScalar('k', 3);
    const expected = residual.assemble(new Float64Array(space.size), x, x);
    expect(expected.some((value) => value !== 0)).toBe(true);
    expect([...residual.assemble(heap.float64(space.size), onHeap, onHeap)]).toEqual([...expected]);
    expect([...jacobian.assemble(onHeap, onHeap, 1, 2).values]).toEqual([...jacobian.assemble(x, x, 1, 2).values]);
  }
});
