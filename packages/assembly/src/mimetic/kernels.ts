import { buildFunction, differentiate, type Expression, emit, isZero, TIME, ZERO } from '@partita/formula';
import { Block, type Place, type RimCondition, type Surroundings, unknownAt } from './block.ts';
import { edgeFluxGains } from './edge-fluxes.ts';
import { reflectedIndex, rimEdge } from './grid.ts';
import type { MimeticField, MimeticProblem } from './problem.ts';
import { vertexFluxGains } from './vertex-fluxes.ts';

/** `values` holds a group of fields on a patch. There, the cells of this block are listed in `locals` from `first` on. */
type Kernel = (
  out: Float64Array,
  block: number,
  t: number,
  values: Float64Array,
  locals: Int32Array,
  first: number,
) => void;

/** The code of one field on one kind of block. */
export interface BlockKernels {
  /** What each of the block's `gainingSlots` gains. */
  readonly gains: Kernel;
  /** For each field of the group, the derivatives of the gains: by gain, by the slot varied. Absent if all are zero. */
  readonly slopes: readonly (Kernel | undefined)[];
}

const NO_FLUX: RimCondition = { kind: 'flux', expression: ZERO };

/** The cells of a block to which it gives something. */
export function gainingSlots({ form }: MimeticProblem): number[] {
  return form === 'paper' ? [4] : [0, 1, 2, 3];
}

function compileKernel(problem: MimeticProblem, group: readonly number[], outputs: readonly Expression[]): Kernel {
  const { grid, blocks, fields, interpolation } = problem;
  const { areas, centres, corners } = grid;
  const strides: Record<string, number> = { areas: 1, centres: 2, corners: 8, interpolation: 36 };
  const { statements, values } = emit(outputs, (name) => {
    if (name === TIME) return 't';
    const [array, slot, entry] = name.slice(1).split(':');
    if (array === 'values')
      return `values[locals[first + ${slot}] * ${group.length} + ${group.indexOf(Number(entry))}]`;
    // Pieces are given on triangles, and a cell takes that of its first.
    return `${array}[cell${slot} * ${strides[array] ?? 2} + ${entry}]`;
  });
  const size = blocks.width ** 2;
  const cells = Array.from({ length: size }, (_, slot) => `const cell${slot} = cells[block * ${size} + ${slot}];`);
  const body = [...cells, statements, ...values.map((value, k) => `out[${k}] = ${value};`)].join('\n');
  const pieces = Object.fromEntries(fields.map(({ pieceOfCell }, f) => [`pieces${f}`, pieceOfCell]));
  const arrays = { cells: blocks.cells, areas, centres, corners, interpolation, ...pieces };
  return buildFunction(['out', 'block', 't', 'values', 'locals', 'first'], body, arrays);
}

function compileBlock(problem: MimeticProblem, group: readonly number[], surroundings: Surroundings): BlockKernels[] {
  const block = new Block(problem, surroundings);
  const slots = [...Array(problem.blocks.width ** 2).keys()];
  return group.map((f) => {
    const gains = (problem.form === 'paper' ? vertexFluxGains : edgeFluxGains)(block, f);
    const slopes = group.map((g) => {
      const entries = gains.flatMap((gain) => slots.map((slot) => differentiate(gain, unknownAt(slot, g))));
      return entries.every(isZero) ? undefined : compileKernel(problem, group, entries);
    });
    return { gains: compileKernel(problem, group, gains), slopes };
  });
}

/** A field's conditions, and the index of the one on each rim edge. */
function rimOf({ values, inflows }: MimeticField): { conditions: RimCondition[]; ofEdge: Map<number, number> } {
  const given = [...values, ...inflows];
  return {
    conditions: given.map(({ expression }, k) => ({ kind: k < values.length ? 'value' : 'flux', expression })),
    ofEdge: new Map(given.flatMap(({ nodes }, k) => Array.from(nodes, (edge) => [edge, k] as const))),
  };
}

/** Gives the function that finds a block's code for a group of fields, and compiles each kind of block once. */
export function blockKernels(problem: MimeticProblem, group: readonly number[]): (block: number) => BlockKernels[] {
  const { grid, blocks, fields } = problem;
  const { width, columns } = blocks;
  const rims = fields.map(rimOf);
  const indices = [...Array(width).keys()];
  const places = indices.flatMap((b) => indices.map((a) => [a, b]));
  const sideOf = (axis: number, index: number): number =>
    grid.periodic[axis] ? 0 : index < 0 ? -1 : Number(index >= grid.divisions[axis]);
  const isWithin = (axis: number, start: number): boolean => !sideOf(axis, start) && !sideOf(axis, start + width - 1);
  const kinds = new Map<string, BlockKernels[]>();
  let inner: BlockKernels[] | undefined;

  function kernelsAt(origin: Place): BlockKernels[] {
    const beyond = origin.map((start, axis) => indices.map((k) => sideOf(axis, start + k)));
    const conditionAt = (f: number, place: Place): number => {
      const sides = place.map((k, axis) => beyond[axis][k]);
      const axis = sides.findIndex((side) => side !== 0);
      if (axis < 0 || sides[1 - axis] !== 0) return -1;
      const along = reflectedIndex(grid, 1 - axis, origin[1 - axis] + place[1 - axis]);
      return rims[f].ofEdge.get(rimEdge(grid, axis, Number(sides[axis] > 0), along)) ?? -1;
    };
    const key = String([beyond, group.map((f) => places.map((place) => conditionAt(f, place)))]);
    const condition = (f: number, place: Place): RimCondition => rims[f].conditions[conditionAt(f, place)] ?? NO_FLUX;
    const kernels = kinds.get(key) ?? compileBlock(problem, group, { beyond, condition });
    kinds.set(key, kernels);
    return kernels;
  }

  return (block) => {
    const [i, j] = [(block % columns) - 1, Math.floor(block / columns) - 1];
    if (!isWithin(0, i) || !isWithin(1, j)) return kernelsAt([i, j]);
    inner ??= kernelsAt([i, j]);
    return inner;
  };
}
