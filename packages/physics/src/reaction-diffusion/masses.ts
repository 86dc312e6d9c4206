import type { Heap } from '@partita/kernels';
import { shared } from '@partita/kernels';
import type { Discretization } from './discretization.ts';
import type { Equation } from './equations.ts';

/** The masses of all entries. Without marks, `measureWithin` gives the whole measure of each node. */
export function entryMasses(
  equations: readonly Equation[],
  measureWithin: (marks: Int32Array | undefined, mark: number) => Float64Array,
  prescribed: Discretization['prescribed'],
  heap: Heap,
): Pick<Discretization, 'mass' | 'inverseMass'> {
  const whole = measureWithin(undefined, 0);
  const count = equations.length;
  const mass = shared(Float64Array, whole.length * count);
  const inverseMass = heap.float64(mass.length);
  equations.forEach(({ within }, f) => {
    const measures = within ? measureWithin(within, 0) : whole;
    for (let node = 0; node < measures.length; node++) {
      mass[node * count + f] = measures[node];
      inverseMass[node * count + f] = measures[node] > 0 ? 1 / measures[node] : 0;
    }
    for (const { nodes } of prescribed[f]) for (const node of nodes) inverseMass[node * count + f] = 0;
  });
  return { mass, inverseMass };
}
