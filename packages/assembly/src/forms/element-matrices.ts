import { cellCount } from '@partita/mesh';
import { Assembler } from './assemblers/assembler.ts';
import { piecesOf } from './assemblers/pieces.ts';
import { range } from './elements/lagrange.ts';
import type { Form } from './integrals.ts';
import { type Atom, SCALARS } from './language/atoms.ts';
import { linearized } from './matrix-form.ts';
import type { FormSpace } from './space/form-space.ts';
import { testedParts } from './vector-form.ts';

/**
 * The Jacobian of a form's integrals over cells, as one dense matrix for each cell, for preconditioners that work
 * element by element. The local unknowns are ordered by field, then by node, then by component.
 */
export class ElementMatrices {
  /** Where each field's local unknowns start; the last entry is their total. */
  readonly offsets: readonly number[];
  /** The rows of the cells' matrices, one after the other, on the team's heap. */
  readonly values: Float64Array;
  private readonly assembler: Assembler;

  constructor(
    private readonly space: FormSpace,
    form: Form,
  ) {
    const { unknowns, team, mesh } = space;
    const offsets = unknowns.reduce(
      (list, { nodes, components }, i) => list.concat(list[i] + nodes.width * components),
      [0],
    );
    const size = offsets[unknowns.length];
    const local = ({ index, component }: Atom, node: number): number =>
      offsets[index] + unknowns[index].components * node + component;
    const pieces = piecesOf(space, form, true).filter(({ batch }) => !batch.isFacet);
    this.offsets = offsets;
    this.values = team.heap.float64(size * size * cellCount(mesh));
    this.assembler = new Assembler(
      space,
      linearized(space, testedParts(space, pieces, unknowns), unknowns),
      (access, [test, trial], [i, j]) => [
        `${access.index(`${size * size} * ${access.node(space.nodes(0), 0, 0)}`)} + ${size * local(test, i) + local(trial, j)}`,
      ],
    );
  }

  /** The entry of the vector of unknowns for each local unknown of a cell in which all fields exist. */
  entriesOf(cell: number): number[] {
    return this.space.unknowns.flatMap(({ nodes: { ofCells, width }, components, offset }) =>
      range(width * components).map(
        (k) => offset + components * ofCells[width * cell + Math.floor(k / components)] + (k % components),
      ),
    );
  }

  /** Takes the arguments of `MatrixForm.assemble`. */
  assemble(x?: Float64Array, rate?: Float64Array, valueWeight = 1, rateWeight = 0): Float64Array {
    this.space.scalars.set([valueWeight, rateWeight], SCALARS.valueWeight);
    this.assembler.run(this.values, x, rate);
    return this.values;
  }

  release(): void {
    this.assembler.release();
    this.space.team.heap.release(this.values);
  }
}
