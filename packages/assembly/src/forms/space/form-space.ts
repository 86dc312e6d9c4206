import { InputError, type KeyPath, locating, unknownName } from '@partita/diagnostics';
import { canonicalName, checkName, FormulaContext } from '@partita/formula';
import { shared } from '@partita/kernels';
import { findRegion, type Mesh } from '@partita/mesh';
import { Team } from '@partita/parallel';
import { type Atom, atomsOf, SCALARS } from '../language/atoms.ts';
import { lowerFormula, type Meaning, type Site, type Vocabulary } from '../language/lowering.ts';
import { type Definition, pathOf, type Source } from '../language/source.ts';
import type { Tensor } from '../language/tensor.ts';
import { Batch } from './batch.ts';
import { type Cut, FormPart } from './form-part.ts';
import { Geometry } from './geometry.ts';
import { NodeSet } from './node-set.ts';

/** Lagrange elements: constant on each cell, or continuous and linear or quadratic. */
export type ElementName = 'P0' | 'P1' | 'P2';

export interface FieldDeclaration {
  readonly element: ElementName;
  /** Whether it has a component for each direction of space. */
  readonly vector?: boolean;
  /** Where it exists. Default: everywhere. */
  readonly regions?: readonly string[];
  /** For an unknown, a name for its test function. `test(u)` needs none. */
  readonly test?: string;
  /** For a coefficient, its values, if they are kept elsewhere on the team's heap, as another problem's solution is. */
  readonly values?: Float64Array;
  /** For a coefficient, whether it has `rates`, so that `dt` applies to it. */
  readonly evolves?: boolean;
  /** The entry that errors point at. Default: `fields.NAME`. */
  readonly path?: KeyPath;
}

export interface FormSpaceOptions {
  readonly mesh: Mesh;
  /** The unknowns, in the order in which vectors hold them. */
  readonly fields: Readonly<Record<string, FieldDeclaration>>;
  /** Known finite-element functions, such as the fields of another physics or of an earlier time. */
  readonly coefficients?: Readonly<Record<string, FieldDeclaration>>;
  /** Numbers that can change without compiling again, with their first values. */
  readonly scalars?: Readonly<Record<string, number>>;
  /** Names for formulas of any shape. */
  readonly definitions?: Readonly<Record<string, Definition>>;
  readonly context?: FormulaContext;
  readonly team?: Team;
  /** Whether cells follow curved boundaries. Default: if an element is P2, and then they always do. */
  readonly curved?: boolean;
}

/** Component c at node i is entry `components * i + c` of the field's values. */
export interface Field {
  readonly name: string;
  readonly degree: number;
  readonly vector: boolean;
  readonly components: number;
  readonly regions?: readonly string[];
  readonly nodes: NodeSet;
  readonly size: number;
  /** Where an unknown's values start in the vector of all unknowns. */
  readonly offset: number;
  /** A coefficient's values. Forms read what is here when they are assembled. */
  readonly values?: Float64Array;
  /** The time derivative of a coefficient that evolves. */
  readonly rates?: Float64Array;
  readonly path: KeyPath;
}

/** Fields on a mesh, with all else that forms can name. */
export class FormSpace {
  readonly mesh: Mesh;
  readonly team: Team;
  readonly geometry: Geometry;
  readonly unknowns: readonly Field[];
  /** The unknowns, then the coefficients. */
  readonly fields: readonly Field[];
  /** The length of the vector of all unknowns. */
  readonly size: number = 0;
  /** What kernels read as run-time scalars. */
  readonly scalars: Float64Array;
  readonly vocabulary: Vocabulary;
  /** Under MPI. Assembled vectors and numbers are then those of the whole, and so are the rows of the rank's own entries. */
  readonly part?: FormPart;
  private readonly meanings = new Map<string, Meaning>();
  private readonly used = new Set<string>();
  private readonly nodeSets = new Map<string, NodeSet>();
  private readonly batches = new Map<string, Batch>();

