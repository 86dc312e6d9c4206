import { FormSpace } from '@partita/assembly';
import type { Field } from '../frame.ts';
import type { Environment } from '../simulation.ts';
import { derivedFields, type FormProblem, Quantities } from '../weak-form/core/index.ts';
import { Neighbours } from './neighbours.ts';
import type { Company } from './role.ts';

/** Results whose formulas may mix the fields of all parts. */
export type Reported = Pick<FormProblem, 'quantities' | 'derived' | 'definitions'>;

const NO_UNKNOWNS = new Float64Array(0);

export class Reports {
  private readonly neighbours: Neighbours;
  private readonly forms: FormSpace;
  private readonly quantities: Quantities;
  private readonly derived: ReturnType<typeof derivedFields>;
  private given: Readonly<Record<string, number>> = {};

  /** `company` has the fields of all parts, and `given` names their quantities. */
  constructor(problem: Reported, given: readonly string[], company: Company, environment: Environment) {
    const { mesh, team, formulas } = environment;
    this.neighbours = new Neighbours({ fields: {}, definitions: problem.definitions }, company);
    const forms = new FormSpace({ ...this.neighbours.names, mesh, team, context: formulas });
    const meters = Object.fromEntries(given.map((name) => [name, { value: () => this.given[name] }]));
    this.forms = forms;
    this.quantities = new Quantities({ forms, environment, problem }, meters);
    this.derived = derivedFields(forms, problem.derived);
  }

  fields(time = 0): Field[] {
    this.moveTo(time);
    return this.derived.map((derive) => derive(NO_UNKNOWNS));
  }

  /** The parts' quantities, and then these. */
  measure(given: Readonly<Record<string, number>>, time = 0): Record<string, number> {
    this.moveTo(time);
    this.given = given;
    return this.quantities.measure(NO_UNKNOWNS);
  }

  private moveTo(time: number): void {
    this.forms.time = time;
    this.neighbours.refresh(this.forms);
  }
}
