export { readingOnlyIn } from './confinement.ts';
export { decodeText } from './encoding.ts';
export { readBytes, readText, resolvePath } from './files.ts';
export { type Geometry, readGeometry } from './geometry.ts';
export { readResult } from './result.ts';
export type { StoredResult } from './vtk/series.ts';
