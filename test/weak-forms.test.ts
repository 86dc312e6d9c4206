import { loadModel, type Model } from '@partita/model';
import { expect, test } from 'vitest';
import { run } from './support.ts';

function example(name: string, parameters = {}) {
  const model = loadModel(`examples/${name}.yaml`);
  return run({ ...model, parameters: { ...model.parameters, ...parameters } });
}

test('NAFEMS T4 has the published temperature, and its heat balances', async () => {
  const { quantities, probes } = await example('nafems-t4');
  expect(Math.abs(quantities.temperature - 18.254)).toBeLessThan(0.02);
  expect(probes.E.T).toBeCloseTo(quantities.temperature, 10);
  expect(quantities.heatIn / quantities.heatOut).toBeCloseTo(1, 7);
});

test("a hole in a wide plate triples the stress, as Kirsch's solution says", async () => {
  const { quantities } = await example('plate-with-hole', { width: 0.4 });
  expect(Math.abs(quantities.concentration / 3 - 1)).toBeLessThan(0.01);
});

test("a light rubber beam sags as Euler and Bernoulli say, and a heavy one's support carries it", async () => {
  const [mu, lambda, depth] = [4e5, 4e6, 0.1];
  const stiffness = (((4 * mu * (lambda + mu)) / (lambda + 2 * mu)) * depth ** 3) / 12;
  const light = await example('rubber-beam', { weight: 10 });
  expect(Math.abs(light.quantities.sag / ((10 * depth) / (8 * stiffness)) - 1)).toBeLessThan(0.02);
  const heavy = await example('rubber-beam', { weight: 3000 });
  expect(heavy.quantities.support).toBeCloseTo(3000 * depth, 5);
  expect(heavy.quantities.sag).toBeLessThan(0.97 * 300 * light.quantities.sag);
});

test('P2 keeps order 3 on a disk, whose edge it follows', async () => {
  const error = async (refine: number): Promise<number> => {
    const model: Model = {
      physics: 'weak-form',
      domain: { shape: 'disk', size: 0.3, refine },
      fields: { u: { element: 'P2', test: 'v', exact: '1 - (x^2 + y^2)^2', boundary: { all: { value: 0 } } } },
      residual: { cells: 'dot(grad(u), grad(v)) - 16*(x^2 + y^2)*v' },
    };
    return (await run(model)).fields.u.error?.l2 ?? Number.NaN;
  };
  expect(Math.log2((await error(1)) / (await error(2)))).toBeGreaterThan(2.9);
});
