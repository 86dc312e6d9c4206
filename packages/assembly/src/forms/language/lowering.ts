import { InputError, type KeyPath, locating, type Place } from '@partita/diagnostics';
import {
  bindCall,
  bindName,
  COORDINATES,
  constant,
  constantValue,
  type Expression,
  FormulaContext,
  isZero,
  parse,
  product,
  type Scope,
  type Syntax,
  TIME,
  variable,
  variablesOf,
  ZERO,
} from '@partita/formula';
import { range } from '../elements/lagrange.ts';
import { type Atom, atom, EITHER, INSIDE, NOWHERE, OUTSIDE, parseAtom, replacer, SCALARS } from './atoms.ts';
import { BINARY, half, operate, type Setting, scalarsOf, UNARY } from './operators.ts';
import { testLinearity } from './properties.ts';
import type { Definition, Source } from './source.ts';
import { combine, describe, identity, map, scalar, slice, stack, type Tensor, vector } from './tensor.ts';

/** What a user's name stands for. Without `regions`, a field holds everywhere. */
export type Meaning =
  | { readonly kind: 'scalar'; readonly index: number }
  | { readonly kind: 'definition'; readonly definition: Definition }
  | {
      readonly kind: 'value' | 'test';
      readonly index: number;
      readonly degree: number;
      readonly vector: boolean;
      readonly regions?: readonly string[];
    };

export interface Vocabulary extends Setting {
  readonly context: FormulaContext;
  readonly meanings: ReadonlyMap<string, Meaning>;
  /** The mesh's own name for a region. */
  regionName(name: string): string;
}

/** Where a formula is evaluated. */
export interface Site {
  readonly kind: 'cell' | 'facet';
  /** The regions that the cell lies in; on a facet between two cells, those of each. */
  readonly sides: readonly (readonly string[])[];
}

/** The side that the user chose, if any, and the entry of the model that is being read. */
interface Frame {
  readonly side: number | undefined;
  readonly path: KeyPath;
  readonly scope: Scope;
  readonly where: Source['where'];
}

/** A formula uses a field or a definition outside its regions. */
export class AbsenceError extends InputError {}

const SIDED = ['inside', 'outside', 'jump', 'average'];
const GEOMETRIC = ['n', 'h', 'I'];
const NO_PARAMETERS = new FormulaContext();
const CHOOSE_SIDE = 'differs across this interface: put it in inside(), outside(), jump() or average()';

/** An offset into a physics' own text would mean nothing in the user's file. */
function placeOf({ path, where }: Frame, offset: number): Place {
  return where ? { path } : { path, offset };
}

/** Zero stands for a zero of any shape. */
function shaped(tensor: Tensor, shape = tensor.shape): Tensor {
  if (String(tensor.shape) === String(shape)) return tensor;
  if (tensor.shape.length > 0 || !isZero(tensor.entries[0])) {
    throw new InputError(`${describe({ shape })} is needed here, not ${describe(tensor)}`);
  }
  return { shape, entries: Array(shape.reduce((a, b) => a * b)).fill(ZERO) };
}

/** Turns the formulas of one site into scalar expressions of atoms. */
class Lowering {
  private readonly checkLinearity = testLinearity();
  private readonly defined = new Map<Source, Map<number | undefined, Tensor>>();
  private readonly waiting = new Map<Definition, string>();
  /** What does not exist here is an error only if it still matters once absent test functions are zero. */
  readonly absences = new Map<string, InputError>();

  constructor(
    private readonly vocabulary: Vocabulary,
    private readonly site: Site,
  ) {}

  source(source: Source, side?: number): Tensor {
    return locating({ path: source.path }, () => shaped(this.read(source, side), source.shape));
  }

  private read({ formula, path, where }: Source, side?: number): Tensor {
    if (typeof formula === 'number') return scalar(constant(formula));
    const { context, spaceDimension } = this.vocabulary;
    const scope = (where ? NO_PARAMETERS : context).scope(path, { space: spaceDimension, time: true });
    const frame = { side, path, scope, where };
    if (typeof formula === 'string') return this.lower(parse(formula), frame);
    if ('kind' in formula) {
      const named = (name: string): Expression => scalarsOf(name, [this.name(name, 0, frame)])[0];
      return scalar(this.placed(replacer((name) => (name.startsWith('@') ? undefined : named(name)))(formula)));
    }
    return stack(formula.map((item, i) => this.source({ formula: item, path: [...path, i], where }, side)));
  }

