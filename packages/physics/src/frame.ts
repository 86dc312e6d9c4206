import type { Mesh } from '@partita/mesh';

/** The values of one field on a mesh. They are NaN where the field does not live. */
export interface Field {
  readonly name: string;
  readonly location: 'vertex' | 'cell';
  /** 1 for a scalar. The components of a vector lie next to each other. */
  readonly components: number;
  readonly values: Float64Array;
  /** For a quadratic field, its values at the middle of each edge of `meshEdges(mesh)`. */
  readonly edgeValues?: Float64Array;
  /** For cell values of a smooth scalar: its linear reconstruction at each entry of `mesh.cells`, which probes read. */
  readonly cornerValues?: Float64Array;
}

/** A rigid particle. */
export interface Disk {
  readonly centre: readonly number[];
  readonly radius: number;
  /** How far it has turned, in radians. */
  readonly angle: number;
}

/** What pictures draw on top of a field. */
export interface Overlays {
  /** The vector field whose streamlines or arrows are drawn. */
  readonly flow?: Field;
  /** An interface, as a level of a scalar field. */
  readonly contour?: { readonly field: Field; readonly level: number };
  /** The vector field that deforms the mesh. */
  readonly displacement?: Field;
  readonly disks?: readonly Disk[];
}

/** The solution at one moment. Its arrays are copies, which later steps leave alone. */
export interface Frame {
  readonly mesh: Mesh;
  /** Absent for a steady problem. */
  readonly time?: number;
  readonly fields: readonly Field[];
  readonly overlays?: Overlays;
}
