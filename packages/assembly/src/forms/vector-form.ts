import { differentiate, isZero } from '@partita/formula';
import type { Distribution } from '@partita/parallel';
import { Assembler, type Part } from './assemblers/assembler.ts';
import { offsetsOf } from './assemblers/pattern.ts';
import { type Piece, piecesOf } from './assemblers/pieces.ts';
import type { Form } from './integrals.ts';
import { atomName, atomsOf } from './language/atoms.ts';
import type { Field, FormSpace } from './space/form-space.ts';

/** The factor of each test function of the fields `rows`, and of each of its derivatives. */
export function testedParts({ fields }: FormSpace, pieces: readonly Piece[], rows: readonly Field[]): Part[] {
  return pieces.map((piece) => ({
    ...piece,
    terms: atomsOf([piece.integrand], 'test')
      .filter(({ index }) => rows.includes(fields[index]))
      .map((test) => ({ coefficient: differentiate(piece.integrand, atomName(test)), factors: [test] }))
      .filter(({ coefficient }) => !isZero(coefficient)),
  }));
}

/** A form that is linear in the test functions, such as a residual or a load. */
export class VectorForm {
  /** The length of the assembled vector. */
  readonly size: number;
  /** The fields whose test functions occur. */
  readonly tested: readonly Field[];
  /** The fields whose values occur. */
  readonly used: readonly Field[];
  /** The unknowns whose time derivatives occur. */
  readonly evolving: readonly Field[];
  /** Whether its quadrature has no error. */
  readonly isExact: boolean;
  private readonly assembler: Assembler;
  private readonly distribution?: Distribution;

  /** `rows` names the fields whose test functions give the entries, one field after the other. Default: all unknowns. */
  constructor(space: FormSpace, form: Form, options: { readonly rows?: readonly string[] } = {}) {
    const rows = options.rows?.map((name) => space.field(name)) ?? space.unknowns;
    const offsets = offsetsOf(rows);
    const parts = testedParts(space, piecesOf(space, form, true), rows);
    const integrands = parts.map(({ integrand }) => integrand);
    [this.tested, this.used, this.evolving] = (['test', 'value', 'rate'] as const).map((kind) => {
      const atoms = atomsOf(integrands, kind);
      return (kind === 'rate' ? space.unknowns : space.fields).filter(
        (_, i) => !space.everywhere(!atoms.some(({ index }) => index === i)),
      );
    });
    this.isExact = parts.every(({ isExact }) => isExact);
    this.distribution = space.part?.distributionOf(rows);
    this.size = offsets[rows.length];
    this.assembler = new Assembler(space, parts, (access, [{ index, side, component }], [node]) => [
      access.entry(index, side, node, component, offsets[rows.indexOf(space.fields[index])]),
    ]);
  }

  /** Overwrites `out`. All are vectors on the team's heap; the unknowns `x` and their `rate` default to zero. */
  assemble(out: Float64Array, x?: Float64Array, rate?: Float64Array): Float64Array {
    this.assembler.run(out, x, rate);
    this.distribution?.halo.refresh(out);
    return out;
  }

  release(): void {
    this.assembler.release();
  }
}
