import { InputError, locating } from '@partita/diagnostics';
import { SaxesParser } from 'saxes';
import { checkCount, LIMITS } from './limits.ts';

export interface XmlElement {
  readonly name: string;
  readonly attributes: Readonly<Record<string, string | undefined>>;
  readonly children: XmlElement[];
  /** The element's own text, without its children's. */
  text: string;
  readonly line: number;
}

/** Illustrator declares its styles and namespaces so. Entities are never expanded within entities, nor fetched. */
const SHORT_ENTITY = /<!ENTITY\s+([\w.-]+)\s+(["'])([^"'<&]{0,300})\2\s*>/g;

/** The root element of a document. */
export function parseXml(text: string): XmlElement {
  const parser = new SaxesParser();
  const document: XmlElement = { name: '', attributes: {}, children: [], text: '', line: 1 };
  const open = [document];
  const body = text.trimStart();
  const linesBefore = text.slice(0, text.length - body.length).split('\n').length - 1;
  let line = 1;
  let elements = 0;
  let ended = false;
  const addText = (more: string): void => {
    open[open.length - 1].text += more;
  };
  parser.on('error', ({ message }) => {
    const cause = message.replace(/^\d+:\d+: |\.$/g, '').slice(0, 100);
    const reason = ended ? `the file ends too early (${cause}): it is truncated` : `this is not valid XML: ${cause}`;
    throw new InputError(reason, { line: linesBefore + parser.line });
  });
  parser.on('doctype', (doctype) => {
    for (const [, name, , value] of doctype.matchAll(SHORT_ENTITY)) parser.ENTITIES[name] = value;
  });
  parser.on('opentagstart', () => {
    line = linesBefore + parser.line - (parser.column === 0 ? 1 : 0);
  });
  parser.on('opentag', ({ name, attributes }) => {
    locating({ line }, () => {
      checkCount(open.length, LIMITS.nesting, 'levels of nesting');
      checkCount(++elements, LIMITS.xmlElements, 'XML elements');
    });
    const element = { name, attributes, children: [], text: '', line };
    open[open.length - 1].children.push(element);
    open.push(element);
  });
  parser.on('closetag', () => open.pop());
  parser.on('text', addText);
  parser.on('cdata', addText);
  parser.write(body);
  ended = true;
  parser.close();
  return document.children[0];
}

export function childrenNamed(element: XmlElement | undefined, name: string): XmlElement[] {
  return element?.children.filter((child) => child.name === name) ?? [];
}
