export type { Raster } from './canvas.ts';
export { COLOUR_MAPS, type ColourMap } from './colours.ts';
export { type ContactSheetOptions, drawContactSheet, type Tile } from './contact-sheet.ts';
export { drawField, type FieldPictureOptions } from './field.ts';
export { encodeGif, type GifOptions } from './gif.ts';
export { drawMesh, type MeshPictureOptions } from './mesh.ts';
export { type AxisOptions, drawPlot, type PlotOptions, type Series } from './plot.ts';
export { encodePng } from './png.ts';
