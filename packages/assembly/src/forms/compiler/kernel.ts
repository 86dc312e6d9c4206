import { buildFunction, isZero } from '@partita/formula';
import { range } from '../elements/lagrange.ts';
import type { Rule } from '../elements/quadrature.ts';
import { type Atom, parseAtom } from '../language/atoms.ts';
import type { Batch } from '../space/batch.ts';
import type { FormSpace } from '../space/form-space.ts';
import { Access, type DataArray, namedArrays } from './access.ts';
import { ElementTensor, type Entry, type Term } from './element-tensor.ts';
import { stage, statementCount } from './staging.ts';

/** Generated code with its data, as it travels to workers. */
export interface KernelSource {
  readonly code: string;
  readonly arrays: readonly DataArray[];
}

/** Adds the element tensors of the items from `start` up to `end` to `out`. */
export type Kernel = (start: number, end: number, out: Float64Array, value: Float64Array, rate: Float64Array) => void;

/** The code for the positions in `out` that an entry of the element tensor is added to. */
export type Scatter = (access: Access, factors: readonly Atom[], nodes: readonly number[]) => string[];

/** The engine is slow to optimise long functions and refuses very long ones, so large tensors get several kernels. */
const MOST_STATEMENTS = 1200;

export function buildKernel({ code, arrays }: KernelSource): Kernel {
  return buildFunction(['start', 'end', 'out', 'value', 'rate'], code, namedArrays(arrays));
}

/** The kernels that together assemble `terms` on a batch. */
export function compileKernels(
  space: FormSpace,
  batch: Batch,
  rule: Rule,
  terms: readonly Term[],
  scatter: Scatter,
): KernelSource[] {
  const { cellDimension, spaceDimension } = space.mesh;
  const { sideCount, isFacet, isCurved } = batch;
  const layout = { cellDimension, spaceDimension, sideCount, isFacet, isCurved, rule, fields: space.fields };
  const tensor = new ElementTensor(layout, terms);
  const all = [...tensor.blocks.values()]
    .flatMap((block) =>
      block.factors
        .reduce<number[][]>(
          (lists, factor) => lists.flatMap((list) => range(tensor.nodeCount(factor)).map((k) => [...list, k])),
          [[]],
        )
        .map((nodes) => ({ ...tensor.entry(block, nodes), factors: block.factors, nodes })),
    )
    .filter(({ exact, sums }: Entry) => !isZero(exact) || sums.length > 0);

  const write = (entries: typeof all): KernelSource => {
    const access = new Access(space, batch);
    const { setup, body, values, table } = stage(entries, rule, access.read, (name) => parseAtom(name) !== undefined);
    const loads = access.declarations();
    const stores = entries.flatMap(({ factors, nodes }, i) => {
      const positions = scatter(access, factors, nodes);
      return [access.declarations(), ...positions.map((position) => `out[${position}] += ${values[i]};`)];
    });
    const lookUp = table.length > 0 ? `const table = ${access.array(Float64Array.from(table))};` : '';
    const code = [lookUp, setup, 'for (let item = start; item < end; item++) {', loads, body, ...stores, '}'];
    return { code: code.filter(Boolean).join('\n'), arrays: access.arrays };
  };
  const split = (entries: typeof all): KernelSource[] => {
    const whole = write(entries);
    const count = statementCount(whole.code);
    if (count <= MOST_STATEMENTS || entries.length === 1) return [whole];
    const length = Math.ceil(entries.length / Math.ceil(count / MOST_STATEMENTS));
    // What all entries share is repeated in each part, and may be most of the work.
    const isMostlyShared = statementCount(write(entries.slice(0, length)).code) > 0.8 * count;
    if (isMostlyShared) return [whole];
    return range(Math.ceil(entries.length / length)).flatMap((i) => split(entries.slice(i * length, (i + 1) * length)));
  };
  return all.length > 0 ? split(all) : [];
}