  private lower(syntax: Syntax, frame: Frame): Tensor {
    return locating(placeOf(frame, syntax.offset), () => {
      const tensor = this.node(syntax, frame);
      tensor.entries.forEach(this.checkLinearity);
      return tensor;
    });
  }

  private node(syntax: Syntax, frame: Frame): Tensor {
    const lowerAll = (items: readonly Syntax[]): Tensor[] => items.map((item) => this.lower(item, frame));
    switch (syntax.kind) {
      case 'number':
        return scalar(constant(syntax.value));
      case 'name':
        return this.name(syntax.name, syntax.offset, frame);
      case 'operator':
        return operate(syntax.operator, lowerAll(syntax.operands));
      case 'list':
        return stack(lowerAll(syntax.items));
      case 'index':
        return scalarsOf('[]', lowerAll(syntax.indices))
          .map(constantValue)
          .reduce(slice, this.lower(syntax.target, frame));
      case 'call':
        return this.call(syntax, frame);
    }
  }

  private call({ name, operands, offset }: Syntax & { kind: 'call' }, frame: Frame): Tensor {
    const [unary, binary, isSided] = [UNARY.get(name), BINARY.get(name), SIDED.includes(name)];
    const arity = binary ? 2 : unary || isSided ? 1 : operands.length;
    if (operands.length !== arity) {
      throw new InputError(`${name} takes ${arity} argument${arity === 1 ? '' : 's'}, not ${operands.length}`);
    }
    if (isSided) return this.sided(name, operands[0], frame);
    const values = operands.map((operand) => this.lower(operand, frame));
    if (unary) return unary(values[0], this.vocabulary);
    if (binary) return binary(values[0], values[1]);
    if (name === 'if' && values.length === 3) return operate(name, values);
    if (!frame.where && this.vocabulary.meanings.has(name)) {
      throw new InputError(`'${name}' is a value here, not a function; a product needs its '*'`);
    }
    const firsts = values.map(({ entries }) => entries[0]);
    const result = bindCall(name, firsts, offset, frame.scope, [...UNARY.keys(), ...BINARY.keys(), ...SIDED]);
    scalarsOf(name, values);
    return scalar(this.placed(result));
  }

  private sided(name: string, operand: Syntax, frame: Frame): Tensor {
    const on = (side: number): Tensor => this.lower(operand, { ...frame, side });
    if (name === 'inside') return on(INSIDE);
    if (this.site.sides.length < 2) throw new InputError(`${name}() needs a facet with a cell on each side`);
    if (name === 'outside') return on(OUTSIDE);
    return name === 'jump' ? combine('-', on(INSIDE), on(OUTSIDE)) : half(combine('+', on(INSIDE), on(OUTSIDE)));
  }

  /** Turns the coordinates and the time of scalar formulas into atoms. */
  private readonly placed = replacer((name) => {
    if (name === TIME) return atom({ kind: 'scalar', index: SCALARS.time });
    const component = (COORDINATES as readonly string[]).indexOf(name);
    return component < 0 ? undefined : atom({ kind: 'position', component });
  });

  private name(name: string, offset: number, frame: Frame): Tensor {
    const { meanings, spaceDimension, cellDimension } = this.vocabulary;
    const { where } = frame;
    if (where && Object.hasOwn(where, name)) return this.definition(name, where[name], offset, frame);
    const meaning = where && GEOMETRIC.includes(name) ? undefined : meanings.get(name);
    if (meaning?.kind === 'scalar') return scalar(atom(meaning));
    if (meaning?.kind === 'definition') return this.definition(name, meaning.definition, offset, frame);
    if (meaning) return this.field(name, meaning, offset, frame);
    if (!frame.scope.names.has(name)) {
      const { kind, sides } = this.site;
      if (name === 'I') return identity(spaceDimension);
      if (name === 'n') {
        const isOnSurface = kind === 'cell' && cellDimension === spaceDimension - 1;
        if (kind === 'facet' || isOnSurface) return this.vectorOf({ kind: 'normal' });
        throw new InputError("the normal 'n' exists only in integrals over boundaries, interfaces and surfaces");
      }
      if (name === 'h') {
        const size = (side: number): Tensor => scalar(atom({ kind: 'size', side }));
        if (frame.side === undefined && sides.length > 1) return half(combine('+', size(INSIDE), size(OUTSIDE)));
        return size(frame.side ?? INSIDE);
      }
      if (UNARY.has(name) || BINARY.has(name)) throw new InputError(`'${name}' is a function: write ${name}(...)`);
    }
    return scalar(this.placed(bindName(name, offset, frame.scope, meanings.keys())));
  }

