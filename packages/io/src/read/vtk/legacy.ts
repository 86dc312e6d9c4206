import { SCALARS, type Scalar, unpack } from '../scalars.ts';
import { Scanner } from '../scanner.ts';
import type { Source } from '../source.ts';
import { TYPE } from './cell-types.ts';
import { checkGrid, gridCells, gridPoints } from './grid.ts';
import type { CellList, DataArray, Piece } from './piece.ts';

/** Arrays of bits are skipped; a binary file packs eight into a byte. */
const BIT: Scalar = { ...SCALARS.UInt8 };
const TYPES: ReadonlyMap<string, Scalar> = new Map([
  ...Object.entries(SCALARS).map(([name, scalar]) => [`vtktype${name.toLowerCase()}`, scalar] as const),
  ...Object.entries({
    bit: BIT,
    char: SCALARS.Int8,
    signed_char: SCALARS.Int8,
    unsigned_char: SCALARS.UInt8,
    short: SCALARS.Int16,
    unsigned_short: SCALARS.UInt16,
    int: SCALARS.Int32,
    vtkidtype: SCALARS.Int32,
    unsigned_int: SCALARS.UInt32,
    long: SCALARS.Int64,
    unsigned_long: SCALARS.UInt64,
    float: SCALARS.Float32,
    double: SCALARS.Float64,
  }),
]);
/** The lists of a POLYDATA, in the order in which its cell data runs, and the type of their cells. */
const POLYDATA_LISTS = new Map(
  Object.entries({
    VERTICES: TYPE.polyVertex,
    LINES: TYPE.polyLine,
    POLYGONS: TYPE.polygon,
    TRIANGLE_STRIPS: TYPE.strip,
  }),
);
/** The attributes written as keyword, name and type, with their numbers of components. */
const ATTRIBUTES = new Map(
  Object.entries({ VECTORS: 3, NORMALS: 3, TENSORS: 9, TENSORS6: 6, GLOBAL_IDS: 1, PEDIGREE_IDS: 1, EDGE_FLAGS: 1 }),
);

/** VTK's legacy format up to version 5.1, as text or binary. */
class LegacyReader {
  private readonly scanner: Scanner;
  private isBinary = false;
  private points: Float64Array = new Float64Array();
  private readonly lists = new Map<string, CellList>();
  private readonly grid: { sizes?: number[]; origin: number[]; spacing?: number[]; axes: Float64Array[] } = {
    origin: [0, 0, 0],
    axes: [],
  };
  private readonly pointData: DataArray[] = [];
  private readonly cellData: DataArray[] = [];
  private readonly fieldData: DataArray[] = [];
  /** Where the arrays that follow belong, and how many tuples each has. */
  private target = { arrays: this.fieldData, tuples: 0 };

  constructor(source: Source) {
    this.scanner = new Scanner(source);
    this.scanner.littleEndian = false;
  }

  read(): Piece {
    const { scanner, pointData, cellData, fieldData } = this;
    scanner.atEnd();
    scanner.skipLine();
    const title = scanner.line();
    const isFormat = (word: string): boolean => /^(ascii|binary)$/i.test(word);
    const format = isFormat(title) && !isFormat(scanner.peekWord()) ? title : scanner.word();
    if (!isFormat(format)) scanner.unexpected('ASCII or BINARY', format);
    this.isBinary = /^b/i.test(format);
    for (let word = scanner.word(); word !== ''; word = scanner.word()) this.readSection(word);
    if (this.lists.get('CELLS')?.types.length === 0)
      scanner.fail('the file ends before its CELL_TYPES: it is truncated');
    const { sizes } = this.grid;
    const points = sizes && this.points.length === 0 ? this.gridPoints(sizes) : this.points;
    if (sizes && points.length !== 3 * sizes[0] * sizes[1] * sizes[2])
      scanner.fail('the POINTS do not fit the DIMENSIONS');
    const cells = sizes
      ? [gridCells(sizes)]
      : ['CELLS', ...POLYDATA_LISTS.keys()].flatMap((name) => this.lists.get(name) ?? []);
    return { points, cells, pointData, cellData, fieldData, polyData: !sizes && !this.lists.has('CELLS') };
  }

