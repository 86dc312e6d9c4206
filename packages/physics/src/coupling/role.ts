// What a physics is to a coupling. It first tells which fields it has, and joins once those of all others are known.
import type { Definition, FieldDeclaration } from '@partita/assembly';
import type { KeyPath } from '@partita/diagnostics';
import type { ImplicitMethod, Input, MarchOptions, Participant } from '@partita/integrators';
import type { Frame } from '../frame.ts';
import type { Details, Measures } from '../simulation.ts';

/** What others can read. Each is a field of the participant, under the same name; a scalar has one value. */
export interface Offer {
  readonly fields: Readonly<Record<string, FieldDeclaration>>;
  /** Single numbers, such as the unknowns of a small system of ODEs. */
  readonly scalars?: readonly string[];
}

/** The rest of a model, as one part sees it. Its paths start at the model's root. */
export interface Company extends Offer {
  /** The part's own name. */
  readonly name: string;
  /** Where the part's keys are. */
  readonly path: KeyPath;
  readonly definitions: Readonly<Record<string, Definition>>;
  /** Absent for a steady model. */
  readonly time?: MarchOptions & { readonly start: number; readonly method?: ImplicitMethod };
  /** Whether turns hold the others' fields fixed, and are of second order only with a one-step method. */
  readonly wantsOneStep?: boolean;
  /** Fills `input` with the present values, for results. While parts join, only those listed earlier have values. */
  show(input: Input): void;
}

/** A physics that has joined. A state without a time is steady. */
export interface Part<Kind extends Participant = Participant> {
  readonly participant: Kind;
  /** The names of the quantities that it measures. */
  readonly quantities: readonly string[];
  frame(time?: number): Frame;
  measure(time?: number): Measures;
  details(): NonNullable<Details['solver']>;
}

export interface Role<Kind extends Participant = Participant> extends Offer {
  join(company: Company): Promise<Part<Kind>>;
}
