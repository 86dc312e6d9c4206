import { InputError } from '@partita/diagnostics';

export interface DataArray {
  readonly name: string;
  readonly components: number;
  /** Whether the file stores it as whole numbers. */
  readonly integer: boolean;
  /** The number of the group that the array lists, in Partita's own files. */
  readonly label?: number;
  /** Decodes the values, which a mesh mostly has no use for. */
  values(): Float64Array;
}

/** Cell c has the nodes in `connectivity` from `ends[c - 1]`, or from 0, up to `ends[c]`. */
export interface CellList {
  readonly connectivity: Float64Array;
  readonly ends: Float64Array;
  /** VTK's number for the kind of each cell. */
  readonly types: Float64Array;
}

/** What VTK's legacy and XML files have in common. A data set is one piece or several. */
export interface Piece {
  readonly points: Float64Array;
  readonly cells: readonly CellList[];
  readonly pointData: readonly DataArray[];
  readonly cellData: readonly DataArray[];
  readonly fieldData: readonly DataArray[];
  /** Whether it is a surface made for drawing, which repeats the points along its creases and seams. */
  readonly polyData: boolean;
  /** Whether VTK's writer has never seen it. ParaView's filters renumber cells, but pass Partita's lists of them on. */
  readonly untouched?: boolean;
}

export type ArrayKind = 'pointData' | 'cellData';

/** The arrays of one kind, as the first piece that has any lists them. */
export function arraysOf(pieces: readonly Piece[], kind: ArrayKind): readonly DataArray[] {
  return pieces.find((piece) => piece[kind].length > 0)?.[kind] ?? [];
}

/** The first number of the field data with this name. */
export function fieldValue(pieces: readonly Piece[], name: string): number | undefined {
  return pieces
    .flatMap(({ fieldData }) => fieldData)
    .find((array) => array.name === name)
    ?.values()[0];
}

/** The values of one array over all pieces, or undefined if a piece lacks it. */
export function joinedValues(
  pieces: readonly Piece[],
  kind: ArrayKind,
  { name, components }: DataArray,
): Float64Array | undefined {
  const parts: Float64Array[] = [];
  for (const piece of pieces) {
    const items =
      kind === 'pointData' ? piece.points.length / 3 : piece.cells.reduce((sum, { ends }) => sum + ends.length, 0);
    if (items === 0) continue;
    const values = piece[kind].find((array) => array.name === name)?.values();
    if (!values) return undefined;
    if (values.length !== items * components) {
      throw new InputError(`the array '${name}' holds ${values.length} numbers, but needs ${items * components}`);
    }
    parts.push(values);
  }
  const joined = new Float64Array(parts.reduce((sum, part) => sum + part.length, 0));
  let at = 0;
  for (const part of parts) {
    joined.set(part, at);
    at += part.length;
  }
  return joined;
}