  private vectorOf(parts: Partial<Atom>): Tensor {
    return vector(range(this.vocabulary.spaceDimension).map((component) => atom({ ...parts, component })));
  }

  private sidesOf({ side }: Frame): number[] {
    return side === undefined ? range(this.site.sides.length) : [side];
  }

  private absent(like: Tensor, reason: string, place: Place): Tensor {
    const name = `?${this.absences.size}`;
    this.absences.set(name, new AbsenceError(reason, place));
    return map(like, (entry) => product(variable(name), entry.kind === 'constant' ? constant(1) : entry));
  }

  private field(name: string, meaning: Extract<Meaning, { degree: number }>, offset: number, frame: Frame): Tensor {
    const { kind, index, regions, degree } = meaning;
    const sides = this.sidesOf(frame).filter(
      (side) => regions?.some((region) => this.site.sides[side].includes(region)) ?? true,
    );
    if (sides.length > 1 && degree === 0) throw new InputError(`'${name}' ${CHOOSE_SIDE}`);
    const parts = { kind, index, side: sides.length > 1 ? EITHER : (sides[0] ?? NOWHERE) };
    const tensor = meaning.vector ? this.vectorOf(parts) : scalar(atom(parts));
    if (sides.length > 0) return tensor;
    if (kind === 'test') return map(tensor, () => ZERO);
    return this.absent(
      tensor,
      `'${name}' exists only in ${regions?.join(', ')}, but is used outside`,
      placeOf(frame, offset),
    );
  }

  private definition(name: string, definition: Definition, offset: number, frame: Frame): Tensor {
    const variants: readonly (Source & { region?: string })[] = 'formula' in definition ? [definition] : definition;
    const regions = variants.map(({ region, path }) =>
      region === undefined ? region : locating({ path, atKey: true }, () => this.vocabulary.regionName(region)),
    );
    const choices = this.sidesOf(frame).map((side) =>
      variants.find((_, i) => regions[i] === undefined || this.site.sides[side].includes(regions[i])),
    );
    const found = [...new Set(choices)].filter((choice) => choice !== undefined);
    if (found.length > 1) throw new InputError(`'${name}' ${CHOOSE_SIDE}`);
    if (this.waiting.has(definition)) {
      const names = [...this.waiting.values()];
      throw new InputError(
        `'${name}' is defined by itself: ${[...names.slice(names.indexOf(name)), name].join(' -> ')}`,
      );
    }
    const isOneSided = choices.length > 1 && found.length === 1 && choices.includes(undefined);
    const side = isOneSided ? choices.indexOf(found[0]) : frame.side;
    const source = found[0] ?? variants[0];
    const known = this.defined.get(source) ?? new Map<number | undefined, Tensor>();
    this.waiting.set(definition, name);
    const tensor = known.get(side) ?? this.source(source, side);
    this.waiting.delete(definition);
    this.defined.set(source, known.set(side, tensor));
    if (found.length > 0) return tensor;
    const reason = `has a value only in ${regions.join(', ')}, but is needed outside`;
    if (frame.where) return this.absent(tensor, `this ${reason}`, { path: source.path.slice(0, -1) });
    return this.absent(tensor, `'${name}' ${reason}`, placeOf(frame, offset));
  }
}

export function lowerFormula(source: Source, vocabulary: Vocabulary, site: Site): Tensor {
  const lowering = new Lowering(vocabulary, site);
  const tensor = lowering.source(source);
  const used = variablesOf(...tensor.entries);
  for (const [name, error] of lowering.absences) if (used.has(name)) throw error;
  const settled = replacer((name): Expression | undefined => {
    const part = parseAtom(name);
    return part?.side === EITHER ? atom({ ...part, side: INSIDE }) : undefined;
  });
  return map(tensor, settled);
}