  private gridPoints(sizes: readonly number[]): Float64Array {
    const { origin, spacing, axes } = this.grid;
    return gridPoints(
      sizes.map((size, axis) => {
        if (spacing) return Float64Array.from({ length: size }, (_, i) => origin[axis] + i * spacing[axis]);
        return axes[axis]?.length === size
          ? axes[axis]
          : this.scanner.fail('the grid lacks the coordinates of its nodes');
      }),
    );
  }

  private readSection(word: string): void {
    const { scanner, grid } = this;
    const keyword = word.toUpperCase();
    const triple = (): number[] => [scanner.number(), scanner.number(), scanner.number()];
    const previous = scanner.section;
    scanner.section = `${keyword} section`;
    if (keyword === 'DATASET') scanner.word();
    else if (keyword === 'POINTS') this.points = this.numbers(3 * scanner.integer(), this.type(), 3);
    else if (keyword === 'CELLS' || POLYDATA_LISTS.has(keyword)) this.readCells(keyword);
    else if (keyword === 'CELL_TYPES') {
      const cells = this.lists.get('CELLS') ?? scanner.fail('CELL_TYPES must follow CELLS');
      this.lists.set('CELLS', { ...cells, types: this.numbers(scanner.integer(), SCALARS.Int32) });
    } else if (keyword === 'DIMENSIONS') {
      grid.sizes = triple();
      checkGrid(grid.sizes);
    } else if (keyword === 'ORIGIN') grid.origin = triple();
    else if (keyword === 'SPACING' || keyword === 'ASPECT_RATIO') grid.spacing = triple();
    else if (/^[XYZ]_COORDINATES$/.test(keyword))
      grid.axes['XYZ'.indexOf(keyword[0])] = this.numbers(scanner.integer(), this.type());
    else if (keyword === 'POINT_DATA') this.target = { arrays: this.pointData, tuples: scanner.integer() };
    else if (keyword === 'CELL_DATA') this.target = { arrays: this.cellData, tuples: scanner.integer() };
    else if (!this.readAttribute(keyword)) {
      scanner.section = previous;
      scanner.unexpected('no more than is announced', word);
    }
  }

  private readAttribute(keyword: string): boolean {
    const { scanner } = this;
    const { tuples } = this.target;
    const colour = this.isBinary ? SCALARS.UInt8 : SCALARS.Float32;
    const components = ATTRIBUTES.get(keyword);
    if (components) this.readArray(scanner.word(), components, tuples, this.type());
    else if (keyword === 'TEXTURE_COORDINATES') this.readArray(scanner.word(), scanner.integer(), tuples, this.type());
    else if (keyword === 'COLOR_SCALARS') this.readArray(scanner.word(), scanner.integer(), tuples, colour);
    else if (keyword === 'SCALARS') {
      const [name, type] = [scanner.word(), this.type()];
      const width = scanner.atLineEnd() ? 1 : scanner.integer();
      if (scanner.peekWord().toUpperCase() === 'LOOKUP_TABLE') for (let k = 0; k < 2; k++) scanner.word();
      this.readArray(name, width, tuples, type);
    } else if (keyword === 'LOOKUP_TABLE') {
      scanner.word();
      this.numbers(4 * scanner.integer(), colour);
    } else if (keyword === 'FIELD') this.readField();
    else return false;
    return true;
  }

  private readField(): void {
    const { scanner } = this;
    scanner.word();
    for (let left = scanner.plausible(scanner.integer(), 'arrays'); left > 0; left--) {
      const name = scanner.word();
      if (name === 'NULL_ARRAY') continue;
      const [components, tuples] = [scanner.integer(), scanner.integer()];
      if (/string$/i.test(scanner.peekWord())) this.skipStrings(scanner.plausible(components * tuples, 'strings', 1));
      else this.readArray(name, components, tuples, this.type());
    }
  }

