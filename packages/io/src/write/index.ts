export { appendText, joinPath, makeFolder, writeAtomically, writing } from './files.ts';
export { encodeGmsh } from './gmsh.ts';
export { csvRow, safeFileName } from './text.ts';
export { encodePvd, encodePvtu, encodeVtu, streamVtu } from './vtu.ts';
