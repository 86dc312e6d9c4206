import type { FieldDeclaration } from '@partita/assembly';
import { InputError, type KeyPath } from '@partita/diagnostics';
import { canonicalName } from '@partita/formula';
import { Coupling, type CouplingOptions, DEFAULT_TOLERANCE, type Input, type Participant } from '@partita/integrators';
import { under } from '../places.ts';
import type { Environment } from '../simulation.ts';
import { mapValues } from '../weak-form/core/index.ts';
import { type Reported, Reports } from './reports.ts';
import type { Company, Offer, Part, Role } from './role.ts';

/** With automatic steps, sweeps stop at this share of the error that a step may have. */
const SWEEP_SHARE = 1e-2;

/** One physics of a coupling. */
export interface Member {
  readonly name: string;
  /** Where its keys are among those of the coupling. */
  readonly path: KeyPath;
  readonly role: Role;
}

/** Refuses a name that two owners use. */
function checkDistinct(kind: string, claims: readonly { name: string; owner: string; path: KeyPath }[]): void {
  const owners = new Map<string, string>();
  for (const { name, owner, path } of claims) {
    const other = owners.get(canonicalName(name));
    if (other !== undefined) throw new InputError(`'${name}' is already a ${kind} of ${other}`, { path, atKey: true });
    owners.set(canonicalName(name), owner);
  }
}

/** What some members offer, with paths that start with `prefix`. */
function offerOf(members: readonly Member[], prefix: KeyPath): Required<Offer> {
  const placed = ({ role, path }: Member): Record<string, FieldDeclaration> =>
    mapValues(role.fields, (field, name) => ({
      ...field,
      path: [...prefix, ...path, ...(field.path ?? ['fields', name])],
    }));
  return {
    fields: Object.assign({}, ...members.map(placed)),
    scalars: members.flatMap(({ role }) => role.scalars ?? []),
  };
}

/** The same part, whose errors point at the keys under `path`. */
function placed(part: Part, path: KeyPath): Part {
  const place = under(path);
  const { participant } = part;
  const { name, state, fields, inputs, kind, order, longestStep, memory } = participant;
  return {
    participant: {
      ...{ name, state, fields, inputs, kind, order, longestStep, memory },
      settle: (t, dt, turn) => place(() => participant.settle?.(t, dt, turn)),
      advance: (t, dt, turn) => place(() => participant.advance(t, dt, turn)),
      save: (snapshot) => participant.save?.(snapshot),
      restore: (snapshot) => participant.restore?.(snapshot),
    },
    quantities: part.quantities,
    frame: (time) => place(() => part.frame(time)),
    measure: (time) => place(() => part.measure(time)),
    details: () => part.details(),
  };
}

function showInitial(input: Input, { state, fields }: Participant): void {
  const field = fields.find(({ name }) => name === input.field);
  if (field) input.values.set(state.subarray(field.offset, field.offset + field.count));
}

/** Lets the members join in the listed order. `all` is a company of them all. */
async function joinAll(
  members: readonly Member[],
  options: CouplingOptions,
  outer: Company,
  { team }: Environment,
): Promise<{ parts: Part[]; coupling: Coupling; all: Company }> {
  const { scheme = 'iterated' } = options;
  if (!outer.time && scheme !== 'iterated') {
    const reason = `'${scheme}' splits time steps, but the model has no 'time'; a steady one is 'iterated'`;
    throw new InputError(reason, { path: ['coupling', 'scheme'] });
  }
  const parts: Part[] = [];
  let coupling: Coupling | undefined;
  const companyOf = (others: readonly Member[]): Company => {
    const { fields, scalars } = offerOf(others, outer.path);
    return {
      ...outer,
      fields: { ...outer.fields, ...fields },
      scalars: [...(outer.scalars ?? []), ...scalars],
      wantsOneStep: scheme === 'strang' || scheme === 'weighted',
      show(input) {
        outer.show(input);
        if (coupling) coupling.show(input);
        else for (const { participant } of parts) showInitial(input, participant);
      },
    };
  };
  for (const { name, path, role } of members) {
    const company = {
      ...companyOf(members.filter((other) => other.role !== role)),
      name,
      path: [...outer.path, ...path],
    };
    parts.push(placed(await under(path)(() => role.join(company)), path));
  }
  const isLazy = outer.time && Object.keys(outer.fields).length === 0 && !outer.scalars?.length;
  const isAutomatic = outer.time && outer.time.step === undefined;
  const {
    tolerance = isAutomatic ? Math.max(SWEEP_SHARE * (outer.time?.tolerance ?? DEFAULT_TOLERANCE), 1e-13) : undefined,
  } = options;
  const participants = parts.map(({ participant }) => participant);
  coupling = under(['coupling'])(
    () => new Coupling(participants, { ...options, tolerance, name: outer.name, team, isLazy }),
  );
  return { parts, coupling, all: companyOf(members) };
}

/** Several physics as one, which `startCoupling` runs, or which is a member of another coupling. */
export function couple(
  members: readonly Member[],
  options: CouplingOptions,
  reported: Reported,
  environment: Environment,
): Role<Coupling> {
  const fieldClaims = members.flatMap((member) =>
    Object.entries(offerOf([member], []).fields).map(([name, { path = [] }]) => ({ name, owner: member.name, path })),
  );
  checkDistinct('field', fieldClaims);
  return {
    ...offerOf(members, []),
    async join(outer) {
      const { parts, coupling, all } = await joinAll(members, options, outer, environment);
      const given = members.flatMap(({ name: owner, path }, i) =>
        parts[i].quantities.map((name) => ({ name, owner, path: [...path, 'quantities', name] })),
      );
      const own = Object.keys(reported.quantities ?? {}).map((name) => ({
        name,
        owner: '',
        path: ['quantities', name],
      }));
      checkDistinct('quantity', [...given, ...own]);
      const reports = new Reports(
        reported,
        given.map(({ name }) => name),
        all,
        environment,
      );
      return {
        participant: coupling,
        quantities: [...given, ...own].map(({ name }) => name),
        frame(time) {
          coupling.complete(time ?? 0);
          const frames = parts.map((part) => part.frame(time));
          const fields = [...frames.flatMap((frame) => frame.fields), ...reports.fields(time)];
          const twice = fields.find(({ name }, i) => fields.findIndex((other) => other.name === name) < i);
          if (twice) throw new InputError(`two parts write a field '${twice.name}'; rename one under 'derived'`);
          const overlays = Object.assign({}, ...frames.map((frame) => frame.overlays).reverse());
          return { mesh: environment.mesh, time, fields, overlays };
        },
        measure(time) {
          coupling.complete(time ?? 0);
          const measures = parts.map((part) => part.measure(time));
          return {
            fields: Object.assign({}, ...measures.map(({ fields }) => fields)),
            quantities: reports.measure(Object.assign({}, ...measures.map(({ quantities }) => quantities)), time),
          };
        },
        details() {
          const entries = members.flatMap(({ name }, i) =>
            Object.entries(parts[i].details()).map(([key, value]) => [`${name}.${key}`, value]),
          );
          return { coupling: options.scheme ?? 'iterated', sweeps: coupling.sweeps, ...Object.fromEntries(entries) };
        },
      };
    },
  };
}
