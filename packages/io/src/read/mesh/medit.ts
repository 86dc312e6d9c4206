import { Scanner } from '../scanner.ts';
import type { Source } from '../source.ts';
import { type ElementShape, MeshDraft, SHAPES } from './draft.ts';

/** The shape and the number of nodes that go with each keyword. */
const ELEMENTS: ReadonlyMap<string, readonly [ElementShape, number]> = new Map([
  ['edges', [SHAPES.segment, 2]],
  ['edgesp2', [SHAPES.segment, 3]],
  ['triangles', [SHAPES.triangle, 3]],
  ['trianglesp2', [SHAPES.triangle, 6]],
  ['quadrilaterals', [SHAPES.quadrangle, 4]],
  ['quadrangles', [SHAPES.quadrangle, 4]],
  ['quadrilateralsq2', [SHAPES.quadrangle, 9]],
  ['tetrahedra', [SHAPES.tetrahedron, 4]],
  ['tetrahedrap2', [SHAPES.tetrahedron, 10]],
  ['pyramids', [SHAPES.pyramid, 5]],
  ['prisms', [SHAPES.prism, 6]],
  ['pentahedra', [SHAPES.prism, 6]],
  ['hexahedra', [SHAPES.hexahedron, 8]],
  ['hexaedra', [SHAPES.hexahedron, 8]],
  ['hexahedraq2', [SHAPES.hexahedron, 27]],
]);

const HIGHER_ORDER_NODES = new Map([
  [2, [3]],
  [3, [6]],
  [4, [8, 9, 10]],
  [8, [20, 27]],
]);

/** Whether the next line holds one element with more than its `nodes` and a label, rather than several elements. */
function fillsItsLine(scanner: Scanner, nodes: number): boolean {
  scanner.atEnd();
  const { at } = scanner;
  const words = scanner.line().split(/\s+/).length;
  scanner.at = at;
  return words - 1 > nodes && HIGHER_ORDER_NODES.get(nodes)?.includes(words - 1) === true;
}

/** Medit's `.mesh`, also called the INRIA format. The entries of keywords that say nothing of the cells are skipped. */
export function readMedit(source: Source): MeshDraft {
  const scanner = new Scanner(source, true);
  const draft = new MeshDraft(scanner);
  const markers: number[] = [];
  let dimension = 3;
  for (let word = scanner.word(); word !== '' && word.toLowerCase() !== 'end'; word = scanner.word()) {
    const keyword = word.toLowerCase();
    const element = ELEMENTS.get(keyword);
    if (keyword === 'dimension') {
      dimension = scanner.integer();
      if (dimension !== 2 && dimension !== 3) scanner.fail(`the dimension must be 2 or 3, but is ${dimension}`);
    } else if (keyword === 'identifier' || keyword === 'geometry') {
      scanner.atEnd();
      scanner.skipLine();
    }
    if (!element && keyword !== 'vertices') {
      // Every keyword but the last has entries.
      if (/^[a-z]/.test(keyword) && keyword !== 'dimension' && scanner.atEnd())
        scanner.fail('the file ends at a keyword: it is truncated');
      continue;
    }
    scanner.section = `list of ${keyword}`;
    const count = scanner.plausible(scanner.integer(), keyword);
    const lineByLine = element !== undefined && count > 0 && fillsItsLine(scanner, element[1]);
    for (let left = count; left > 0; left--) {
      if (element) {
        const nodes: number[] = [];
        while (nodes.length < element[1]) nodes.push(scanner.integer() - 1);
        let label = scanner.integer();
        // Gmsh lists all the nodes of a second-order cell under the keyword of the first order.
        while (lineByLine && !scanner.atLineEnd()) label = scanner.integer();
        draft.addElement(element[0], nodes, label);
      } else {
        draft.addNode(scanner.number(), scanner.number(), dimension === 3 ? scanner.number() : 0);
        markers.push(scanner.integer());
      }
    }
    if (/^[-\d]/.test(scanner.peekWord())) scanner.unexpected(`no more ${keyword} than it announces`, scanner.word());
  }
  draft.nodeMarkers = markers;
  return draft;
}
