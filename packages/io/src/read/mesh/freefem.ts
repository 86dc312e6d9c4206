import { readRow, readRows } from '../rows.ts';
import { Scanner } from '../scanner.ts';
import type { Source } from '../source.ts';
import { MeshDraft, SIMPLICES } from './draft.ts';

/** FreeFEM's `.msh`: three counts, then vertices, cells and boundary facets, each with a label. */
export function readFreeFem(source: Source): MeshDraft {
  const scanner = new Scanner(source, true);
  const draft = new MeshDraft(scanner);
  const [vertices, cells, facets] = readRow(scanner, 3);
  readRows(scanner, 'vertices', vertices, 3, (row) => draft.addNode(row[0], row[1], row.length > 3 ? row[2] : 0));
  // Only the length of its rows tells a file of tetrahedra from one of triangles.
  scanner.section = 'list of cells';
  const { at } = scanner;
  const corners = readRow(scanner, 4).length > 4 ? 4 : 3;
  scanner.at = at;
  const add = (count: number) => (row: number[]) => {
    if (row.length > count + 1) scanner.fail(`expected ${count} vertices and a label, but found ${row.length} numbers`);
    draft.addElement(
      SIMPLICES[count - 1],
      row.map((vertex) => vertex - 1),
      row[count],
    );
  };
  readRows(scanner, 'cells', cells, corners + 1, add(corners));
  readRows(scanner, 'boundary facets', facets, corners, add(corners - 1));
  return draft;
}
