import { readRow, readRows } from '../rows.ts';
import type { Scanner } from '../scanner.ts';
import type { Source } from '../source.ts';
import { companion, type NodeList, optionalCompanion, readNodeList } from '../triangle-files.ts';
import { MeshDraft, SIMPLICES } from './draft.ts';

/** Reads marked edges or faces; 0 marks none. */
function readFacets(scanner: Scanner, nodes: NodeList, nodesEach: number, draft: MeshDraft): void {
  const [count, hasMarkers] = readRow(scanner, 1);
  if (!hasMarkers) return;
  readRows(scanner, 'facets', count, nodesEach + 2, (row) => {
    const corners = row.slice(1, 1 + nodes.dimension).map((number) => nodes.indexOf(number, scanner));
    if (row[1 + nodesEach] !== 0) draft.addElement(SIMPLICES[nodes.dimension - 1], corners, row[1 + nodesEach]);
  });
}

/** Triangle's or TetGen's `.node` and `.ele`, given either, with the markers of an `.edge`, `.face` or `.poly` beside them. */
export function readTriangleMesh(source: Source): MeshDraft {
  const nodes = readNodeList(companion(source, '.node', 'vertices'));
  const scanner = companion(source, '.ele', 'cells');
  const draft = new MeshDraft(scanner);
  for (const [x, y, z] of nodes.points) draft.addNode(x, y, z);
  draft.nodeMarkers = nodes.markers;

  const [count, nodesEach = 3, attributes = 0] = readRow(scanner, 1);
  if (![3, 6, 4, 10].includes(nodesEach)) scanner.fail(`a cell must have 3, 6, 4 or 10 nodes, not ${nodesEach}`);
  const shape = SIMPLICES[nodesEach % 3 === 0 ? 2 : 3];
  readRows(scanner, 'cells', count, 1 + nodesEach + attributes, (row) => {
    const corners = row.slice(1, 1 + shape.corners).map((number) => nodes.indexOf(number, scanner));
    // The attribute of a region comes last.
    draft.addElement(shape, corners, attributes > 0 ? row[nodesEach + attributes] : undefined);
  });
  if (!scanner.atEnd()) scanner.unexpected(`no more than the ${count} cells that it announces`, scanner.word());

  const facets = optionalCompanion(source, nodes.dimension === 2 ? '.edge' : '.face');
  const outline = !facets && nodes.dimension === 2 ? optionalCompanion(source, '.poly') : undefined;
  if (facets) readFacets(facets, nodes, nodesEach === 10 ? 6 : nodes.dimension, draft);
  // A .poly file with vertices of its own is the mesher's input, whose numbers are not those of the mesh.
  else if (outline && readRow(outline, 1)[0] === 0) readFacets(outline, nodes, 2, draft);
  return draft;
}
