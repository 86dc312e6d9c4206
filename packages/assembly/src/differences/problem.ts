import type { KeyPath } from '@partita/diagnostics';
import type { Expression } from '@partita/formula';
import type { Nodes } from '../lumped/problem.ts';

/** One direction of a grid whose nodes are numbered with x fastest. */
export interface Axis {
  readonly index: number;
  /** The nodes along a line. A periodic line does not repeat its first node. */
  readonly count: number;
  /** From the number of one node to that of the next along a line. */
  readonly stride: number;
  readonly spacing: number;
  readonly periodic: boolean;
}

/** The role of an entry that is an unknown. A prescribed entry has the index of its condition as its role. */
export const FREE = -1;
/** The role of an entry on a flux side, if the value there follows from a one-sided difference. */
export const DERIVED = -2;

export interface GridField {
  /** The field's variable in formulas. */
  readonly name: string;
  readonly path: KeyPath;
  /** The tensor, by rows. */
  readonly diffusion: readonly (readonly Expression[])[];
  /** For each axis. An entry may use the slopes of the fields along its own axis. */
  readonly velocity: readonly Expression[];
  /** A term that each direction takes on in addition. */
  readonly source: Expression;
}

export interface GridCondition {
  readonly field: number;
  readonly expression: Expression;
  readonly path: KeyPath;
}

/** Finite differences on an interval, a rectangle or a box, as plain data for the workers. */
export interface GridProblem {
  readonly nodes: Nodes;
  readonly axes: readonly Axis[];
  readonly fields: readonly GridField[];
  readonly conditions: readonly GridCondition[];
  /** For each entry of a vector. */
  readonly roles: Int32Array;
  /** For each axis and each `endSlot`, the index of the flux condition there, or -1. */
  readonly fluxes: readonly Int32Array[];
  /** Whether flux sides are `DERIVED`. Otherwise their nodes are unknowns, with half a cell each. */
  readonly oneSided: boolean;
}

/** The variable for the derivative of a field along an axis. */
export function slopeName(field: string, axis: number): string {
  return `${field}@slope${axis}`;
}

export function lineCount({ nodes }: Pick<GridProblem, 'nodes'>, axis: Axis): number {
  return nodes.count / axis.count;
}

/** The first node of a line. Lines are numbered like the nodes of a side that they cross. */
export function lineStart({ count, stride }: Axis, line: number): number {
  return (line % stride) + Math.floor(line / stride) * stride * count;
}

export function lineThrough({ count, stride }: Axis, node: number): number {
  return (node % stride) + Math.floor(node / (stride * count)) * stride;
}

/** How many nodes precede `node` on its line. */
export function indexAlong({ count, stride }: Axis, node: number): number {
  return Math.floor(node / stride) % count;
}

/** The place of a line's first (0) or last (1) node, in arrays that cover the two sides of an axis and all fields. */
export function endSlot(problem: Pick<GridProblem, 'nodes' | 'fields'>, axis: Axis, end: number, line: number): number {
  return (end * lineCount(problem, axis) + line) * problem.fields.length;
}

/** The length along an axis that a node stands for. */
export function widthAt({ count, spacing, periodic }: Axis, index: number): number {
  return !periodic && (index === 0 || index === count - 1) ? spacing / 2 : spacing;
}
