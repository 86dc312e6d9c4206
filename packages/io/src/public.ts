export type { Disk, Field, Overlays } from '@partita/physics';
export {
  type AxisOptions,
  type ColourMap,
  type ContactSheetOptions,
  drawContactSheet,
  drawField,
  drawMesh,
  drawPlot,
  encodeGif,
  encodePng,
  type FieldPictureOptions,
  type GifOptions,
  type MeshPictureOptions,
  type PlotOptions,
  type Raster,
  type Series,
  type Tile,
} from './picture/index.ts';
export { type Geometry, readGeometry, readResult, type StoredResult } from './read/index.ts';
export { encodeGmsh, encodePvd, encodeVtu } from './write/index.ts';