  /** With a `cut`, the mesh is one rank's part. */
  constructor(options: FormSpaceOptions, cut?: Cut) {
    const { mesh, fields, coefficients = {}, scalars = {}, definitions = {}, context = new FormulaContext() } = options;
    const declarations = [...Object.entries(fields), ...Object.entries(coefficients)];
    const unknownCount = Object.keys(fields).length;
    const { spaceDimension, cellDimension } = mesh;
    const regionName = (name: string): string => findRegion(mesh, name).name;
    this.mesh = mesh;
    this.team = options.team ?? new Team();
    const isQuadratic = options.curved || declarations.some(([, { element }]) => element === 'P2');
    this.geometry = new Geometry(mesh, isQuadratic, cut && { geometry: cut.whole.geometry, cells: cut.submesh.cells });
    const hasRate = declarations.map(([, { evolves = false }], index) => evolves || index < unknownCount);
    const setting = { spaceDimension, cellDimension, unknownCount, hasRate };
    this.vocabulary = { ...setting, context, meanings: this.meanings, regionName };

    let offset = 0;
    this.fields = declarations.map(([name, declaration], index) => {
      const { element, vector = false, test, path = ['fields', name] } = declaration;
      const degree = Number(element.slice(1));
      const regions = declaration.regions?.map((region, i) =>
        locating({ path: [...path, 'regions', i] }, () => regionName(String(region))),
      );
      const nodes = this.nodes(degree, regions);
      if (nodes.count === 0 && !mesh.isPart)
        throw new InputError('these regions have no cells', { path: [...path, 'regions'] });
      this.name(name, { kind: 'value', index, degree, vector, regions }, path, true);
      const components = vector ? spaceDimension : 1;
      const field = {
        name,
        degree,
        vector,
        components,
        regions,
        nodes,
        size: components * nodes.count,
        offset: 0,
        path,
      };
      if (index >= unknownCount) {
        const values = declaration.values ?? shared(Float64Array, field.size);
        return { ...field, values, rates: hasRate[index] ? shared(Float64Array, field.size) : undefined };
      }
      if (test !== undefined) this.name(test, { kind: 'test', index, degree, vector, regions }, [...path, 'test']);
      offset += field.size;
      return { ...field, offset: offset - field.size };
    });
    this.size = offset;
    this.unknowns = this.fields.slice(0, unknownCount);
    this.part = cut && new FormPart(this.unknowns, cut);
    this.scalars = shared(Float64Array, [...Array(SCALARS.firstNamed).fill(0), ...Object.values(scalars)]);
    Object.keys(scalars).forEach((name, i) => {
      this.name(name, { kind: 'scalar', index: SCALARS.firstNamed + i }, ['parameters', name], true);
    });
    for (const [name, definition] of Object.entries(definitions)) {
      this.name(name, { kind: 'definition', definition }, pathOf(definition), true);
    }
  }

  /** The `t` of formulas. */
  get time(): number {
    return this.scalars[SCALARS.time];
  }

  set time(time: number) {
    this.scalars[SCALARS.time] = time;
  }

  /** Whether any formula that was read so far depends on time. */
  get usesTime(): boolean {
    return this.used.has(`scalar ${SCALARS.time}`);
  }

  /** Whether any formula that was read so far depends on a scalar, or on a field's value or rate. */
  uses(name: string, kind: Extract<Atom['kind'], 'scalar' | 'value' | 'rate'>): boolean {
    const meaning = this.meanings.get(canonicalName(name));
    return meaning !== undefined && 'index' in meaning && this.used.has(`${kind} ${meaning.index}`);
  }

  /** The one entry of `scalars` that holds a scalar. */
  scalar(name: string): Float64Array {
    const meaning = this.meanings.get(canonicalName(name));
    if (meaning?.kind !== 'scalar') throw new Error(`${name} was not declared as a scalar`);
    return this.scalars.subarray(meaning.index, meaning.index + 1);
  }

  /** Whether something holds on every rank. Terms on boundaries exist on some only, but all must take the same turns. */
  everywhere(holds: boolean): boolean {
    return this.part?.ranks.every(holds) ?? holds;
  }

  setScalar(name: string, value: number): void {
    this.scalar(name)[0] = value;
  }

  field(name: string): Field {
    const found = this.fields.find((field) => canonicalName(field.name) === canonicalName(name));
    if (found) return found;
    throw new InputError(
      unknownName(
        'field',
        name,
        this.fields.map((field) => field.name),
      ),
    );
  }

  /** A coefficient's values, or an unknown's part of `x`. Neither is a copy. */
  valuesOf(name: string, x?: Float64Array): Float64Array {
    const { values, offset, size } = this.field(name);
    const found = values ?? x?.subarray(offset, offset + size);
    if (!found) throw new Error(`the values of the unknown ${name} are part of a vector, but none was given`);
    return found;
  }

  /** The nodes of an element on some regions, which are given by the mesh's own names. */
  nodes(degree: number, regions?: readonly string[]): NodeSet {
    const key = JSON.stringify([degree, regions?.toSorted()]);
    const nodes = this.nodeSets.get(key) ?? new NodeSet(this.geometry, degree, regions);
    this.nodeSets.set(key, nodes);
    return nodes;
  }

  /** A formula as expressions of atoms, in a cell of the given zone or on a facet between the given zones. */
  lower(source: Source, kind: Site['kind'], ...zones: number[]): Tensor {
    const sides = zones.map((zone) => this.geometry.zones[zone].regions);
    const tensor = lowerFormula(source, this.vocabulary, { kind, sides });
    for (const part of atomsOf(tensor.entries, 'scalar', 'value', 'rate')) this.used.add(`${part.kind} ${part.index}`);
    return tensor;
  }

  /** The cells of some zones, which must all be curved or all straight. */
  cellBatch(zones: readonly number[]): Batch {
    const { geometry, batches } = this;
    const batch =
      batches.get(zones.join()) ??
      new Batch(geometry, [geometry.cellsOf(zones)], false, geometry.zones[zones[0]].isCurved);
    batches.set(zones.join(), batch);
    return batch;
  }

  private name(name: string, meaning: Meaning, path: KeyPath, atKey = false): void {
    checkName(name, path);
    const key = canonicalName(name);
    if (this.meanings.has(key) || this.vocabulary.context.parameters.has(key)) {
      const other = this.meanings.get(key)?.kind ?? 'scalar';
      const what = { value: 'field', test: 'test function', scalar: 'parameter', definition: 'definition' }[other];
      throw new InputError(`'${name}' is already the name of a ${what}`, { path, atKey });
    }
    this.meanings.set(key, meaning);
  }
}
