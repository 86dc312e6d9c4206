import { checkCount } from '../limits.ts';
import type { XmlElement } from '../xml.ts';

const INHERITED = ['fill', 'fill-rule', 'fill-opacity', 'clip-rule', 'stroke', 'visibility'] as const;
const PROPERTIES = [...INHERITED, 'display', 'opacity', 'clip-path', 'mask', 'transform'] as const;
/** Every rule is tried on every element. */
const MOST_MATCHES = 2e7;

/** The properties that decide what an element covers. */
export type Style = Partial<Record<(typeof PROPERTIES)[number], string>>;

interface Rule {
  /** The simple selectors (`rect`, `.class`, `#id`) of the element, then those of its ancestors, inner ones first. */
  readonly selectors: readonly (readonly string[])[];
  readonly specificity: number;
  readonly style: Style;
}

export const tagOf = ({ name }: XmlElement): string => name.replace(/^svg:/, '');

function parseDeclarations(text: string): Style {
  const style: Style = {};
  for (const declaration of text.split(';')) {
    const [name, value] = declaration.split(':').map((part) => part.replace('!important', '').trim());
    const property = PROPERTIES.find((known) => known === name.toLowerCase());
    if (property && value) style[property] = value;
  }
  return style;
}

function parseRules(sheet: string): Rule[] {
  const blocks = sheet.replace(/\/\*.*?(\*\/|$)/gs, '').split('}');
  return blocks.flatMap((block) => {
    const [list, declarations, nested] = block.split('{');
    const style = parseDeclarations(declarations ?? '');
    if (nested !== undefined || Object.keys(style).length === 0) return [];
    return list.split(',').map((selector) => {
      const selectors = selector
        .trim()
        .split(/[\s>]+/)
        .map((compound) => compound.split(/(?=[.#])/));
      const weights = selectors.flat().map((simple) => ({ '#': 1e4, '.': 100, '*': 0 })[simple[0]] ?? 1);
      return { selectors: selectors.reverse(), specificity: weights.reduce((sum, weight) => sum + weight), style };
    });
  });
}

/** The simple selectors that match an element. */
export function marksOf(element: XmlElement): Set<string> {
  const { id, class: classes = '' } = element.attributes;
  return new Set(['*', tagOf(element), `#${id}`, ...classes.split(/\s+/).map((name) => `.${name}`)]);
}

/** The style sheets of a drawing, with selectors by type, class, id and descent. */
export class StyleSheet {
  private readonly rules: Rule[];
  private matches = 0;

  constructor(sheets: readonly string[]) {
    this.rules = sheets.flatMap(parseRules).sort((a, b) => a.specificity - b.specificity);
  }

  /** `lineage` holds the marks of the element and then those of its ancestors. */
  styleOf(element: XmlElement, lineage: readonly ReadonlySet<string>[], parent: Style): Style {
    this.matches += this.rules.length;
    checkCount(this.matches, MOST_MATCHES, 'pairs of a style rule and an element');
    const own: Style = {};
    for (const name of PROPERTIES) own[name] = element.attributes[name]?.trim();
    for (const { selectors, style } of this.rules) {
      if (!selectors[0].every((simple) => lineage[0].has(simple))) continue;
      let found = 0;
      for (const marks of lineage) if (selectors[found]?.every((simple) => marks.has(simple))) found++;
      if (found === selectors.length) Object.assign(own, style);
    }
    Object.assign(own, parseDeclarations(element.attributes.style ?? ''));
    for (const name of INHERITED) if (!own[name] || own[name] === 'inherit') own[name] = parent[name];
    return own;
  }
}
