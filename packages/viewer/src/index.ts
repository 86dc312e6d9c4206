export { startViewer, type ViewerOptions } from './server/viewer.ts';
