export type { Raster } from './canvas.ts';
export { COLOUR_MAPS, type ColourMap } from './colours.ts';
export { drawField, type FieldPictureOptions, fieldRange } from './field.ts';
export { type AxisOptions, drawPlot, type PlotOptions, type Series } from './plot.ts';
export { encodePng } from './png.ts';