  private skipStrings(count: number): void {
    const { scanner } = this;
    scanner.skipLine();
    for (let i = 0; i < count; i++) {
      if (this.isBinary) {
        // The two leading bits tell whether the length takes 8, 4, 2 or 1 bytes.
        const first = scanner.binary(SCALARS.UInt8);
        scanner.take(scanner.take((8 >> (first >> 6)) - 1).reduce((length, byte) => 256 * length + byte, first & 0x3f));
      } else scanner.skipLine();
    }
    this.skipMetadata(1);
  }

  private type(): Scalar {
    const name = this.scanner.word();

    return TYPES.get(name.toLowerCase()) ?? this.scanner.unexpected('a type of numbers', name);
  }

  private numbers(count: number, type: Scalar, components = 1): Float64Array {
    const { scanner } = this;
    if (this.isBinary) scanner.skipLine();
    scanner.plausible(count, 'numbers', this.isBinary ? type.bytes : 2);
    const values = this.isBinary
      ? unpack(scanner.take(count * type.bytes), type, false)
      : new Float64Array(count).map(() => scanner.real());
    this.skipMetadata(components);
    return values;
  }

  /** Notes on an array end at a blank line; but so does the missing name of a component. */
  private skipMetadata(components: number): void {
    const { scanner } = this;
    if (scanner.peekWord().toUpperCase() !== 'METADATA') return;
    scanner.word();
    scanner.skipLine();
    for (let line = scanner.line(); line !== ''; line = scanner.line()) {
      if (line === 'COMPONENT_NAMES')
        for (let k = scanner.plausible(components, 'names', 1); k > 0; k--) scanner.skipLine();
    }
  }

  private readArray(written: string, components: number, tuples: number, type: Scalar): void {
    if (type === BIT) {
      this.numbers(Math.ceil((components * tuples) / (this.isBinary ? 8 : 1)), type, components);
      return;
    }
    const values = this.numbers(components * tuples, type, components);
    const name = written.replace(/(%[\da-f]{2})+/gi, (codes) =>
      Buffer.from(codes.replaceAll('%', ''), 'hex').toString(),
    );
    this.target.arrays.push({ name, components, integer: type.integer, values: () => values });
  }

  private readCells(keyword: string): void {
    const { scanner } = this;
    const [count, size] = [scanner.plausible(scanner.integer(), 'cells'), scanner.integer()];
    let ends: Float64Array;
    let connectivity: Float64Array;
    if (scanner.peekWord().toUpperCase() === 'OFFSETS') {
      scanner.word();
      ends = this.numbers(count, this.type()).subarray(1);
      const word = scanner.word();
      if (word.toUpperCase() !== 'CONNECTIVITY') scanner.unexpected('CONNECTIVITY', word);
      connectivity = this.numbers(size, this.type());
    } else {
      // Before version 5, each cell's number of nodes stands before them.
      connectivity = this.numbers(size, SCALARS.Int32);
      ends = new Float64Array(count);
      for (let cell = 0, end = 0; cell < count; cell++) {
        const from = end + cell + 1;
        const nodes = connectivity[from - 1];
        if (!(nodes >= 0 && from + nodes <= size)) scanner.fail(`the ${count} cells do not fit into ${size} numbers`);
        connectivity.copyWithin(end, from, from + nodes);
        end += nodes;
        ends[cell] = end;
      }
    }
    const type = POLYDATA_LISTS.get(keyword);
    this.lists.set(keyword, { connectivity, ends, types: type ? ends.map(() => type) : new Float64Array() });
  }
}

export function readLegacyVtk(source: Source): Piece[] {
  return [new LegacyReader(source).read()];
}
