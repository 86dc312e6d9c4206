import type { FormSpace, FormSpaceOptions } from '@partita/assembly';
import { canonicalName } from '@partita/formula';
import type { Input } from '@partita/integrators';
import type { Company } from './role.ts';

type Names = Pick<FormSpaceOptions, 'fields' | 'coefficients' | 'scalars' | 'definitions'>;

/** What the formulas of a part can name of its company. The part's own names hide those of others. */
export class Neighbours {
  private readonly fields: readonly string[];
  private readonly scalars: readonly string[];
  /** The part's own names, with those of the company. */
  readonly names: Names;

  constructor(
    own: Names,
    private readonly company: Company,
  ) {
    const { fields, coefficients = {}, scalars = {}, definitions = {} } = own;
    const tests = Object.values(fields).flatMap(({ test }) => test ?? []);
    const taken = [...Object.keys({ ...fields, ...coefficients, ...scalars, ...definitions }), ...tests].map(
      canonicalName,
    );
    const isFree = (name: string): boolean => !taken.includes(canonicalName(name));
    this.fields = Object.keys(company.fields).filter(isFree);
    this.scalars = company.scalars?.filter(isFree) ?? [];
    const known = this.fields.map((name) => {
      const { element, vector, regions, path } = company.fields[name];
      return [name, { element, vector, regions, path, evolves: true }];
    });
    const shared = Object.entries(company.definitions).filter(([name]) => isFree(name));
    this.names = {
      fields,
      coefficients: { ...coefficients, ...Object.fromEntries(known) },
      scalars: { ...scalars, ...Object.fromEntries(this.scalars.map((name) => [name, 0])) },
      definitions: { ...definitions, ...Object.fromEntries(shared) },
    };
  }

  /** What the formulas that `forms` has read so far need of the company. */
  inputs(forms: FormSpace): Input[] {
    return [
      ...this.fields
        .filter((field) => forms.uses(field, 'value') || forms.uses(field, 'rate'))
        .map((field) => ({
          field,
          values: forms.valuesOf(field),
          rates: forms.uses(field, 'rate') ? forms.field(field).rates : undefined,
        })),
      ...this.scalars
        .filter((name) => forms.uses(name, 'scalar'))
        .map((field) => ({ field, values: forms.scalar(field) })),
    ];
  }

  /** Gives `forms` the present values, for results. */
  refresh(forms: FormSpace): void {
    for (const input of this.inputs(forms)) this.company.show(input);
  }

  /** Gives `forms` the initial values. Those of parts that have not joined yet are not numbers. */
  showInitial(forms: FormSpace): void {
    const inputs = [
      ...this.fields.map((field) => ({ field, values: forms.valuesOf(field) })),
      ...this.scalars.map((field) => ({ field, values: forms.scalar(field) })),
    ];
    for (const input of inputs) {
      input.values.fill(Number.NaN);
      this.company.show(input);
    }
  }
}
