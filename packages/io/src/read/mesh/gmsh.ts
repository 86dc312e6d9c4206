import { excerpt } from '../numbers.ts';
import { SCALARS, type Scalar } from '../scalars.ts';
import { Scanner } from '../scanner.ts';
import type { Source } from '../source.ts';
import { MeshDraft } from './draft.ts';
import { GMSH_ELEMENTS, type GmshElement } from './gmsh-elements.ts';

/** The MSH format in versions 2 and 4, as text or binary. */
class GmshReader {
  private readonly scanner: Scanner;
  private readonly draft: MeshDraft;
  private version = 0;
  private isBinary = false;
  private sizeType: Scalar = SCALARS.UInt64;
  /** By the node's number in the file; sparse if the numbers are. */
  private readonly nodeIndex: number[] = [];
  /** By dimension, the physical groups of each entity. */
  private readonly entityGroups = [0, 1, 2, 3].map(() => new Map<number, number[]>());
  private readonly sections: ReadonlyMap<string, () => void> = new Map([
    ['$MeshFormat', () => this.readFormat()],
    ['$PhysicalNames', () => this.readNames()],
    ['$Entities', () => this.readEntities(false)],
    ['$PartitionedEntities', () => this.readEntities(true)],
    ['$Nodes', () => (this.version < 4 ? this.readNodeList(false) : this.readNodeBlocks())],
    ['$ParametricNodes', () => this.readNodeList(true)],
    ['$Elements', () => (this.version < 4 ? this.readElementList() : this.readElementBlocks())],
  ]);

  constructor(source: Source) {
    this.scanner = new Scanner(source);
    this.draft = new MeshDraft(this.scanner);
  }

  read(): MeshDraft {
    const { scanner } = this;
    let hasElements = false;
    while (!scanner.atEnd()) {
      const name = scanner.line();
      if (!/^\$\w{1,80}$/.test(name)) continue;
      const closing = `$End${name.slice(1)}`;
      const end = scanner.bytes.indexOf(closing, scanner.at);
      scanner.section = `${name} section`;
      if (end < 0) scanner.truncated();
      const readSection = this.sections.get(name);
      if (readSection) readSection();
      else scanner.at = end;
      const word = scanner.word();
      if (word !== closing) scanner.fail(`the ${name} section holds more than it announces: ${excerpt(word)}`);
      hasElements ||= name === '$Elements';
    }
    if (!hasElements)
      scanner.fail('the file ends before its $Elements section: it is truncated, or nothing was meshed');
    return this.draft;
  }

  private int(): number {
    return this.isBinary ? this.scanner.binary(SCALARS.Int32) : this.scanner.integer();
  }

  private size(): number {
    return this.isBinary ? this.scanner.binary(this.sizeType) : this.scanner.integer();
  }

  private real(): number {
    return this.isBinary ? this.scanner.binary(SCALARS.Float64) : this.scanner.real();
  }

  /** The number of a node or an element. */
  private tag(): number {
    return this.version > 4 ? this.size() : this.int();
  }

  private count(things: string): number {
    return this.scanner.plausible(this.size(), things);
  }

  /** Version 2 writes its counts as text, in binary files too. */
  private countLine(things: string): number {
    const count = this.scanner.plausible(this.scanner.integer(), things);
    this.scanner.skipLine();
    return count;
  }

  private ints(things: string): number[] {
    return Array.from({ length: this.count(things) }, () => this.int());
  }

  private skipReals(count: number): void {
    for (let i = 0; i < count; i++) this.real();
  }

  private dimension(value: number): number {
    return value >= 0 && value <= 3 ? value : this.scanner.fail(`${value} is no dimension`);
  }

  private readFormat(): void {
    const { scanner } = this;
    this.version = scanner.number();
    if (![2, 2.1, 2.2, 4, 4.1].includes(this.version)) {
      scanner.fail(`version ${this.version} of Gmsh's format cannot be read; save the mesh in version 4.1 or 2.2`);
    }
    this.isBinary = scanner.integer() === 1;
    if (scanner.integer() === 4) this.sizeType = SCALARS.UInt32;
    scanner.skipLine();
    if (!this.isBinary) return;
    const one = this.int();
    scanner.littleEndian = one === 1;
    if (one !== 1 && one !== 1 << 24)
      scanner.fail('the header is damaged, as happens when a binary file is saved as text');
  }

  private readNames(): void {
    const { scanner } = this;
    for (let left = this.countLine('names'); left > 0; left--) {
      const group = this.draft.group(this.dimension(scanner.integer()), Math.abs(scanner.integer()));
      group.name = scanner
        .line()
        .replace(/^["\u201c\u201e]|["\u201c\u201d]$/g, '')
        .trim();
    }
  }

