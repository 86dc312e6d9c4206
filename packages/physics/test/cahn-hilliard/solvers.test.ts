import { FormSpace } from '@partita/assembly';
import { FormulaContext } from '@partita/formula';
import { VectorSpace } from '@partita/linalg';
import { Team } from '@partita/parallel';
import { startSimulation } from '@partita/physics';
import fc from 'fast-check';
import { EigenvalueDecomposition, Matrix } from 'ml-matrix';
import { expect, test } from 'vitest';
import { mixtureProblem } from '../../src/cahn-hilliard/equations.ts';
import { TwoSolves } from '../../src/cahn-hilliard/inverses.ts';
import { MixtureJacobian, productWith } from '../../src/cahn-hilliard/jacobian.ts';
import { coexistingPhases } from '../../src/cahn-hilliard/phases.ts';
import { finish, square } from '../weak-form/support.ts';

const FIELD = { freeEnergy: '(c^2 - 1)^2/4', gradientEnergy: 1 / 256, initial: '0.4*cos(pi*x)*cos(2*pi*y)' };

function environmentOf(divisions: number) {
  const warn = (message: string): never => {
    throw new Error(message);
  };
  return { mesh: square(divisions), formulas: new FormulaContext(), team: new Team(), warn, earlierFrame: warn };
}

test.each([1e-4, 1e-2, 1])('with steps of %d, the eigenvalues of C0 preconditioned by B0 lie in [1/2, 1]', (step) => {
  const environment = environmentOf(5);
  const { mesh, team } = environment;
  const problem = mixtureProblem('c', FIELD, environment);
  const forms = new FormSpace({ ...problem, mesh, team });
  const [space, half] = [forms.size, forms.size / 2].map((size) => new VectorSpace(size, team));
  const [unit, image, column] = [space.create(), space.create(), space.create()];
  const jacobian = new MixtureJacobian(forms, problem);
  jacobian.beginStage(unit, unit, 1 / step);
  const b0 = new TwoSolves(half, jacobian.mass, false, { method: 'cholesky' }, { team });
  b0.update(jacobian.simplified);
  const columns = Array.from(unit.keys(), (j) => {
    unit.fill(0)[j] = 1;
    productWith(() => jacobian.simplified).apply(image, unit);
    b0.apply(column, image);
    return [...column];
  });
  const { realEigenvalues, imaginaryEigenvalues } = new EigenvalueDecomposition(new Matrix(columns));
  expect(Math.min(...realEigenvalues)).toBeGreaterThan(0.5 - 1e-9);
  expect(Math.min(...realEigenvalues)).toBeLessThan(0.6);
  expect(Math.max(...realEigenvalues)).toBeCloseTo(1, 6);
  expect(Math.max(...imaginaryEigenvalues)).toBeLessThan(1e-6);
});

test.each([
  [1, {}],
  ['1 - c^2', {}],
  ['1 - c^2', { block: { preconditioner: 'amg' } }],
  [1, { method: 'direct' }],
] as const)(
  'with mobility %s and the solver %j, a resumed run repeats the bits of an unbroken one',
  async (mobility, solver) => {
    const fields = { c: { ...FIELD, mobility } };
    const start = () =>
      startSimulation(
        { physics: 'cahn-hilliard', fields, solver, time: { end: 0.02, tolerance: 1e-3 } },
        environmentOf(12),
      );
    const [first, second] = [await start(), await start()];
    for (let step = 0; step < 9; step++) first.advance(Number.POSITIVE_INFINITY);
    expect(first.clock.finished).toBe(false);
    second.restore(first.save());
    expect(finish(second).frame.fields).toEqual(finish(first).frame.fields);
  },
);

test('the phases of any tilted quartic well are found', () => {
  const between = (min: number, max: number) => fc.double({ min, max, noNaN: true });
  const property = fc.property(between(-5, 5), between(0.2, 50), between(-1, 1), (low, width, tilt) => {
    const phases = coexistingPhases((c) => ((c - low) * (low + width - c)) ** 2 + tilt * c);
    expect(((phases?.low ?? Number.NaN) - low) / width).toBeCloseTo(0, 2);
    expect((phases?.tension ?? 0) / ((Math.SQRT2 * width ** 3) / 6)).toBeCloseTo(1, 4);
  });
  fc.assert(property, { seed: 1, numRuns: 20 });
});
