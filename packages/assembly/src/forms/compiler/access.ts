import { parseAtom } from '../language/atoms.ts';
import type { Batch } from '../space/batch.ts';
import type { FormSpace } from '../space/form-space.ts';
import type { NodeSet } from '../space/node-set.ts';

export type DataArray = Float64Array | Int32Array | Uint8Array;

/** The arrays by the names that the code has for them. */
export function namedArrays(arrays: readonly DataArray[]): Record<string, DataArray> {
  return Object.fromEntries(arrays.map((array, i) => [`a${i}`, array]));
}

/** Writes the code with which a kernel finds the data of its current `item`, and collects the arrays that it names. */
export class Access {
  readonly arrays: DataArray[] = [];
  private readonly indices = new Map<string, string>();
  private pending: string[] = [];

  constructor(
    private readonly space: FormSpace,
    readonly batch: Batch,
  ) {}

  array(array: DataArray): string {
    if (!this.arrays.includes(array)) this.arrays.push(array);
    return `a${this.arrays.indexOf(array)}`;
  }

  /** A name for an integer, which is computed once. */
  index(code: string): string {
    const known = this.indices.get(code);
    if (known) return known;
    const name = `i${this.indices.size}`;
    this.indices.set(code, name);
    this.pending.push(`const ${name} = ${code};`);
    return name;
  }

  /** The statements for the indices that were named since the last call. */
  declarations(): string {
    const code = this.pending.join('\n');
    this.pending = [];
    return code;
  }

  /** The number of a local node. */
  node({ ofCells, degree, width }: Pick<NodeSet, 'ofCells' | 'degree' | 'width'>, side: number, node: number): string {
    const table = this.array(this.batch.table(ofCells, degree, side));
    return this.index(`${table}[${this.index(`${width} * item`)} + ${node}]`);
  }

  /** The position of a local node's component in a vector in which the field starts at `offset`. */
  entry(index: number, side: number, node: number, component: number, offset: number): string {
    const { nodes, components } = this.space.fields[index];
    const number = this.node(nodes, side, node);
    const first = components === 1 ? number : this.index(`${components} * ${number}`);
    return offset + component === 0 ? first : `${first} + ${offset + component}`;
  }

  /** The code for a scalar atom, or for a variable made by `loaded`. */
  readonly read = (name: string): string => {
    const { geometry, fields, scalars, mesh } = this.space;
    const scalar = parseAtom(name);
    if (scalar) return `${this.array(scalars)}[${scalar.index}]`;
    const [what, ...numbers] = name.split(' ');
    const [side, node, index, component] = numbers.map(Number);
    if (what === 'point') {
      const degree = this.batch.isCurved ? 2 : 1;
      const ofCells = geometry.placesOfCells(degree);
      const place = this.node({ ofCells, degree, width: ofCells.length / geometry.zoneOf.length }, side, node);
      return `${this.array(geometry.points)}[${this.index(`${mesh.spaceDimension} * ${place}`)} + ${index}]`;
    }
    const { values, rates, offset } = fields[index];
    const known = what === 'rate' ? rates : values;
    return `${known ? this.array(known) : what}[${this.entry(index, side, node, component, offset)}]`;
  };
}
