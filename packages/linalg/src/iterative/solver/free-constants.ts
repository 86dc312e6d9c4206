import { findEntry, type SparseMatrix, type SparsePattern } from '../../sparse-matrix.ts';
import { numberSets, rootOf, unite } from '../../union-find.ts';
import { isCoupled } from '../sparse/algebra.ts';
import { countOf } from './hints.ts';

/** Sums this small beside their terms are zero but for the rounding of assembly. */
const ROUNDING = 5e-14;
/** Couplings between fields may be rounding themselves, so their sums are held against the largest row's terms. */
const COUPLING_ROUNDING = 1e-12;

/** The connected piece of each unknown, counted from 0. */
export function connectedPieces({ rowCount, rowStarts, columns }: SparsePattern): Int32Array {
  const parents = new Int32Array(rowCount);
  for (let row = 0; row < rowCount; row++) parents[row] = row;
  for (let row = 0; row < rowCount; row++) {
    let root = rootOf(parents, row);
    for (let k = rowStarts[row]; k < rowStarts[row + 1]; k++) {
      if (parents[columns[k]] !== root) root = unite(parents, root, rootOf(parents, columns[k]));
    }
  }
  numberSets(parents);
  return parents;
}

/** The sets whose constant the matrix annihilates, with the values that `entry` gives for its pattern. */
function annihilatedSets(
  matrix: SparseMatrix,
  entry: (row: number, k: number) => number,
  pieces: Int32Array,
  components?: Int32Array,
): Int32Array[] {
  const { rowCount, rowStarts, columns } = matrix;
  const width = components ? countOf(components) : 1;
  const setOf = (unknown: number): number => pieces[unknown] * width + (components ? components[unknown] : 0);
  const setCount = countOf(pieces) * width;
  const isAnchored = new Uint8Array(setCount);
  const [largestSums, largestSizes] = [new Float64Array(setCount), new Float64Array(setCount)];
  const [sums, sizes] = [new Float64Array(width), new Float64Array(width)];
  const isMember = new Uint8Array(rowCount);
  let candidates = setCount;

  for (let row = 0; row < rowCount && candidates > 0; row++) {
    if (!isCoupled(matrix, row)) continue;
    isMember[row] = 1;
    for (let k = rowStarts[row]; k < rowStarts[row + 1]; k++) {
      const component = components ? components[columns[k]] : 0;
      const value = entry(row, k);
      sizes[component] += Math.abs(value);
      // A prescribed value takes no constant. Its row has only the diagonal, but its column may have been kept.
      if (value !== 0 && isCoupled(matrix, columns[k])) sums[component] += value;
    }
    for (let component = 0, set = pieces[row] * width; component < width; component++, set++) {
      const sum = Math.abs(sums[component]);
      if (set !== setOf(row)) largestSums[set] = Math.max(largestSums[set], sum);
      else if (sum > ROUNDING * sizes[component] && !isAnchored[set]) {
        isAnchored[set] = 1;
        candidates--;
      }
      largestSizes[set] = Math.max(largestSizes[set], set === setOf(row) ? 0 : sizes[component]);
      sums[component] = sizes[component] = 0;
    }
  }
  if (candidates === 0) return [];

  const members = new Map<number, number[]>();
  for (let row = 0; row < rowCount; row++) {
    const set = setOf(row);
    if (!isMember[row] || isAnchored[set] || largestSums[set] > COUPLING_ROUNDING * largestSizes[set]) continue;
    if (!members.has(set)) members.set(set, []);
    members.get(set)?.push(row);
  }
  return Array.from(members.values(), (rows) => Int32Array.from(rows));
}

/** Whether the rows add up to zero. `sums` is all zero before and after. */
function addUpToZero({ rowStarts, columns, values }: SparseMatrix, rows: Int32Array, sums: Float64Array): boolean {
  const visit = (action: (k: number) => void): void => {
    for (const row of rows) for (let k = rowStarts[row]; k < rowStarts[row + 1]; k++) action(k);
  };
  let [size, excess] = [0, 0];
  visit((k) => {
    sums[columns[k]] += values[k];
    size = Math.max(size, Math.abs(values[k]));
  });
  visit((k) => {
    excess = Math.max(excess, Math.abs(sums[columns[k]]));
    sums[columns[k]] = 0;
  });
  return excess <= COUPLING_ROUNDING * size;
}

/** One component on one connected piece, whose level the matrix leaves free. At least one of the two flags holds. */
export interface FreeSet {
  readonly rows: Int32Array;
  /** Whether a constant can be added there without changing A x. With nonlinear diffusion another vector can. */
  readonly isConstant: boolean;
  /** Whether its equations add up to zero. With convection another combination of them does. */
  readonly isConservative: boolean;
}

/** Finds fields with fluxes on their whole boundary, and the pressures of enclosed flows. */
export function freeSets(matrix: SparseMatrix, pieces: Int32Array, components?: Int32Array): FreeSet[] {
  const { rowCount, columns, values } = matrix;
  const mirrored = (row: number, k: number): number => values[findEntry(matrix, columns[k], row)] ?? 0;
  const constant = annihilatedSets(matrix, (_, k) => values[k], pieces, components);
  const found = new Set(constant.map((rows) => rows[0]));
  const others = annihilatedSets(matrix, mirrored, pieces, components).filter((rows) => !found.has(rows[0]));
  const sums = new Float64Array(rowCount);
  return [...constant, ...others]
    .map((rows) => ({ rows, isConstant: found.has(rows[0]), isConservative: addUpToZero(matrix, rows, sums) }))
    .filter(({ isConstant, isConservative }) => isConstant || isConservative);
}
