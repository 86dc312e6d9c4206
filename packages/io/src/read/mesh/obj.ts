import { plainMinus } from '../numbers.ts';
import { Scanner } from '../scanner.ts';
import type { Source } from '../source.ts';
import { MeshDraft, SHAPES } from './draft.ts';
import { SINGLE_PRECISION_NOISE } from './weld.ts';

/** The vertices of a face, from words such as `7`, `7/2/5` or `-1//3`. A backslash continues the line. */
function readFace(scanner: Scanner, defined: number): number[] {
  const nodes: number[] = [];
  while (!scanner.atLineEnd()) {
    const word = scanner.word();
    if (word.endsWith('\\')) scanner.skipLine();
    if (word === '\\') continue;
    const number = Number(/^-?\d+(?=\/|\\?$)/.exec(plainMinus(word))?.[0]);
    if (!number) scanner.unexpected('the number of a vertex, counted from 1', word);
    nodes.push(number < 0 ? defined + number : number - 1);
  }
  return nodes;
}

/** Wavefront OBJ. Objects, groups and materials become regions, unless they hold every face. */
export function readObj(source: Source): MeshDraft {
  const scanner = new Scanner(source, true);
  const draft = new MeshDraft(scanner);
  draft.weldTolerance = SINGLE_PRECISION_NOISE;
  const names = new Map<string, string[]>();
  let current: string[] = [];
  scanner.section = 'list of vertices and faces';
  for (let keyword = scanner.word(); keyword !== ''; keyword = scanner.word()) {
    if (keyword === 'v') {
      draft.addNode(scanner.number(), scanner.number(), scanner.atLineEnd() ? 0 : scanner.number());
    } else if (keyword === 'f') {
      const element = draft.addElement(SHAPES.polygon, readFace(scanner, draft.nodeCount));
      for (const name of current) draft.group(2, name).elements.push(element);
    } else if (keyword === 'surf') {
      scanner.fail('free-form surfaces cannot be read; export the model as polygons');
    }
    if (keyword === 'g' || keyword === 'o' || keyword === 'usemtl') {
      const rest = scanner
        .line()
        .replace(/(^|\s)#.*/, '')
        .trim();
      names.set(keyword, keyword === 'g' ? rest.split(/\s+/) : [rest]);
      if (keyword === 'o') names.delete('g');
      current = [...new Set([...names.values()].flat())].filter((name) => name !== '');
    } else scanner.skipLine();
  }
  // Exporters make up names for the whole model.
  for (const { elements } of draft.groups) if (elements.length === draft.shapes.length) elements.length = 0;
  return draft;
}
