import { diagonalOf, type SparseMatrix } from '../../sparse-matrix.ts';

/** What the solvers cannot read from a matrix. All of it is optional; each array has an entry for every unknown. */
export interface MatrixHints {
  /** Where the unknowns lie, `dimension` numbers for each. It speeds up orderings and partitions. */
  readonly coordinates?: Float64Array;
  /** The number of coordinates of an unknown; without coordinates, the dimension of the mesh. */
  readonly dimension?: number;
  /** With several unknowns on a node: the scalar field, or component of a vector field, of each, counted from 0. */
  readonly components?: Int32Array;
  /** The node of each unknown, counted from 0. Multigrid keeps a node's unknowns together. Default: by coordinates. */
  readonly nodes?: Int32Array;
  /** Vectors that cost little energy, such as `rigidBodyModes`. Default: a constant for each component. */
  readonly nearNullSpace?: readonly ArrayLike<number>[];
  /** The integral of each basis function. A constant that the system leaves free makes this weighted mean zero. */
  readonly weights?: ArrayLike<number>;
  /** How many systems will be solved with one matrix. Default: 1; the default method also learns it as it goes. */
  readonly solves?: number;
}

/**
 * The translations of all components, and the rotations of the displacement whose x component has the number `first`.
 */
export function rigidBodyModes(
  {
    coordinates,
    dimension,
    components,
  }: { coordinates: ArrayLike<number>; dimension: number; components: ArrayLike<number> },
  first = 0,
): Float64Array[] {
  const modes = constantModes(components);
  for (let a = 0; a < dimension; a++) {
    for (let b = a + 1; b < dimension; b++) {
      // Turning about the first unknown keeps the digits of a body that lies far from the origin.
      const arm = (i: number, axis: number): number => coordinates[i * dimension + axis] - coordinates[axis];
      const turn = (i: number, axis: number): number => (axis === a ? -arm(i, b) : axis === b ? arm(i, a) : 0);
      modes.push(new Float64Array(components.length).map((_, i) => turn(i, components[i] - first)));
    }
  }
  return modes;
}

export function countOf(labels: ArrayLike<number>): number {
  let highest = -1;
  for (let i = 0; i < labels.length; i++) if (labels[i] > highest) highest = labels[i];
  return highest + 1;
}

function constantModes(components: ArrayLike<number>): Float64Array[] {
  const modes = Array.from({ length: countOf(components) }, () => new Float64Array(components.length));
  for (let i = 0; i < components.length; i++) modes[components[i]][i] = 1;
  return modes;
}

/** Vectors that the matrix nearly annihilates, on unknowns that are grouped into nodes. */
export interface NearNullSpace {
  readonly modes: readonly ArrayLike<number>[];
  /** The node of each unknown. */
  readonly nodes: Int32Array;
  readonly nodeCount: number;
}

/** Numbers the distinct points in order of appearance, through a hash table of the first unknown in each place. */
function numberPlaces(size: number, coordinates: Float64Array, dimension: number): Int32Array {
  const words = new Int32Array(coordinates.buffer, coordinates.byteOffset, 2 * coordinates.length);
  const width = 2 * dimension;
  const bits = Math.ceil(Math.log2(size)) + 1;
  const firsts = new Int32Array(2 ** bits).fill(-1);
  const nodes = new Int32Array(size);
  const coincide = (i: number, j: number): boolean => {
    for (let k = 0; k < width; k++) if (words[i * width + k] !== words[j * width + k]) return false;
    return true;
  };
  for (let i = 0, count = 0; i < size; i++) {
    let hash = 0;
    for (let k = 0; k < width; k++) hash = Math.imul(hash ^ (hash >>> 15) ^ words[i * width + k], 0x9e3779b1);
    let slot = hash >>> (32 - bits);
    while (firsts[slot] >= 0 && !coincide(i, firsts[slot])) slot = (slot + 1) % firsts.length;
    if (firsts[slot] < 0) firsts[slot] = i;
    nodes[i] = firsts[slot] === i ? count++ : nodes[firsts[slot]];
  }
  return nodes;
}

/** Unknowns in one place share a node. Without coordinates, the k-th unknowns of all components do. */
function guessNodes(size: number, { coordinates, dimension, components }: MatrixHints): Int32Array {
  if (coordinates && dimension) return numberPlaces(size, coordinates, dimension);
  const seen = new Int32Array(components ? countOf(components) : 1);
  return new Int32Array(size).map((_, i) => seen[components?.[i] ?? 0]++);
}

/** The near-null modes that the hints describe, or nothing for the constant of a single scalar field. */
export function modesOf({ components, nearNullSpace }: MatrixHints): readonly ArrayLike<number>[] | undefined {
  if (nearNullSpace?.length) return nearNullSpace;
  return components && countOf(components) > 1 ? constantModes(components) : undefined;
}

export function nearNullSpaceOf(size: number, hints: MatrixHints): NearNullSpace | undefined {
  const modes = modesOf(hints);
  if (!modes) return undefined;
  const nodes = hints.nodes ?? guessNodes(size, hints);
  return { modes, nodes, nodeCount: countOf(nodes) };
}

/** Makes the unknowns without a diagonal entry a component of their own, if there are any: a pressure, most likely. */
export function constraintComponents(matrix: SparseMatrix): Int32Array | undefined {
  const diagonal = diagonalOf(matrix);
  return diagonal.includes(0) ? Int32Array.from(diagonal, (entry) => Number(entry === 0)) : undefined;
}
