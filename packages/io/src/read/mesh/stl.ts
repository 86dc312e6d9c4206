import { SCALARS } from '../scalars.ts';
import { Scanner } from '../scanner.ts';
import type { Source } from '../source.ts';
import { MeshDraft, SHAPES } from './draft.ts';
import { SINGLE_PRECISION_NOISE } from './weld.ts';

const HEADER_BYTES = 80;
const FACET_BYTES = 50;

function readBinary(scanner: Scanner, draft: MeshDraft): void {
  scanner.take(HEADER_BYTES);
  const announced = scanner.plausible(scanner.binary(SCALARS.UInt32), 'triangles', FACET_BYTES);
  // Programs that write to a stream cannot go back to fill in the count.
  const count = announced || Math.floor((scanner.bytes.length - scanner.at) / FACET_BYTES);
  const real = (): number => scanner.binary(SCALARS.Float32);
  scanner.section = 'list of triangles';
  for (let first = 0; first < 3 * count; first += 3) {
    scanner.take(12);
    for (let k = 0; k < 3; k++) draft.addNode(real(), real(), real());
    draft.addElement(SHAPES.triangle, [first, first + 1, first + 2]);
    scanner.take(2);
  }
}

function readText(scanner: Scanner, draft: MeshDraft): void {
  const solids: { name: string; first: number }[] = [];
  let loop: number[] = [];
  let open = false;
  scanner.section = 'list of facets';
  for (let word = scanner.word(); word !== ''; word = scanner.word()) {
    const keyword = word.toLowerCase();
    if (keyword === 'vertex') {
      loop.push(draft.nodeCount);
      draft.addNode(scanner.number(), scanner.number(), scanner.number());
    } else if (keyword === 'normal') {
      for (let k = 0; k < 3; k++) scanner.word();
    } else if (keyword === 'endloop') {
      draft.addElement(SHAPES.polygon, loop);
      loop = [];
    } else if (keyword === 'solid' || keyword === 'endsolid' || keyword === 'end' || keyword === 'color') {
      const name = scanner.line();
      if (keyword === 'solid') solids.push({ name, first: draft.shapes.length });
      if (keyword !== 'color') open = keyword === 'solid';
    } else if (!['facet', 'outer', 'loop', 'endfacet'].includes(keyword))
      scanner.unexpected('a facet or a vertex', word);
  }
  if (open) scanner.truncated();
  // The name of a lone solid is usually that of the program that wrote it.
  if (solids.length === 1) return;
  solids.forEach(({ name, first }, i) => {
    const { elements } = draft.group(2, name || i + 1);
    for (let element = first; element < (solids[i + 1]?.first ?? draft.shapes.length); element++)
      elements.push(element);
  });
}

/** STL, as text or binary. The solids of a text file that has several become regions. */
export function readStl(source: Source): MeshDraft {
  const scanner = new Scanner(source);
  const draft = new MeshDraft(scanner);
  draft.weldTolerance = SINGLE_PRECISION_NOISE;
  (source.binary ? readBinary : readText)(scanner, draft);
  return draft;
}
