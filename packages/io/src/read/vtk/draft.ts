import { InputError } from '@partita/diagnostics';
import { MeshDraft, SIMPLICES } from '../mesh/draft.ts';
import { DOUBLE_PRECISION_NOISE, SINGLE_PRECISION_NOISE } from '../mesh/weld.ts';
import { addCell } from './cell-types.ts';
import { arraysOf, type DataArray, fieldValue, joinedValues, type Piece } from './piece.ts';

/** The newest version of the field data that Partita adds to its own files. */
const OWN_VERSION = 1;
/** Names that programs give to the array of material numbers, the surest first. */
const LABEL_NAMES = [
  /^regions?$|physical/i,
  /material|mat_?id|subdomain|region/i,
  /medit:ref|entityid|marker|label|tags?$|attribute|zone|group/i,
];
const BOOKKEEPING = /^vtk|geometrical|partition|rank|proc|ghost|global|original/i;

/** Adds the points and cells of a piece, and notes for each new element the cell that it comes from. */
function addPiece(draft: MeshDraft, { points, cells }: Piece, firstCell: number, cellOfElement: number[]): number {
  const firstNode = draft.nodeCount;
  for (let i = 0; i < points.length; i += 3) draft.addNode(points[i], points[i + 1], points[i + 2]);
  let cell = firstCell;
  for (const { connectivity, ends, types } of cells) {
    if (types.length !== ends.length)
      throw new InputError(`there are ${ends.length} cells, but ${types.length} cell types`);
    for (let c = 0, start = 0; c < ends.length; start = ends[c++], cell++) {
      if (!(ends[c] >= start && ends[c] <= connectivity.length))
        throw new InputError(`the offset of cell ${c} lies outside the list of nodes`);
      const nodes: number[] = [];
      for (let i = start; i < ends[c]; i++) {
        const node = connectivity[i];
        if (!(node >= 0 && 3 * node < points.length))
          throw new InputError(`cell ${c} refers to point ${node}, which the file does not define`);
        nodes.push(firstNode + node);
      }
      addCell(draft, types[c], nodes);
      while (cellOfElement.length < draft.shapes.length) cellOfElement.push(cell);
    }
  }
  return cell;
}

function labelArray(pieces: readonly Piece[]): { array: DataArray; labels: Float64Array } | undefined {
  const scalars = arraysOf(pieces, 'cellData').filter(
    ({ name, components }) => components === 1 && !BOOKKEEPING.test(name),
  );
  const integers = scalars.filter(({ integer }) => integer);
  const named = LABEL_NAMES.flatMap((pattern) => scalars.filter(({ name }) => pattern.test(name)));
  for (const array of [...named, ...(integers.length === 1 ? integers : [])]) {
    const labels = joinedValues(pieces, 'cellData', array);
    if (!labels?.every(Number.isInteger)) continue;
    // An array with another value in most cells numbers the cells, not their materials.
    if (2 * new Set(labels).size <= labels.length + 8) return { array, labels };
  }
  return undefined;
}

/** Groups from an array of cell data, with the names that meshio keeps as field data: a number and a dimension. */
function addLabels(draft: MeshDraft, pieces: readonly Piece[], cellOfElement: readonly number[]): void {
  const found = labelArray(pieces);
  if (!found) return;
  const least = /physical/i.test(found.array.name) ? 1 : 0;
  cellOfElement.forEach((cell, element) => {
    const label = found.labels[cell];
    if (label >= least) draft.group(draft.shapes[element].dimension, label).elements.push(element);
  });
  for (const array of pieces[0].fieldData.filter(({ integer }) => integer)) {
    const values = array.values();
    if (values.length === 2 && values[1] in SIMPLICES) draft.group(values[1], values[0]).name = array.name;
  }
}

/** The groups that Partita's own files list as field data, for the piece that was added last. */
function addOwnGroups(draft: MeshDraft, piece: Piece, firstElement: number): void {
  const firstNode = draft.nodeCount - piece.points.length / 3;
  const cells = draft.shapes.length - firstElement;
  const cellDimension = draft.shapes[firstElement]?.dimension;
  for (const { name: title, label, values } of cellDimension ? piece.fieldData : []) {
    const [, kind, name] = /^(region|boundary|points):(.*)/s.exec(title) ?? [];
    if (!kind) continue;
    const shape = SIMPLICES[kind === 'points' ? 0 : cellDimension - (kind === 'region' ? 0 : 1)];
    const group = draft.group(shape.dimension, label ?? name);
    group.name = name;
    const members = values();
    for (let i = 0; i < members.length; i += kind === 'region' ? 1 : shape.corners) {
      if (kind !== 'region') {
        const nodes = members.subarray(i, i + shape.corners).map((node) => firstNode + node);
        group.elements.push(draft.addElement(shape, nodes));
      } else if (members[i] >= 0 && members[i] < cells) group.elements.push(firstElement + members[i]);
      else throw new InputError(`the region '${name}' lists cell ${members[i]}, which the file does not define`);
    }
  }
}

/** The draft of a data set, and for each of its elements the cell that it comes from. */
export function draftOf(pieces: readonly Piece[]): { draft: MeshDraft; cellOfElement: number[] } {
  const draft = new MeshDraft();
  if (pieces.length > 1) draft.weldTolerance = DOUBLE_PRECISION_NOISE;
  if (pieces.some(({ polyData }) => polyData)) draft.weldTolerance = SINGLE_PRECISION_NOISE;
  draft.yDown = fieldValue(pieces, 'partita:y-down') === 1;
  const version = fieldValue(pieces, 'partita:version') ?? 0;
  if (version > OWN_VERSION)
    throw new InputError(`a newer Partita wrote this file (format ${version}); update to read it`);
  const cellOfElement: number[] = [];
  let cells = 0;
  let listsFit = version > 0;
  for (const piece of pieces) {
    const firstElement = draft.shapes.length;
    cells = addPiece(draft, piece, cells, cellOfElement);
    listsFit &&= piece.untouched === true;
    if (listsFit) addOwnGroups(draft, piece, firstElement);
    while (cellOfElement.length < draft.shapes.length) cellOfElement.push(-1);
  }
  if (!listsFit) addLabels(draft, pieces, cellOfElement);
  return { draft, cellOfElement };
}
