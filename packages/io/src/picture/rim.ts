import { type Mesh, vertexCount } from '@partita/mesh';

const known = new WeakMap<Int32Array, Int32Array>();

/** Marks the vertices on the rim. Around any other, each neighbour comes twice, and the scrambled numbers cancel. */
function rimMarks(cells: Int32Array, vertices: number): Int32Array {
  const marks = new Int32Array(vertices);
  for (let at = 0; at < cells.length; at += 3) {
    const a = Math.imul(cells[at] + 1, 0x2c1b3c6d);
    const b = Math.imul(cells[at + 1] + 1, 0x2c1b3c6d);
    const c = Math.imul(cells[at + 2] + 1, 0x2c1b3c6d);
    marks[cells[at]] ^= b ^ c;
    marks[cells[at + 1]] ^= c ^ a;
    marks[cells[at + 2]] ^= a ^ b;
  }
  return marks;
}

function edgesBetweenMarks(cells: Int32Array, marks: Int32Array): number[] {
  const keys: number[] = [];
  for (let at = 0; at < cells.length; at++) {
    if (marks[cells[at]] === 0) continue;
    const next = cells[at % 3 === 2 ? at - 2 : at + 1];
    if (marks[next] !== 0) keys.push(Math.min(cells[at], next) * marks.length + Math.max(cells[at], next));
  }
  return keys;
}

/**
 * Two vertices for each edge at which a triangle mesh ends in a picture, periodic seams included. It needs a small part
 * of the time and memory of `boundaryFacets`, which pairs all inner edges.
 */
export function rimOf(mesh: Mesh): Int32Array {
  let rim = known.get(mesh.cells);
  if (!rim) {
    const count = vertexCount(mesh);
    const unpaired = new Set<number>();
    for (const key of edgesBetweenMarks(mesh.cells, rimMarks(mesh.cells, count))) {
      if (!unpaired.delete(key)) unpaired.add(key);
    }
    rim = Int32Array.from([...unpaired].flatMap((key) => [Math.floor(key / count), key % count]));
    known.set(mesh.cells, rim);
  }
  return rim;
}