  private readEntities(partitioned: boolean): void {
    if (partitioned) {
      this.size();
      for (let ghosts = 2 * this.count('ghost entities'); ghosts > 0; ghosts--) this.int();
    }
    this.entityGroups
      .map(() => this.count('entities'))
      .forEach((count, dimension) => {
        for (let i = 0; i < count; i++) {
          const tag = this.int();
          const parentDimension = partitioned ? this.int() : dimension;
          if (partitioned) {
            this.int();
            this.ints('partitions');
          }
          this.skipReals(dimension === 0 && this.version > 4 ? 3 : 6);
          // The sign of a group's number tells an orientation. A cut between partitions inherits groups it is not in.
          const groups = this.ints('physical groups').map(Math.abs);
          this.entityGroups[dimension].set(tag, parentDimension === dimension ? [...new Set(groups)] : []);
          if (dimension > 0) this.ints('bounding entities');
        }
      });
  }

  private readNode(tag: number): void {
    if (this.nodeIndex[tag] !== undefined) this.scanner.fail(`node ${tag} is defined twice`);
    this.nodeIndex[tag] = this.draft.nodeCount;
    this.draft.addNode(this.real(), this.real(), this.real());
  }

  private readNodeList(parametric: boolean): void {
    for (let left = this.countLine('nodes'); left > 0; left--) {
      this.readNode(this.int());
      if (!parametric) continue;
      const dimension = this.dimension(this.int());
      this.int();
      this.skipReals(dimension % 3);
    }
  }

  /** Calls `readBlock` for each block of nodes or elements, with the four numbers that head it. */
  private readBlocks(
    things: string,
    readBlock: (dimension: number, entity: number, kind: number, count: number) => void,
  ): void {
    const blocks = this.count('blocks');
    this.count(things);
    if (this.version > 4) for (let bound = 0; bound < 2; bound++) this.size();
    for (let block = 0; block < blocks; block++) {
      const pair = [this.int(), this.int()];
      const [dimension, entity] = this.version > 4 ? pair : pair.reverse();
      readBlock(this.dimension(dimension), entity, this.int(), this.count(things));
    }
  }

  private readNodeBlocks(): void {
    this.readBlocks('nodes', (dimension, _, parametric, count) => {
      const tags = this.version > 4 ? Array.from({ length: count }, () => this.size()) : undefined;
      for (let i = 0; i < count; i++) {
        this.readNode(tags ? tags[i] : this.int());
        if (parametric) this.skipReals(dimension % 3);
      }
    });
  }

  private elementType(type: number): GmshElement {
    return (
      GMSH_ELEMENTS.get(type) ?? this.scanner.fail(`elements of type ${type} cannot be read; the highest order is 5`)
    );
  }

  private readElement({ shape, nodes }: GmshElement, groups: readonly number[]): void {
    const { scanner, draft } = this;
    const indices: number[] = [];
    for (let k = 0; k < nodes; k++) {
      if (!this.isBinary && scanner.atLineEnd()) scanner.fail(`an element has ${k} nodes, but its type needs ${nodes}`);
      const tag = this.tag();
      indices.push(
        this.nodeIndex[tag] ?? scanner.fail(`an element refers to node ${tag}, which the file does not define`),
      );
    }
    const element = draft.addElement(shape, indices);
    for (const group of groups) if (group !== 0) draft.group(shape.dimension, group).elements.push(element);
  }

  private readElementList(): void {
    const { scanner } = this;
    for (let left = this.countLine('elements'); left > 0; ) {
      // Binary files give the type and the number of tags once for a run of elements.
      if (!this.isBinary) this.int();
      const type = this.elementType(this.int());
      const run = this.isBinary ? scanner.plausible(this.int(), 'elements') : 1;
      const tags = scanner.plausible(this.int(), 'tags');
      for (let i = 0; i < run; i++, left--) {
        if (this.isBinary) this.int();
        const group = tags > 0 ? Math.abs(this.int()) : 0;
        for (let k = 1; k < tags; k++) this.int();
        this.readElement(type, [group]);
      }
    }
  }

  private readElementBlocks(): void {
    this.readBlocks('elements', (dimension, entity, kind, count) => {
      const type = this.elementType(kind);
      const groups = this.entityGroups[dimension].get(entity) ?? [];
      for (let i = 0; i < count; i++) {
        this.tag();
        this.readElement(type, groups);
      }
    });
  }
}

export function readGmsh(source: Source): MeshDraft {
  return new GmshReader(source).read();
}
