import {
  constantValue,
  dependsOn,
  differentiate,
  type Expression,
  isAffine,
  isZero,
  TIME,
  variablesOf,
} from '@partita/formula';
import type { Inflow, Transport } from './problem.ts';

/** Fields whose implicit stages are solved together. */
export interface FieldGroup {
  readonly fields: readonly number[];
  /** Whether the fields are independent of each other, each with one symmetric positive matrix for all times. */
  readonly symmetric: boolean;
}

function expressionsOf(field: Transport): Expression[] {
  return [...field.diffusion, ...field.velocity, ...field.inflows.map((inflow) => inflow.expression)];
}

function hasSymmetricMatrix(field: Transport, names: readonly string[]): boolean {
  const others = names.filter((name) => name !== field.name);
  const isRobin = ({ expression }: Inflow): boolean => {
    const slope = constantValue(differentiate(expression, field.name));
    return isAffine(expression, names) && !dependsOn(expression, others) && slope !== undefined && slope <= 0;
  };
  const varies = field.diffusion.some((entry) => dependsOn(entry, [TIME, ...names]));
  return field.velocity.every(isZero) && !varies && field.inflows.every(isRobin);
}

/**
 * Fields that depend on each other form one group. Independent symmetric fields are paired with a neighbour, so that they
 * fill the two SIMD lanes. A field with no transport at all is in no group.
 */
export function groupFields(fields: readonly Transport[]): FieldGroup[] {
  const names = fields.map((field) => field.name);
  const labels = fields.map((_, f) => f);
  fields.forEach((field, f) => {
    const used = variablesOf(...expressionsOf(field));
    const joined = labels.filter((_, g) => g === f || used.has(names[g]));
    labels.forEach((label, g) => {
      if (joined.includes(label)) labels[g] = Math.min(...joined);
    });
  });
  const groups: FieldGroup[] = [];
  for (const first of new Set(labels)) {
    const members = labels.flatMap((label, f) => (label === first ? [f] : []));
    if (members.every((f) => expressionsOf(fields[f]).every(isZero))) continue;
    const symmetric = members.length === 1 && hasSymmetricMatrix(fields[first], names);
    const last = groups.at(-1);
    const pairs = symmetric && last?.symmetric && last.fields.length === 1 && last.fields[0] === first - 1;
    if (pairs && !fields[first].confined && !fields[first - 1].confined)
      groups.splice(-1, 1, { fields: [first - 1, first], symmetric });
    else groups.push({ fields: members, symmetric });
  }
  return groups;
}
