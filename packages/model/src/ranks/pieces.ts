// A frame in pieces, one for each rank.
import {
  cellCount,
  LOCAL_EDGES,
  type Mesh,
  meshEdges,
  pickRows,
  type Submesh,
  submesh,
  vertexCount,
} from '@partita/mesh';
import type { Field, Frame, Overlays, Part } from '@partita/physics';

/** The fields on a rank's own cells, with the numbers that those cells and their vertices have in the whole mesh. */
export interface Piece extends Omit<Frame, 'mesh'>, Omit<Submesh, 'mesh'> {
  /** The piece's own numbers for the edges of each cell, if a field has values there. */
  readonly edges?: Int32Array;
}

function withFields({ flow, displacement, contour, disks }: Overlays, fields: readonly Field[]): Overlays {
  const named = ({ name }: Field): Field => fields.find((field) => field.name === name) as Field;
  return {
    flow: flow && named(flow),
    displacement: displacement && named(displacement),
    contour: contour && { ...contour, field: named(contour.field) },
    disks,
  };
}

/** For each edge of a piece, its number in a mesh in which the piece has the given cells. */
function edgeNumbers(
  ofOwnCells: Int32Array,
  cells: Int32Array,
  outer: Int32Array,
  { cellDimension }: Mesh,
): Int32Array {
  const numbers = new Int32Array(ofOwnCells.reduce((last, edge) => Math.max(last, edge), -1) + 1);
  pickRows(outer, LOCAL_EDGES[cellDimension].length, cells).forEach((edge, i) => {
    numbers[ofOwnCells[i]] = edge;
  });
  return numbers;
}

/** Cuts the cells that belong to other ranks off a rank's frames. */
export class Trimmer {
  readonly mesh: Mesh;
  private readonly own: Submesh;
  private edges?: { readonly ofCells: Int32Array; readonly kept: Int32Array };

  constructor(private readonly part: Part) {
    this.own = submesh(part.submesh.mesh, part.ownCells, true);
    this.mesh = this.own.mesh;
  }

  trim({ time, fields, overlays }: Frame): Piece {
    const { own, part } = this;
    const trimmed = fields.map(({ name, location, components, values, edgeValues }) => ({
      name,
      location,
      components,
      values: pickRows(values, components, location === 'cell' ? own.cells : own.vertices),
      edgeValues: edgeValues && pickRows(edgeValues, components, this.keptEdges()),
    }));
    return {
      time,
      fields: trimmed,
      overlays: overlays && withFields(overlays, trimmed),
      cells: pickRows(part.submesh.cells, 1, own.cells),
      vertices: pickRows(part.submesh.vertices, 1, own.vertices),
      edges: this.edges?.ofCells,
    };
  }

  private keptEdges(): Int32Array {
    if (!this.edges) {
      const { ofCells } = meshEdges(this.mesh);
      const outer = meshEdges(this.part.submesh.mesh).ofCells;
      this.edges = { ofCells, kept: edgeNumbers(ofCells, this.own.cells, outer, this.mesh) };
    }
    return this.edges.kept;
  }
}

function place(whole: Float64Array, rows: Int32Array, values: Float64Array): void {
  const width = values.length / rows.length;
  for (let i = 0; i < rows.length; i++)
    for (let k = 0; k < width; k++) whole[rows[i] * width + k] = values[i * width + k];
}

/** The frame on the whole mesh that the pieces make up. */
export function joinPieces(mesh: Mesh, pieces: readonly Piece[]): Frame {
  const [{ time, fields: firsts, overlays, edges: hasEdges }] = pieces;
  const edges = hasEdges && meshEdges(mesh);
  const fields = firsts.map(({ name, location, components, edgeValues }) => ({
    name,
    location,
    components,
    values: new Float64Array(components * (location === 'cell' ? cellCount(mesh) : vertexCount(mesh))),
    ...(edges && edgeValues && { edgeValues: new Float64Array(components * edges.count) }),
  }));
  for (const piece of pieces) {
    const edgeRows = edges && piece.edges && edgeNumbers(piece.edges, piece.cells, edges.ofCells, mesh);
    piece.fields.forEach(({ location, values, edgeValues }, i) => {
      place(fields[i].values, location === 'cell' ? piece.cells : piece.vertices, values);
      if (edgeRows && edgeValues) place(fields[i].edgeValues as Float64Array, edgeRows, edgeValues);
    });
  }
  return { mesh, time, fields, overlays: overlays && withFields(overlays, fields) };
}
